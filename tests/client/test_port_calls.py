"""Work lists of a terminal with a quay, trains and dedicated stock, against a real server."""

import pytest

from bucketwheel.client import Client
from bucketwheel.client.timetable import sailings_of, work_list
from tests.support.port_plans import small_port

TASKS = [
    {"stockpile": "built", "reclaimer": "Stacker", "delivery": "T1", "pad": "A", "start": 0},
    {"stockpile": "built", "reclaimer": "Stacker", "delivery": "T2"},
    {"stockpile": "grade", "reclaimer": "Stacker", "delivery": "T3", "leftward": True},
    {"stockpile": "built", "reclaimer": "Wheel"},
    {"stockpile": "grade", "reclaimer": "Wheel", "parcel": "P1"},
]


@pytest.fixture(scope="module")
def client(server):
    with Client(server.address) as client:
        yield client


def test_an_open_list_is_completed_with_berths_and_sailings(client):
    verdict = client.check(small_port()[0], work_list=TASKS)
    assert verdict.feasible
    assert sailings_of(verdict.schedule) == {"Cape": ("South", 405), "Brig": ("North", 360)}


def test_a_baseline_keeps_the_choices_that_cost_nothing(client):
    instance = small_port()[0]
    response = client.solve(instance, solver="greedy", baseline=TASKS)
    assert response.objective <= client.check(instance, work_list=TASKS).objective + 1e-6
    jobs = {job.key: job for job in work_list(instance, response.schedule)}
    assert jobs["delivery", "T3"].direction == "left"
