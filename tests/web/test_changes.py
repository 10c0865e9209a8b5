"""Edits, their history, and what a search makes of pins."""

import pytest

from benchmarks.any_terminal import any_terminal
from bucketwheel.client import read_response, read_schedule, write_instance
from bucketwheel.client.files.examples import KINDS, example
from bucketwheel.v1.solver_service_pb2 import SolveResponse
from bucketwheel.web.planning.commands import PileEdit
from bucketwheel.web.planning.edits import Editor
from bucketwheel.web.planning.judging import Judged
from bucketwheel.web.planning.mending import patched
from bucketwheel.web.planning.tasks import tasks_of
from tests.support.instances import message_from
from tests.support.planning_page import RefusedError
from tests.support.servers import wait_until

LATER = {"kind": "vessel", "id": "Petrel", "start": "+1h"}


def saved(site, plan):
    site.view("folder")
    return read_schedule(site.folder / plan["name"])


def passes(plan):
    """By id, the machine and start of each."""
    data, handles = plan["drawing"]["data"], plan["drawing"]["handles"]
    drawn = [machine for rail in data["rails"] for machine in rail["machines"]]
    return {
        name: (machine["id"], round(move[0], 3))
        for machine, own in zip(handles["machines"], drawn, strict=True)
        for (name, _), move in zip(
            machine["passes"], (m for m in own["moves"] if m[4] is not None), strict=True
        )
    }


def mend(site, plan):
    """It is stopped at its first plan with no clashes."""
    name = site.act(plan, "mend", seconds=120)["name"]
    wait_until(lambda: (view := site.view("plan", name))["tone"] != "bad" or not view["isSolving"])
    site.command("stop", plan=name, base="")
    return site.finished(name)


def place(site, plan, stockpile):
    return next(each for each in saved(site, plan).placements if each.stockpile == stockpile)


@pytest.mark.parametrize("kind", KINDS)
def test_moving_a_pass_moves_nothing_else_and_moving_it_back_mends_all(site, planned, kind):
    first = plan = planned(kind)
    for name, (machine, start) in list(passes(first).items())[::3]:
        plan = site.act(plan, "edit", edit={"kind": "pass", "id": name, "start": "+7h"})
        assert passes(plan) == passes(first) | {name: (machine, pytest.approx(start + 420))}
        plan = site.act(plan, "edit", edit={"kind": "pass", "id": name, "start": "-7h"})
        assert plan["drawing"]["data"]["marks"] == []
        assert plan["objective"] <= first["objective"] + 1e-6


def test_a_change_says_what_it_costs(site, planned):
    yard = example("yard")
    last = max(yard.vessels, key=lambda vessel: vessel.eta).id
    plan = site.act(planned(yard), "edit", edit=LATER | {"id": last})
    assert plan["cost"]["objective"] == pytest.approx(60 / len(yard.vessels))
    assert [(each["name"], each["later"]) for each in plan["cost"]["vessels"]] == [
        (last, pytest.approx(60))
    ]


def test_undo_and_redo_reach_the_file(site, planned):
    first = planned()
    original = saved(site, first)
    edited = site.act(first, "edit", edit=LATER)
    changed = saved(site, edited)
    undone = site.act(edited, "undo")
    assert (saved(site, undone), undone["pins"], undone["redo"]) == (original, [], "Move Petrel")
    redone = site.act(undone, "redo")
    assert saved(site, redone) == changed != original
    with pytest.raises(RefusedError, match="nothing to redo"):
        site.act(redone, "redo")


def test_a_command_that_comes_twice_is_carried_out_once(site, planned):
    plan = planned()
    once, twice = (site.act(plan, "edit", edit=LATER, id="sameidentity") for _ in range(2))
    assert once == twice
    assert len(site.view("folder")["plans"]) == 1


def test_a_change_to_an_outdated_plan_goes_into_a_copy(site, planned):
    plan = planned()
    first = site.act(plan, "edit", edit=LATER)
    second = site.act(plan, "edit", edit=LATER | {"start": "+2h"})
    assert second["name"] == "plan copy.json"
    assert passes(site.view("plan", "plan.json")) == passes(first) != passes(second)
    assert passes(site.act(second, "undo")) == passes(plan)
    with pytest.raises(RefusedError, match="has changed meanwhile"):
        site.act(plan, "undo")


@pytest.mark.parametrize(
    ("edit", "why"),
    [
        ({"kind": "pile", "id": "S1", "start": 5}, "the place of 'S1' is fixed by the yard"),
        ({"kind": "pile", "id": "S9", "start": 5}, "no stockpile 'S9'"),
        ({"kind": "pass", "id": "stockpile:S1", "machine": "R9"}, "R9"),
        (LATER | {"start": "soon"}, "expected a time like"),
        (LATER | {"start": "2027-02-30 06:00"}, "2027-02-30"),
        (LATER | {"berth": "K1"}, "fixed by the yard"),
    ],
)
def test_a_change_that_makes_no_sense_is_refused_and_changes_nothing(site, planned, edit, why):
    plan = planned()
    with pytest.raises(RefusedError, match=why):
        site.act(plan, "edit", edit=edit)
    assert site.view("plan", "plan.json") == plan


