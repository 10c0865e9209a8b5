"""The warning of a vessel that is made to wait for the sake of the mean."""

import pytest

from bucketwheel.client import Client
from bucketwheel.server.engine import Answer
from bucketwheel.server.jobs.resuming import Resumption
from bucketwheel.v1.job_service_pb2 import Job


@pytest.fixture(scope="module")
def client(server):
    server.await_prepared("delay-bound")
    with Client(server.address) as client:
        yield client


def one_berth(vessel=(), pile=()):
    """A slow vessel comes just after the first of five quick ones, which leave it no room."""
    piles = [
        {"id": f"P{n}", "pad": "A", "start": 10 * n, "length": 10, "reclaimTime": 500}
        for n in range(6)
    ]
    piles[5] |= {"reclaimTime": 3000, **dict(pile)}
    vessels = [{"id": f"V{n}", "eta": 500 * n, "stockpiles": [f"P{n}"]} for n in range(5)]
    return {
        "padLength": 60,
        "travelSpeed": 100,
        "rails": [{"pads": ["A"], "reclaimers": [{"id": "R"}]}],
        "stockpiles": piles,
        "vessels": [*vessels, {"id": "Slow", "eta": 10, "stockpiles": ["P5"], **dict(vessel)}],
        "berths": 1,
        "objective": "OBJECTIVE_VESSEL_DELAY",
    }


def test_a_vessel_that_later_ones_pass_is_named_and_the_remedies_work(client):
    (warning,) = client.solve(one_berth()).warnings
    assert "'Slow' waits 42 h" in warning
    for remedy, value in {"deadline": 4000, "weight": 20}.items():
        assert remedy in warning
        assert not client.solve(one_berth(vessel={remedy: value})).warnings


def test_a_wait_for_its_own_coal_is_not_the_plans_doing(client):
    assert not client.solve(one_berth(pile={"readyTime": 2400})).warnings


def test_a_resumed_job_drops_the_warning_about_an_earlier_plan(client):
    earlier = [*client.solve(one_berth()).warnings, "Another."]
    resumption = Resumption(Job(response={"warnings": earlier}))
    assert resumption.merged(Answer(None, 0.0)).warnings == ("Another.",)
