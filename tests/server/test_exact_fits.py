"""Plans that fit to a hair, through a running server. Each yard comes with its best schedule."""

import json

import pytest

from bucketwheel.client import Client, read_schedule
from bucketwheel.v1.solver_service_pb2 import STATUS_OPTIMAL
from tests.support.instances import CASES

FITS = CASES / "exact_fits"
AT_A_DOWNTIME = ["fast-travel", "late-minutes", "rounded-times", "rounded-deadline", "pooled-clock"]


@pytest.fixture(scope="module")
def client(server):
    with Client(server.address) as connected:
        yield connected


def yard(name):
    return json.loads((FITS / f"{name}.json").read_text())


@pytest.mark.parametrize("name", AT_A_DOWNTIME)
def test_a_pass_may_end_as_a_downtime_starts(client, name):
    assert client.check(yard(name), read_schedule(FITS / f"{name}.schedule.json")).feasible
    for solver in ("auto", "cp-sat"):
        response = client.solve(yard(name), solver=solver, time_limit=100)
        assert (response.status, list(response.warnings)) == (STATUS_OPTIMAL, [])
        assert response.objective == pytest.approx(0, abs=1e-6)
    bounded = client.solve(yard(name), solver="delay-bound", time_limit=100)
    assert bounded.HasField("lower_bound")
    assert bounded.lower_bound <= 1e-6


def test_a_fit_that_takes_the_tolerance_of_every_pass_leaves_a_gap_and_no_false_proof(client):
    instance = yard("rounded-times")
    for pile in instance["stockpiles"]:
        pile["reclaimTime"] = 66.6666672
    assert client.check(instance, read_schedule(FITS / "rounded-times.schedule.json")).feasible
    assert client.solve(instance, time_limit=2).lower_bound < 1e-5


def test_a_grid_on_which_nothing_fits_gives_no_bound(client):
    warm_start = read_schedule(FITS / "off-grid.warm.json")
    response = client.solve(yard("off-grid"), solver="cp-sat", warm_start=warm_start)
    assert (response.objective, response.lower_bound) == pytest.approx((300, 300))
    assert not response.warnings
