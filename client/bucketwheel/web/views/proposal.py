"""A replanning that awaits the planner's word: what would move, and why."""

from bucketwheel.client.changes import changes_between
from bucketwheel.client.charts.ground import piles_of
from bucketwheel.client.charts.wording import printable
from bucketwheel.client.spans import is_sane
from bucketwheel.client.timetable import in_clock_time
from bucketwheel.web.planning.desk import Desk
from bucketwheel.web.planning.judging import Judged
from bucketwheel.web.store.history import Record
from bucketwheel.web.views.costs import change_list, cost_of
from bucketwheel.web.views.listing import Json


def proposal_view(desk: Desk, record: Record, new: Judged) -> Json:
    replanning, instance = new.response.replanning, new.instance
    view: Json = {"news": [printable(sentence) for sentence in record.news], "effects": None}
    if not (new.has_schedule and record.replanned_from):
        return view
    old = desk.judge.judged(record.yard, desk.history.step(record.replanned_from[1]))
    changes = changes_between((instance, replanning.previous), (instance, new.schedule), 0.0)
    view["effects"] = {
        "concessions": [
            printable(in_clock_time(instance, x.sentence)) for x in replanning.concessions
        ],
        **change_list(changes),
        "vessels": cost_of(old, new, replanning.minute)["vessels"],
        "oldGround": _old_ground(new),
    }
    return view


def _old_ground(new: Judged) -> list[Json]:
    """Where and when the stockpiles that move were to lie."""
    replanning, (first, last) = new.response.replanning, new.scene.times
    pads, moved = {pad.name: n for n, pad in enumerate(new.scene.pads)}, set(replanning.moved)
    return [
        {"pad": pads[pile.pad], "p0": pile.start, "p1": pile.end}
        | {"t0": max(first, pile.life[0]), "t1": pile.life[1] if is_sane(pile.life[1]) else last}
        for pile in piles_of(new.instance, replanning.previous)
        if pile.id in moved and pile.pad in pads
    ]