def test_a_stockpile_takes_its_trains_to_a_machine_that_reaches_the_new_pad(site, planned):
    plan = site.act(planned("trains"), "edit", edit={"kind": "pile", "id": "HER-1", "pad": "C"})
    own = [x for name, (x, _) in passes(plan).items() if "DM1" in name or name.endswith("HER-1")]
    assert own == ["SR3"] * 7


def test_mending_keeps_the_pins_and_claims_nothing_that_only_they_prove(site, planned, client):
    plan = site.act(planned(), "edit", edit={"kind": "pile", "id": "S4", "stacking": "+9h"})
    stacking = place(site, plan, "S4").stack_start
    plan = site.act(plan, "pin", pins=["machine:stockpile:S2"])
    assert (plan["tone"], plan["pins"]) == ("bad", ["machine:stockpile:S2", "stacking:S4"])
    mended = mend(site, plan)
    assert client.check(example("yard"), saved(site, mended)).feasible
    assert place(site, mended, "S4").stack_start == stacking
    assert passes(mended)["stockpile:S2"][0] == passes(plan)["stockpile:S2"][0]
    assert (mended["tone"], mended["bound"], mended["undo"]) == ("fair", None, "Mend")
    assert b"OPTIMAL" not in (site.folder / "plan.json").read_bytes()


def test_mending_leaves_the_ground_alone_where_moving_it_gains_little(site, planned, server):
    """greedy's plan is poor, so a search that paid nothing for a change would lay it out anew."""
    server.await_prepared("rebuild")
    first = planned("trains")
    places = list(saved(site, first).placements)
    plan = site.act(first, "edit", edit={"kind": "pass", "id": "stockpile:HER-1", "start": "+5h"})
    assert plan["tone"] == "bad"
    site.act(plan, "mend", seconds=5)
    mended = site.finished("plan.json")
    assert (mended["undo"], list(saved(site, mended).placements)) == ("Mend", places)
    assert not read_response(site.folder / "plan.json").HasField("replanning")


def test_a_long_plan_is_first_mended_only_where_it_clashes(client):
    yard = message_from(any_terminal(16, 2, kind="trains", has_quay=True))
    editor = Editor(yard, client.solve(yard, solver="greedy", time_limit=60).schedule)
    one, other = (editor.tasks[f"stockpile:{x.stockpiles[0]}"] for x in yard.vessels[-2:])
    editor.apply(PileEdit(kind="pile", id=one.stockpile, pad=other.pad, start=other.start))
    verdict = client.check(yard, work_list=list(editor.tasks.values()))
    assert not verdict.feasible
    plan = Judged(yard, SolveResponse(schedule=verdict.schedule), verdict)
    schedule = patched(client, plan, frozenset(editor.pins)).schedule
    assert client.check(yard, schedule).feasible
    tasks = tasks_of(yard, schedule)
    moved = [x for x in tasks if abs(tasks[x].start_time - editor.tasks[x].start_time) > 1e-3]
    assert tasks[f"stockpile:{one.stockpile}"].start == other.start
    assert 0 < len(moved) < len(tasks) / 4


def test_a_plan_is_mended_for_a_yard_that_has_changed_and_its_facts_are_not_read(
    site, planned, client
):
    planned(yard := example("yard"))
    yard.vessels[0].eta += 600
    yard.vessels[1].actual.arrival_time = 0
    write_instance(yard, site.folder / "yard.xlsx")
    assert (plan := site.view("plan", "plan.json"))["tone"] == "bad"
    assert client.check(yard, saved(site, mend(site, plan))).feasible


def test_pins_that_no_plan_can_keep_leave_the_plan_as_it_was(site, planned):
    plan = site.act(planned(), "edit", edit=LATER | {"start": "-10h"})
    site.act(plan, "mend", seconds=120)
    after = site.finished("plan.json")
    assert after["trouble"][0].startswith("No plan was found that keeps every pin")
    assert "is not kept" in after["trouble"][0]
    assert after["step"] == plan["step"]


def test_a_berth_can_be_changed_and_stays_through_a_search(site, planned):
    plan = planned("tide")
    handles, visits = plan["drawing"]["handles"], plan["drawing"]["data"]["visits"]
    ship, visit = next(x for x in zip(handles["vessels"], visits, strict=True) if not x[0]["fits"])
    berth = handles["berths"][visit["berth"] - 1]
    plan = site.act(plan, "edit", edit={"kind": "vessel", "id": ship["id"], "berth": berth})
    loadings = saved(site, mend(site, plan)).loadings
    assert [each.berth for each in loadings if each.vessel == ship["id"]] == [berth]
