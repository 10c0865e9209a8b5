import pytest

from bucketwheel.client.delays import Waits, mean_waits, stays_of
from bucketwheel.client.timetable import duration
from tests.support.cycle_plans import response_for, small_cycle
from tests.support.instances import load_cases, message_from
from tests.support.plans import schedule_from, solved
from tests.support.port_plans import small_port
from tests.support.random_ports import random_port


def waits(instance, schedule):
    objective = response_for(instance, schedule).objective
    stays = stays_of(instance, schedule)
    assert sum(mean_waits(stays)) == pytest.approx(objective)
    return {stay.vessel.id: stay.waits for stay in stays}


def test_each_minute_counts_under_the_first_cause_that_holds():
    assert waits(*small_cycle()) == {
        "Tern": Waits(earlier=0, coal=0, berth=0, reclaimer=0),
        "Skua": Waits(earlier=0, coal=90, berth=40, reclaimer=20),
        "Petrel": Waits(earlier=0, coal=200, berth=0, reclaimer=100),
    }


def test_with_a_berth_to_spare_nobody_waits_for_one():
    assert waits(*small_cycle(berths=2))["Skua"] == Waits(0, 90, 0, 60)
    assert waits(*small_cycle(berths=None))["Skua"] == Waits(0, 90, 0, 60)


def test_a_berth_that_is_turning_round_at_the_start_is_taken():
    assert waits(*small_cycle(berths=2, berthsFreeAt=[130]))["Skua"] == Waits(0, 90, 30, 30)


def test_a_berthed_vessel_waits_for_no_berth_and_keeps_others_from_it():
    instance, schedule = small_cycle(berths=2)
    instance.vessels[2].berthed = True
    found = waits(instance, schedule)
    assert (found["Skua"].berth, found["Petrel"].berth) == (40, 0)


def test_what_lay_before_the_plan_is_kept_apart_less_what_was_loaded():
    instance, schedule = small_cycle()
    instance.vessels[0].eta, instance.vessels[0].loaded_time = -500, 200
    assert waits(instance, schedule)["Tern"] == Waits(300, 0, 0, 0)


def test_weights_shape_the_mean():
    instance, schedule = small_cycle()
    instance.vessels[0].weight, instance.vessels[2].weight = 0, 3
    waits(instance, schedule)
    assert mean_waits(stays_of(instance, schedule)) == Waits(0, 172.5, 10, 80)


def test_a_machine_slower_than_the_fastest_is_waited_for():
    instance, schedule = small_cycle()
    instance.rails[0].reclaimers[1].reclaim_rate_tph = 12000
    schedule.routes[1].moves[1].end_time = 185
    assert waits(instance, schedule)["Tern"] == Waits(0, 0, 0, 60)


@pytest.mark.parametrize(("pause", "start"), [(None, 0), (20, 70)])
def test_loading_as_ready_waits_for_coal_in_a_pause_or_to_keep_it_short(pause, start):
    piles = [{"id": "a", "start": 0}, {"id": "b", "start": 10, "readyTime": 100}]
    instance = message_from(
        {
            "padLength": 20,
            "travelSpeed": 1,
            "openEnd": True,
            "objective": "OBJECTIVE_VESSEL_DELAY",
            "rails": [{"reclaimers": [{"id": "R"}]}],
            "stockpiles": [pile | {"pad": "A", "length": 10} for pile in piles],
            "vessels": [
                {"id": "V", "stockpiles": ["a", "b"], "loadAsReady": True, "maxPause": pause}
            ],
        }
    )
    moves = [(0, start, 0, 0), (start, start + 10, 0, 10, "a"), (start + 10, 100, 10, 10)]
    schedule = schedule_from({"R": [*moves, (100, 110, 10, 20, "b")]})
    assert waits(instance, schedule)["V"] == Waits(0, 90, 0, 0)


@pytest.mark.parametrize("case", load_cases("terminals")[:6], ids=lambda case: case["name"])
def test_the_parts_are_never_negative_and_add_up_to_the_servers_delay(case):
    instance = message_from(case["instance"])
    schedule = solved(instance).schedule
    found = {stay.vessel.id: stay.waits for stay in stays_of(instance, schedule)}
    assert len(found) == len(schedule.loadings) > 0
    for loading in schedule.loadings:
        assert sum(found[loading.vessel]) == pytest.approx(loading.delay, abs=1e-6)
        assert min(found[loading.vessel]) > -1e-3


def test_rounded_parts_still_add_up_as_they_read():
    exact = Waits(0, 20.4, 20.4, 20.4)
    assert duration(sum(exact)) == "1 h 1 min"
    assert exact.rounded() == Waits(0, 20, 21, 20)


def test_in_a_port_a_vessel_also_waits_for_trains_a_shiploader_the_tide_and_the_channel():
    assert waits(*small_port()) == {
        "Cape": Waits(earlier=0, coal=120, berth=0, reclaimer=0, tide=160),
        "Brig": Waits(earlier=0, coal=90, berth=10, reclaimer=10, shiploader=40, channel=75),
    }


def test_a_berth_counts_only_if_the_vessel_fits_it_and_could_sail_before_its_outage():
    quay = [{"id": "North", "outages": [{"startTime": 230, "endTime": 245}]}, {"id": "South"}]
    assert waits(*small_port(quay=quay))["Brig"][1:5] == (90, 55, 5, 0)
    instance, schedule = small_port(quay=[*quay, {"id": "Spare"}])
    schedule.loadings[1].berth = "North"
    assert waits(instance, schedule)["Brig"].berth == 0
    instance.vessels[1].fits_berths.append("North")
    assert waits(instance, schedule)["Brig"].berth == 55


def test_a_parcel_that_the_stock_covers_waits_for_no_train():
    instance, schedule = small_port()
    instance.stockpiles[1].stock = 12000
    assert waits(instance, schedule)["Brig"].coal == 0


def test_a_rate_for_all_does_not_make_a_stacker_the_fastest_reclaimer():
    instance, schedule = small_port(
        reclaimRateTph=None,
        rails=[
            {"pads": ["A"], "reclaimers": [{"id": "Wheel", "reclaimRateTph": 6000}]},
            {
                "pads": ["A"],
                "reclaimers": [{"id": "Stacker", "stackRateTph": 6000, "stacksOnly": True}],
            },
        ],
    )
    instance.reclaim_rate_tph = 9000
    assert waits(instance, schedule)["Cape"].reclaimer == 0


@pytest.mark.parametrize("seed", range(20))
def test_a_ports_parts_are_never_negative_and_add_up_to_the_servers_delay(seed):
    instance = message_from(random_port(seed))
    schedule = solved(instance).schedule
    stays = {stay.vessel.id: stay for stay in stays_of(instance, schedule)}
    assert len(stays) == len(schedule.loadings) > 0
    for loading in schedule.loadings:
        stay = stays[loading.vessel]
        assert sum(stay.waits) == pytest.approx(loading.delay, abs=1e-6)
        assert stay.sail_time == pytest.approx(loading.sail_time)
        assert min(stay.waits) > -1e-3
