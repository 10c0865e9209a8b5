import pytest

from benchmarks import generators
from bucketwheel.plugins import split_search
from bucketwheel.plugins.split_search import search, settle
from tests.support.instances import instance_from, load_cases
from tests.support.sampling import optimum_of
from tests.support.solving import solve_directly
from tests.support.yards import lumpy_yard


@pytest.mark.parametrize("case", load_cases("yards"), ids=lambda case: case["name"])
def test_it_proves_every_reference_yard(case):
    outcome = solve_directly(split_search, instance_from(case["instance"]), time_limit=120)
    assert outcome.bound == pytest.approx(outcome.objective, rel=1e-8)
    assert case["split_bound"] - 1e-6 <= outcome.objective
    if "optimum" in case:
        assert outcome.objective == pytest.approx(case["optimum"], rel=1e-6)
    else:
        assert outcome.objective <= case["best_known"] + 1e-6


@pytest.mark.parametrize("seed", range(40))
def test_it_equals_exhaustive_search(seed):
    instance = lumpy_yard(seed, 1 + seed % 5, places=[0, 1, 5][seed % 3], pins=seed % 4 == 0)
    outcome = solve_directly(split_search, instance, time_limit=120)
    assert (outcome.objective, outcome.bound) == pytest.approx((optimum_of(instance),) * 2)


@pytest.mark.parametrize("seed", range(10))
def test_a_search_that_is_cut_short_refutes_nothing(seed, monkeypatch):
    instance = instance_from(generators.yard(12, seed))
    optimum = solve_directly(split_search, instance, time_limit=120).objective
    monkeypatch.setattr(settle, "MOST_SEQUENCES", 32)
    monkeypatch.setattr(search, "MOST_FRONT_ROWS", 2)
    monkeypatch.setattr(search, "MOST_PATIENCE", search.FIRST_PATIENCE)
    assert solve_directly(split_search, instance, time_limit=120).bound <= optimum + 1e-6


def test_small_stockpiles_beside_a_long_one_share_a_single_detour():
    rows = {
        "A": [(3, 11.4), (14.4, 20.2), (34.6, 0.7)],
        "B": [(3, 0.9), (7.9, 17.2), (25.1, 1.8), (26.9, 0.4), (31.3, 2.5), (33.8, 2.2)],
    }
    piles = [
        {"id": f"{pad}{start}", "pad": pad, "start": start, "length": length}
        for pad, row in rows.items()
        for start, length in row
    ]
    document = {"padLength": 36, "reclaimSpeed": 0.5, "travelSpeed": 40, "stockpiles": piles}
    outcome = solve_directly(split_search, instance_from(document), time_limit=120)
    # The optimum is cp-sat's.
    assert (outcome.objective, outcome.bound) == pytest.approx((58.8425, 58.8425))


def test_a_yard_wider_than_its_window_is_proven_too():
    outcome = solve_directly(split_search, instance_from(generators.yard(400, 1)), time_limit=120)
    assert outcome.bound == pytest.approx(outcome.objective, rel=1e-4)


def test_pins_that_contest_the_whole_rail_still_get_a_schedule_and_a_bound():
    document = generators.yard(200, 1)
    for stockpile in document["stockpiles"]:
        stockpile["reclaimer"] = "R0" if stockpile["pad"] == "A" else "R1"
    outcome = solve_directly(split_search, instance_from(document), time_limit=120)
    assert 0 < outcome.bound < outcome.objective < 2.1 * outcome.bound
