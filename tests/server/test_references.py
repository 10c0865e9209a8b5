"""The reference cases, through a running server."""

import pytest

from bucketwheel.client import Client
from bucketwheel.v1.solver_service_pb2 import STATUS_INFEASIBLE, STATUS_OPTIMAL
from tests.support.instances import load_cases

SETTLED = [
    case
    for name in ("paper", "small", "chains", "terminals", "ports")
    for case in load_cases(name)
    if "best_known" not in case
]
PATIENCE = 200
"""Seconds. A proof ends each call long before; speed is for the benchmarks."""


@pytest.fixture(scope="module")
def client(server):
    with Client(server.address) as connected:
        yield connected


@pytest.mark.parametrize("case", SETTLED, ids=lambda case: case["name"])
def test_auto_proves_the_reference_value_and_named_solvers_meet_theirs(client, case):
    response = client.solve(case["instance"], time_limit=PATIENCE)
    assert not response.warnings
    if case.get("infeasible"):
        assert response.status == STATUS_INFEASIBLE
        assert response.explanation
        return
    # The values of the terminal cases are given to a hundredth of a minute.
    tolerance = {"abs": 0.01} if case["instance"].get("vessels") else {"rel": 1e-6}
    assert response.status == STATUS_OPTIMAL
    assert response.objective == pytest.approx(case["optimum"], **tolerance)
    for solver, value in case.get("by_solver", {}).items():
        named = client.solve(case["instance"], solver=solver, time_limit=PATIENCE)
        assert named.objective == pytest.approx(value, rel=1e-6)


def test_a_stockpile_longer_than_the_pad_is_named(client):
    rails = [{"reclaimers": [{"id": "R0"}]}]
    piles = [{"id": "giant", "length": 21}]
    response = client.solve(
        {"padLength": 20, "travelSpeed": 5, "stockpiles": piles, "rails": rails}
    )
    assert response.status == STATUS_INFEASIBLE
    assert "giant" in response.explanation
