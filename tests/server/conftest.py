from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.stage import staged


@pytest.fixture(scope="session")
def _stage(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stage")
    with staged(folder, "--max-worker-mb", 512, "--max-queue", 1) as server_and_client:
        yield server_and_client


@pytest.fixture
def stage(_stage):
    """A shared server with the actor plugin and no built-in search."""
    return _stage[0]


@pytest.fixture
def caller(_stage):
    return _stage[1]


@pytest.fixture
def background():
    pool = ThreadPoolExecutor(8)
    yield pool.submit
    pool.shutdown(wait=False)
