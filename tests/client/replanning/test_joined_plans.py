"""What was done, joined to the new plan, passes the checker against the original yard."""

import random
from collections import Counter

import pytest

from bucketwheel.client import remaining_instance, remaining_schedule, replan
from bucketwheel.client.timetable import work_list
from tests.support.random_yards import random_yard
from tests.support.replanning import joined

QUICK = {"time_limit": 2, "gap_limit": 1}


def plans(client, seed, count):
    rng = random.Random(seed)
    for _ in range(count):
        yard = random_yard(rng)
        response = client.solve(yard, time_limit=0.5, gap_limit=1)
        if response.HasField("schedule"):
            plan = response.schedule
            jobs = work_list(yard, plan)
            corner = rng.choice([time for job in jobs for time in (job.start_time, job.end_time)])
            anywhere = rng.uniform(0, max(job.end_time for job in jobs))
            yield rng, yard, response, rng.choice([corner, corner * (1 - 1e-9), anywhere, anywhere])


def test_with_no_news_the_joined_plan_is_feasible_and_no_worse(client):
    seen = Counter()
    for rng, yard, old, minute in plans(client, seed=1, count=60):
        freeze = rng.choice([0, 0, rng.uniform(0, 30)])
        new = replan(client, yard, old.schedule, minute, freeze=freeze, **QUICK)
        assert new.concessions == []
        # A search from nothing is free to use whatever the remainder has failed to forbid.
        afresh = client.solve(new.instance, time_limit=0.2, gap_limit=0.5)
        for response in (new.response, afresh):
            if response is new.response or response.HasField("schedule"):
                verdict = client.check(yard, joined(old.schedule, new.minute, response.schedule))
                assert [each.message for each in verdict.violations] == [], (yard, minute)
                assert response is afresh or verdict.objective <= old.objective + 1e-4
        rest = remaining_instance(yard, old.schedule, minute)
        assert client.check(rest, remaining_schedule(yard, old.schedule, minute)).feasible
        own = {pile.id: pile.length for pile in new.instance.stockpiles}
        offline = remaining_instance(yard, old.schedule, new.minute).stockpiles
        assert own == pytest.approx({pile.id: pile.length for pile in offline}, abs=1e-5)
        for part in (new.instance, *new.instance.stockpiles, *new.instance.vessels):
            seen.update(field.name for field, _ in part.ListFields())
    carried = "fixed_pass footprint keeps_spacing stack_start berths_free_at berthed resume_by"
    assert set(carried.split()) <= seen.keys()


def test_after_any_breakdown_there_is_a_plan_and_it_keeps_all_but_the_concessions(client):
    conceded = 0
    for rng, yard, old, minute in plans(client, seed=2, count=12):
        machine = rng.choice(old.schedule.routes).reclaimer
        news = {"down": {machine: rng.uniform(1, 60)}, "freeze": rng.choice([0, 20])}
        new = replan(client, yard, old.schedule, minute, **news, **QUICK)
        assert new.response.HasField("schedule"), (new.response.explanation, yard, minute, news)
        assert client.check(new.instance, new.response.schedule).feasible
        named = {each.subject for each in new.concessions}
        before = {vessel.id: vessel for vessel in yard.vessels}
        for vessel in (each for each in new.instance.vessels if each.id not in named):
            assert vessel.max_pause == before[vessel.id].max_pause
            if before[vessel.id].HasField("deadline"):
                assert vessel.deadline == before[vessel.id].deadline - new.minute
        conceded += bool(new.concessions)
    assert conceded
