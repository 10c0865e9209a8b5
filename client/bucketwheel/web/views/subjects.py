"""The things of a yard by their ids, for the page's lists and for the commands that it sends."""

from bucketwheel.client.charts.scene import Scene
from bucketwheel.client.defaults import position_step, reclaimers_of
from bucketwheel.client.timetable import pass_name
from bucketwheel.v1.instance_pb2 import Instance
from bucketwheel.web.planning.pins import fixed_pins
from bucketwheel.web.planning.tasks import pass_id, work_of
from bucketwheel.web.views.listing import Json


def subjects_of(instance: Instance) -> Json:
    """Each is an id and a name."""
    ids = {
        "vessel": [vessel.id for vessel in instance.vessels],
        "machine": [machine.id for machine in reclaimers_of(instance)],
        "berth": [berth.id for berth in instance.quay],
        "stockpile": [pile.id for pile in instance.stockpiles if not pile.dedicated],
        "stacking": [pile.id for pile in instance.stockpiles if pile.HasField("stack_time")],
    }
    passes = [
        (name, f"Train {work.id}" if name.startswith("delivery:") else work.id)
        for name, work in work_of(instance).items()
    ]
    return {kind: [(name, name) for name in names] for kind, names in ids.items()} | {
        "pass": passes
    }


def handles_of(scene: Scene) -> Json:
    """The ids of what `plan_data` draws, in its order, and what may be done with each."""
    instance = scene.instance
    tracks = [track for panel in scene.panels for track in panel.tracks]
    drawn_on = {pile.id for pile in instance.stockpiles if pile.dedicated}

    def pass_of(stockpile: str, delivery: str, parcel: str) -> tuple[str, str]:
        if delivery:
            return pass_id("delivery", delivery), pass_name(stockpile, delivery, "")
        if parcel and stockpile in drawn_on:
            return pass_id("parcel", parcel), pass_name(stockpile, "", parcel)
        return pass_id("stockpile", stockpile), stockpile

    return {
        "stockpiles": [
            {"id": pile.id, "pad": pile.pad, "earliestStack": max(0.0, pile.earliest_stack)}
            for pile in instance.stockpiles
        ],
        "pads": [pad.name for pad in scene.pads],
        "machines": [
            {
                "id": machine.id,
                "stacks": bool(machine.stack_rate_tph),
                "reclaims": not machine.stacks_only,
                "passes": [pass_of(*move[4:]) for move in moves if move.stockpile],
            }
            for machine, moves, _ in tracks
        ],
        "vessels": [
            {"id": visit.vessel, "fits": list(visit.stay.vessel.fits_berths)}
            for visit in scene.visits
        ],
        "berths": [berth.id for berth in instance.quay],
        "positionStep": position_step(instance),
        "stackStep": instance.stack_step,
        "stackOrigin": instance.stack_origin,
        "fixed": sorted(fixed_pins(instance)),
        "isEditable": not instance.preemptive,
    }
