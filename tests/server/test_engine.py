"""What the engine makes of what solvers tell it."""

import pytest

from benchmarks import generators
from bucketwheel.client import Client, errors
from bucketwheel.v1 import solver_service_pb2 as pb
from tests.support.servers import wait_until
from tests.support.stage import (
    ACTORS_MAKESPAN,
    LONG,
    OPTIMUM,
    YARD,
    act,
    plugin_source,
    staged,
    worker_in,
)


def test_a_solver_with_no_bound_of_its_own_gets_the_servers(caller):
    response = act(caller, "schedule")
    assert (response.status, response.stop_reason) == (pb.STATUS_FEASIBLE, pb.STOP_REASON_FINISHED)
    assert response.objective == pytest.approx(ACTORS_MAKESPAN)
    assert 12 <= response.lower_bound <= OPTIMUM
    assert response.gap == pytest.approx(1 - response.lower_bound / response.objective)


def test_the_best_of_a_burst_is_kept_wherever_it_stands(caller):
    burst = ["schedule:5"] * 30 + ["schedule"] + ["idle", "schedule:9"] * 30
    assert act(caller, ",".join(burst)).objective == pytest.approx(ACTORS_MAKESPAN)


def test_a_closed_gap_ends_the_call_without_waiting_for_the_solver(caller):
    response = act(caller, f"schedule,bound:{ACTORS_MAKESPAN + 1e-6},freeze")
    assert (response.status, response.stop_reason) == (pb.STATUS_OPTIMAL, pb.STOP_REASON_PROVEN)
    assert (response.lower_bound, response.gap) == (response.objective, 0)


@pytest.mark.parametrize(
    ("acts", "is_named"),
    [
        ("blame:12,schedule", True),
        ("blame:12,bound:13,blame:1,schedule", True),
        ("blame:1,schedule", False),
        ("blame:99,schedule", False),
        ("bound:12,schedule", False),
    ],
)
def test_a_bottleneck_is_named_by_a_proof_that_stands_and_explains_the_bound(
    caller, acts, is_named
):
    assert act(caller, acts).bottleneck == "the <b>rails</b>" * is_named


def test_a_gap_within_the_limit_ends_the_call(caller):
    response = act(caller, "schedule,await-stop", gap_limit=0.6)
    assert (response.status, response.stop_reason) == (pb.STATUS_FEASIBLE, pb.STOP_REASON_GAP_LIMIT)


@pytest.mark.parametrize(
    "acts", ["bound:99,schedule", "schedule,bound:nan", "schedule,bound:inf", "schedule,infeasible"]
)
def test_a_false_proof_is_dropped_and_the_other_bounds_stand(stage, caller, acts):
    dropped = stage.metric("bucketwheel_dropped_claims_total", solver="actor")
    response = act(caller, acts)
    assert response.status == pb.STATUS_FEASIBLE
    assert 12 <= response.lower_bound <= OPTIMUM
    assert "proofs of actor were dropped" in response.warnings[0]
    assert stage.metric("bucketwheel_dropped_claims_total", solver="actor") == dropped + 1
    assert stage.await_event("claim dropped", solver="actor")


def test_in_auto_an_outsiders_claim_of_infeasibility_waits_for_the_quick_built_ins(caller):
    response = caller.solve(YARD, options={"sprinter": "infeasible"}, time_limit=LONG)
    assert response.status == pb.STATUS_FEASIBLE
    assert any("sprinter were dropped" in warning for warning in response.warnings)


def test_a_named_solver_with_only_infeasible_schedules_is_an_error_naming_the_rule(stage, caller):
    refused = stage.metric("bucketwheel_refused_schedules_total", solver="actor")
    with pytest.raises(errors.ServerError, match=r"actor failed.*RULE_RECLAIMED_ONCE"):
        act(caller, "idle")
    assert stage.metric("bucketwheel_refused_schedules_total", solver="actor") == refused + 1


def test_a_quick_solver_is_started_however_short_the_limit(caller):
    # The answer is due within a fraction of a second, which a busy machine may miss now and then.
    response = wait_until(
        lambda: (each := caller.solve(YARD, time_limit=1e-6)).HasField("schedule") and each
    )
    assert response.stop_reason == pb.STOP_REASON_TIME_LIMIT


def test_a_solver_that_finds_nothing_leaves_the_status_unknown(caller):
    response = act(caller, "bound:14")
    assert (response.status, response.lower_bound) == (pb.STATUS_UNKNOWN, 14)
    assert "No schedule was found" in response.explanation


def test_the_answer_is_never_worse_than_a_feasible_warm_start(caller):
    warm = caller.solve(YARD, solver="greedy")
    response = act(caller, "schedule", warm_start=warm.schedule)
    assert (response.solver, response.schedule) == ("warm-start", warm.schedule)


def test_a_warm_start_reaches_the_solver_and_can_be_bettered(caller):
    warm = act(caller, "schedule:10").schedule
    assert act(caller, "await-best,schedule", warm_start=warm).solver == "actor"


def test_an_infeasible_warm_start_is_set_aside_with_a_warning(caller):
    warm = caller.solve(YARD, solver="greedy").schedule
    del warm.routes[0].moves[:]
    response = act(caller, "schedule", warm_start=warm)
    assert response.solver == "actor"
    assert "warm start was set aside" in response.warnings[0]


@pytest.mark.parametrize("solver", ["actor", "auto"])
@pytest.mark.parametrize("option", ["count", "unheard-of"])
def test_a_bad_option_is_a_field_violation(caller, solver, option):
    with pytest.raises(errors.InvalidInputError) as raised:
        caller.solve(YARD, solver=solver, options={option: "many"})
    assert [violation.field for violation in raised.value.violations] == [f"options['{option}']"]


