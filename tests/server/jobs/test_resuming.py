"""What a later attempt makes of an earlier one's bound."""

import pytest

from bucketwheel.core import Schedule
from bucketwheel.server.engine import Answer, Status, StopReason
from bucketwheel.server.engine.answer import Incumbent
from bucketwheel.server.jobs.records import stored_form
from bucketwheel.server.jobs.resuming import Resumption
from bucketwheel.v1.job_service_pb2 import Job
from bucketwheel.v1.solver_service_pb2 import ReplanRequest, SolveRequest


@pytest.mark.parametrize(
    ("objective", "own_bound", "bound", "status", "reason"),
    [
        (12, 5, 10, Status.FEASIBLE, StopReason.TIME_LIMIT),
        (12, 11, 11, Status.FEASIBLE, StopReason.TIME_LIMIT),
        (10.5, 5, 10, Status.FEASIBLE, StopReason.GAP_LIMIT),
        (10 - 1e-9, 5, 10 - 1e-9, Status.OPTIMAL, StopReason.PROVEN),
        (9, 5, 5, Status.FEASIBLE, StopReason.TIME_LIMIT),
    ],
    ids=["kept", "bettered", "meets the gap", "proves", "refuted"],
)
def test_the_earlier_bound_stands_unless_a_schedule_refutes_it(
    objective, own_bound, bound, status, reason
):
    earlier = {"objective": 13, "lower_bound": 10, "warnings": ["Old.", "Both."]}
    resumption = Resumption(Job(request={"gap_limit": 0.05}, response=earlier))
    best = Incumbent(Schedule(()), objective, "anneal", "1")
    own = Answer(best, own_bound, "", ("Both.",), StopReason.TIME_LIMIT)
    answer = resumption.merged(own)
    assert resumption.ends_early(own) == (reason is not StopReason.TIME_LIMIT)
    assert (answer.lower_bound, answer.status, answer.stop_reason) == (bound, status, reason)
    assert answer.warnings == ("Old.", "Both.")


@pytest.mark.parametrize(("baseline", "own_bound"), [([], 10), ([{"stockpile": "a"}], 5)])
def test_a_search_that_the_engine_should_end_itself_is_not_cut_short(baseline, own_bound):
    """An interrupted one is not drawn back to its baseline."""
    resumption = Resumption(Job(request={"baseline": baseline}, response={"lower_bound": 10}))
    answer = Answer(Incumbent(Schedule(()), 10, "anneal", "1"), own_bound)
    assert resumption.merged(answer).status is Status.OPTIMAL
    assert not resumption.ends_early(answer)


@pytest.mark.parametrize(("own_bound", "named"), [(5, "the berths"), (11, "the ground")])
def test_the_bottleneck_goes_with_the_bound_that_stands(own_bound, named):
    resumption = Resumption(Job(response={"lower_bound": 10, "bottleneck": "the berths"}))
    own = Answer(Incumbent(Schedule(()), 12, "anneal", "1"), own_bound, bottleneck="the ground")
    assert resumption.merged(own).bottleneck == named


def test_a_server_from_before_replanning_refuses_such_a_job_rather_than_solve_it():
    stored = stored_form(ReplanRequest(instance={"pad_length": 5}, minute=3))
    assert SolveRequest.FromString(stored).ListFields() == []


def test_a_replanning_does_not_keep_the_bound_of_other_concessions():
    resumption = Resumption(Job(replan={"minute": 3}, response={"lower_bound": 10}))
    assert resumption.merged(Answer(Incumbent(Schedule(()), 12, "a", "1"), 5)).lower_bound == 5
