import pytest

from bucketwheel.client import Client, write_instance, write_result
from bucketwheel.client.files.examples import example
from tests.support.planning_page import running_site


@pytest.fixture(scope="module")
def client(server):
    with Client(server.address) as client:
        yield client


@pytest.fixture(scope="module")
def shared_site(server, tmp_path_factory):
    with running_site(tmp_path_factory.mktemp("folder"), "--server", server.address) as site:
        yield site


@pytest.fixture
def site(shared_site):
    """Its folder has no yard and no plan, and is emptied again afterwards."""
    yield shared_site
    for plan in shared_site.view("folder")["plans"]:
        if plan["isSolving"]:
            shared_site.command("stop", plan=plan["name"], base="")
            shared_site.finished(plan["name"])
        if plan["isProposed"]:
            shared_site.command("reject", plan=plan["name"], base="")
    shared_site.view("folder")
    for path in shared_site.folder.iterdir():
        if path.name != ".bucketwheel":
            path.unlink()
    assert shared_site.view("folder")["plans"] == []


@pytest.fixture
def planned(site, client):
    """Puts a yard and a plan into the folder as the commands would, and gives the plan's view."""

    def planned(yard="yard"):
        instance = example(yard) if isinstance(yard, str) else yard
        write_instance(instance, site.folder / "yard.xlsx")
        response = client.solve(instance, solver="greedy", time_limit=60)
        write_result(site.folder / "plan.json", instance, response)
        site.view("folder")
        return site.view("plan", "plan.json")

    return planned
