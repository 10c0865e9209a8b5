"""A yard that is kept from day to day, and what the saved plan carries for it."""

from datetime import UTC, timedelta

import pytest

from bucketwheel.client import InvalidInputError
from bucketwheel.client.charts.visits import visits_of
from tests.support.port_plans import small_port
from tests.support.replanning import PLAN, left, quay, spans, stacked, told


def test_a_figure_that_stays_in_the_workbook_keeps_its_day(client):
    yard = told(quay(), a={"tonnes": 1000, "reclaimed": {"tonnesLeft": 900}})
    first = client.replan(yard, PLAN, 40)
    assert spans(first)["a"] == (40, 130)
    assert spans(client.replan(yard, first, 0))["a"] == (40, 130)
    assert spans(client.replan(yard, first, 50))["a"] == (90, 130)


def test_news_of_a_breakdown_or_an_arrival_is_carried_by_the_plan(client):
    news = {"down": {"East": 600}, "eta": {"Skua": timedelta(hours=5)}}
    second = client.replan(quay(), client.replan(quay(), PLAN, 40, **news), 200)
    assert spans(second) == {"c": (500, 600), "d": (640, 740)}
    assert spans(client.replan(quay(), second, 10, down={"East": 1}))["d"] == (251, 351)


def test_a_plan_keeps_its_clock_when_the_yard_is_moved_on(client):
    plan, yard = client.solve(quay(), warm_start=PLAN), quay()
    yard.plan_start.seconds += 150 * 60
    for vessel in yard.vessels:
        vessel.eta -= 150
    new = client.replan(yard, plan, yard.plan_start.ToDatetime().replace(tzinfo=UTC))
    assert (new.replanning.minute, new.warnings) == (150, [])
    assert spans(new)["b"] == (0, 50)


def test_a_cancelled_ships_coal_stays_on_its_ground_until_it_has_another(client):
    plan, yard = client.solve(quay(), warm_start=PLAN), quay()
    del yard.vessels[1]
    first = client.replan(yard, plan, 40)
    second = client.replan(yard, first, 1000)
    for new in (first, second):
        assert "c" not in spans(new)
        assert (left(new, "c").dedicated, left(new, "c").start) == (True, 200)
    yard.vessels.add(id="Gull", eta=1100, stockpiles=["c"])
    assert spans(client.replan(yard, second, 10)) == {"c": (1100, 1200)}


def test_a_level_counts_loads_whose_rows_have_been_deleted(client):
    yard, plan = small_port()
    del yard.stockpiles[1].deliveries[0]
    first = client.replan(yard, plan, 200)
    assert (
        left(first, "grade").stock == left(client.replan(yard, first, 10), "grade").stock == 15_000
    )


def test_a_berthed_ship_keeps_her_number_from_day_to_day(client):
    yard = quay(berths=3)
    yard.stockpiles[3].reclaim_time, yard.vessels[2].eta = 900, 50
    plan = client.solve(yard, time_limit=1)
    rows = {visit.vessel: visit.berth for visit in visits_of(yard, plan.schedule)}
    assert rows["Auk"] == 1
    for _ in range(3):
        plan = client.replan(yard, plan, 220)
        visits = visits_of(plan.replanning.instance, plan.schedule)
        assert {visit.vessel: visit.berth for visit in visits}["Auk"] == 1


@pytest.mark.parametrize("states_positions", [False, True])
def test_a_yard_that_is_moved_on_to_the_plans_own_start_is_not_its_remainder(
    client, states_positions
):
    yard = quay()
    yard.plan_start.seconds += 40 * 60
    for vessel in yard.vessels:
        vessel.eta -= 40
    if states_positions:
        told(yard, West={"position": 40}, East={"position": 0})
    first = client.replan(quay(), PLAN, 40, eta={"Auk": timedelta(hours=5)})
    second = spans(client.replan(yard, first, 10))
    assert (second["a"], second["d"]) == ((10, 60), (460, 560))


def test_news_that_comes_before_any_work_is_carried_too(client):
    yard = told(quay(), West={"position": 0}, East={"position": 0})
    first = client.replan(yard, PLAN, 0, eta={"Auk": timedelta(hours=5)})
    assert spans(client.replan(yard, first, 10))["d"] == (500, 600)


def test_new_coal_may_lie_where_a_finished_row_says_that_old_coal_lay(client):
    yard = quay()
    yard.stockpiles.add(id="e", pad="A", start=50, length=40, reclaim_time=30)
    yard.vessels.add(id="Gull", eta=400, stockpiles=["e"])
    first = client.replan(yard, PLAN, 150)
    for new in (first, client.replan(yard, first, 100)):
        assert spans(new)["e"] == (400, 430)
    with pytest.raises(InvalidInputError, match=r"'[ce]' and '[ce]' would both lie on pad 'A'"):
        client.replan(told(yard, e={"start": 250}), PLAN, 150)
    with pytest.raises(InvalidInputError, match="must be above 0"):
        client.replan(told(yard, a={"length": -1}), PLAN, 150)


def test_the_coal_of_a_train_whose_row_is_deleted_holds_its_ground(client):
    yard, plan = small_port()
    told(yard, T2={"readyTime": 150}).stockpiles[0].deliveries.pop(0)
    first = client.replan(yard, plan, 100)
    for new in (first, client.replan(yard, first, 10)):
        assert (left(new, "built").stock, left(new, "built").HasField("start")) == (6000, True)


def test_a_stockpile_that_had_a_stock_may_lose_the_rows_of_all_its_trains(client):
    yard, plan = small_port()
    del told(yard, built={"pad": "A", "start": 0, "stock": 100}).stockpiles[0].deliveries[:]
    assert spans(client.replan(yard, plan, 130))["built"] == (130, 240)


def test_stacking_that_has_lost_its_vessel_rests_until_it_has_another(client):
    yard, plan = stacked()
    plan = client.replan(yard, plan, 0, freeze=100)
    skua = yard.vessels.pop(1)
    first = client.replan(yard, plan, 50)
    second = client.replan(yard, first, 500)
    assert left(first, "c").stock == left(second, "c").stock == pytest.approx(2000)
    yard.vessels.append(skua)
    assert spans(client.replan(yard, second, 50))["c"] == (640, 740)


def test_a_cell_that_still_says_not_begun_is_pointed_out(client):
    yard, plan = stacked(c={"stacked": {"notBegun": True}})
    first = client.replan(yard, plan, 100)
    assert not any("still" in warning for warning in first.warnings)
    (warning,) = client.replan(yard, first, 100).warnings
    assert "still says that the stacking of stockpile 'c' has not begun" in warning
