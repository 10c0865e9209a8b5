import pytest

from tests.support.servers import running_server
from tests.support.tools import name_what_was_lacking


def pytest_terminal_summary(terminalreporter):
    name_what_was_lacking(terminalreporter)


@pytest.fixture(scope="session")
def server():
    """A server with the built-in solvers, shared by tests that do it no harm."""
    with running_server("--metrics-port", 0) as running:
        yield running