def test_a_solver_that_declines_is_neither_run_nor_listed(caller):
    unlucky = YARD | {"padLength": 13.13}
    with pytest.raises(errors.UnsuitableSolverError, match=r"unlucky. These can: greedy"):
        act(caller, "schedule", instance=unlucky)
    assert "actor" not in {solver.name for solver in caller.list_solvers(unlucky).solvers}
    assert "actor" in {solver.name for solver in caller.list_solvers(YARD).solvers}
    assert not caller.solve(unlucky, options={"actor": "raise"}).warnings


def test_a_running_search_hears_of_the_best_schedule_and_bound(caller, tmp_path):
    note = tmp_path / "note"
    options = {"actor": f"await-best,note:{note}", "sprinter": "bound:1"}
    caller.solve(YARD, options=options, seed=5, time_limit=LONG)
    assert "seed=5" in note.read_text()
    assert "best=Schedule(" in note.read_text()
    assert "'sprinter'" not in note.read_text().split("threads=")[0]


def test_a_stream_sends_each_improvement_as_it_comes(caller, tmp_path):
    acts = f"schedule:2,await-file:{tmp_path}/a,bound:14,await-file:{tmp_path}/b,schedule"
    stream = caller.solve_stream(YARD, solver="actor", options={"actor": acts}, time_limit=LONG)
    assert next(stream).objective == pytest.approx(ACTORS_MAKESPAN + 2)
    (tmp_path / "a").touch()
    assert next(stream).lower_bound == 14
    (tmp_path / "b").touch()
    assert [(r.objective, r.final) for r in stream] == [
        (pytest.approx(ACTORS_MAKESPAN), False),
        (pytest.approx(ACTORS_MAKESPAN), True),
    ]


def test_a_search_behind_the_leaders_gets_a_turn_and_a_parallel_one_gets_the_cores(tmp_path):
    solvers = ('"first", priority=2', '"second", priority=1', '"guest", parallel=True')
    with staged(tmp_path, source=plugin_source(*solvers)) as (_, client):
        proof = f"bound:{client.solve(YARD, solver='greedy').objective}"
        options = {"first": "await-stop", "second": "await-stop", "guest": proof}
        assert client.solve(YARD, options=options, time_limit=LONG).status == pb.STATUS_OPTIMAL
        act(client, f"note:{tmp_path}/note", solver="guest")
        assert "threads=2" in (tmp_path / "note").read_text()


def test_a_search_joins_a_running_call_once_it_is_prepared(tmp_path):
    # The admission test runs `prepare` too: only later ones wait at the gate.
    gate, admitted = tmp_path / "gate", tmp_path / "admitted"
    prepare = (
        f"lambda: wait_for(Path('{gate}').exists) if Path('{admitted}').exists()"
        f" else Path('{admitted}').touch()"
    )
    with staged(tmp_path, source=plugin_source(f'"slow", prepare={prepare}')) as (_, client):
        left_out = client.solve(YARD, time_limit=0.3)
        assert any("compiled" in warning and "slow" in warning for warning in left_out.warnings)
        assert act(client, "schedule", solver="slow").solver == "slow"

        options = {"slow": f"pid:{tmp_path}/pid"}
        stream = client.solve_stream(YARD, options=options, time_limit=LONG)
        assert next(stream).schedule.routes
        assert not (tmp_path / "pid").exists()
        gate.touch()
        assert list(stream)[-1].stop_reason == pb.STOP_REASON_FINISHED
        assert (tmp_path / "pid").exists()


def test_quick_solvers_that_hang_do_not_hold_up_other_quick_calls(caller, tmp_path, background):
    hold = f"await-file:{tmp_path}/go,schedule"
    calls = [background(act, caller, f"pid:{tmp_path}/{n},{hold}", "sprinter") for n in range(3)]
    assert len({worker_in(tmp_path / str(n)) for n in range(3)}) == 3
    assert caller.solve(YARD, solver="greedy", time_limit=LONG).status == pb.STATUS_FEASIBLE
    (tmp_path / "go").touch()
    assert all(call.result().schedule.routes for call in calls)


def test_quick_calls_pass_a_full_queue_and_searches_are_refused(
    stage, caller, tmp_path, background
):
    def held(name):
        return background(act, caller, f"pid:{tmp_path}/{name},await-file:{tmp_path}/go,schedule")

    calls = [held("first"), held("second")]
    assert worker_in(tmp_path / "first") != worker_in(tmp_path / "second")
    starved = caller.solve(YARD, time_limit=1)
    assert any("busy" in warning for warning in starved.warnings)
    calls.append(held("third"))
    wait_until(lambda: stage.metric("bucketwheel_queued_calls", lane="search") == 1)

    with pytest.raises(errors.LimitExceededError, match="--max-queue"):
        act(caller, "schedule")
    quick = caller.solve(YARD, solver="greedy", time_limit=LONG)
    assert caller.check(YARD, quick.schedule).feasible
    assert not (tmp_path / "third").exists()

    (tmp_path / "go").touch()
    assert [call.result().status for call in calls] == [pb.STATUS_FEASIBLE] * 3


def test_a_large_yard_with_no_time_left_gets_only_the_cheapest_bound(server):
    yard = generators.yard(20_000, seed=1)
    with Client(server.address) as client:
        response = client.solve(yard, solver="greedy", time_limit=0.001)
    assert response.lower_bound == sum(pile["length"] for pile in yard["stockpiles"]) / 2
