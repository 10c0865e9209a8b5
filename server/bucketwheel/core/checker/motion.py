"""How the machines move: each on its own, and the two of a rail together."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import groupby
from operator import sub

from bucketwheel.core.checker.evidence import Evidence
from bucketwheel.core.checker.track import Track
from bucketwheel.core.checker.verdict import Rule, Violation
from bucketwheel.core.model import Instance
from bucketwheel.core.tolerance import TOLERANCE, slack
from bucketwheel.core.wording import figure, quoted

_DRIFT = 4
"""How many tolerances a run of moves may gain, beyond a millionth of its distance or time."""


def violations(evidence: Evidence) -> Iterator[Violation]:
    instance = evidence.instance
    speed = None if instance.ignore_travel else instance.travel_speed
    for track in evidence.tracks.values():
        flaws = False
        for violation in _each_move(track, speed):
            flaws = True
            yield violation
        if not flaws:
            yield from _no_drift(track, speed)
        yield from _on_the_rail(track, instance)
        yield from _downtimes(track)
        if not instance.open_end:
            yield from _ends_at_home(track)
    for rail in instance.rails:
        if len(rail.reclaimers) == 2 and not instance.ignore_travel:
            left, right = (evidence.tracks[machine.id] for machine in rail.reclaimers)
            yield from _keep_apart(left, right, instance.safety_gap)


def _each_move(track: Track, speed: float | None) -> Iterator[Violation]:
    clock, place = 0.0, track.machine.position
    for start, end, origin, target, _ in track.moves:
        if start != clock and abs(start - clock) > slack(clock):
            deed = f"starts a move at minute {figure(start)} instead of minute {figure(clock)}"
            yield _broken(Rule.CONTINUITY, track, f"{deed}: a route has no gaps", clock, place)
        if origin != place and abs(origin - place) > slack(place):
            deed = f"jumps from {figure(place)} to {figure(origin)} m at minute {figure(start)}"
            yield _broken(Rule.CONTINUITY, track, deed, start, place)
        if end < start and start - end > slack(start):
            deed = f"has a move that runs back from minute {figure(start)} to minute {figure(end)}"
            yield _broken(Rule.CONTINUITY, track, deed, start, origin)
        elif (
            speed is not None
            and (excess := abs(target - origin) - speed * (end - start)) > TOLERANCE
            and excess > slack(target) + speed * slack(end)
        ):
            deed = (
                f"covers {figure(abs(target - origin))} m in {figure(end - start)} min from minute "
                f"{figure(start)}, but its top speed is {figure(speed)} m/min"
            )
            yield _broken(Rule.TRAVEL_SPEED, track, deed, start, origin)
        clock, place = end, target


def _no_drift(track: Track, speed: float | None) -> Iterator[Violation]:
    """Many moves, each within the tolerance, must not add up to free distance or free time."""
    clock, place = 0.0, track.machine.position
    metres = minutes = 0.0
    share = 1 - TOLERANCE
    for start, end, origin, target, _ in track.moves:
        elapsed = end - clock if end > clock else 0.0
        if speed is not None:
            metres += (abs(origin - place) + abs(target - origin)) * share - speed * elapsed
        minutes += abs(end - start) * share - elapsed
        clock, place = end if end > clock else clock, target
        if metres <= 0:
            metres = 0.0
        elif speed is not None and metres > _DRIFT * (slack(place) + speed * slack(clock)):
            deed = f"outruns its top speed in many small steps, up to minute {figure(clock)}"
            yield _broken(Rule.TRAVEL_SPEED, track, deed, clock, place)
            return
        if minutes <= 0:
            minutes = 0.0
        elif minutes > _DRIFT * slack(clock):
            deed = f"has many short moves that overlap in time, up to minute {figure(clock)}"
            yield _broken(Rule.CONTINUITY, track, deed, clock, place)
            return


def _on_the_rail(track: Track, instance: Instance) -> Iterator[Violation]:
    low, high = -instance.rail_overrun, instance.pad_length + instance.rail_overrun
    for place in sorted({min(track.positions), max(track.positions)}):
        if not low - slack(low) <= place <= high + slack(high):
            time = track.times[track.positions.index(place)]
            deed = (
                f"is at {figure(place)} m at minute {figure(time)}, "
                f"but its rail spans {figure(low)} to {figure(high)} m"
            )
            yield _broken(Rule.RAIL_LIMITS, track, deed, time, place)


def _ends_at_home(track: Track) -> Iterator[Violation]:
    home, place = track.machine.home, track.positions[-1]
    if abs(place - home) > slack(home):
        deed = f"ends at {figure(place)} m, but its home is at {figure(home)} m"
        yield _broken(Rule.RETURN_HOME, track, deed, track.times[-1], place)


def _downtimes(track: Track) -> Iterator[Violation]:
    if not track.machine.downtimes:
        return
    passes = sorted((move for move in track.moves if move.stockpile), key=lambda m: m.end_time)
    pass_ends = [move.end_time for move in passes]
    for stop in track.machine.downtimes:
        margin = min(slack(stop.end_time), (stop.end_time - stop.start_time) / 2)
        start, end = stop.start_time + margin, stop.end_time - margin
        corners = track.corners_between(start, end)
        time, place = max(corners, key=lambda corner: abs(corner[1] - stop.position))
        following = bisect_right(pass_ends, start)
        if abs(place - stop.position) > slack(place):
            deed = f"is at {figure(place)} m at minute {figure(round(time, 4))}"
        elif following < len(passes) and passes[following].start_time < end:
            # A slow pass can run into a downtime while it hardly moves.
            made = passes[following]
            verb = "stacking" if made.delivery else "reclaiming"
            deed = f"is {verb} stockpile {quoted(made.stockpile)}"
        else:
            continue
        deed += (
            f", but must stand idle at {figure(stop.position)} m "
            f"from minute {figure(stop.start_time)} to minute {figure(stop.end_time)}"
        )
        yield _broken(Rule.DOWNTIME, track, deed, time, place)


def _keep_apart(left: Track, right: Track, gap: float) -> Iterator[Violation]:
    """The distance is linear between corners, so they decide. Each encounter is named once."""
    times = sorted({*left.times, *right.times})
    distances = list(map(sub, right.along(times), left.along(times)))
    if min(distances) >= gap - TOLERANCE:
        return

    def too_close(corner: tuple[float, float]) -> bool:
        distance, time = corner
        if distance >= gap - TOLERANCE:
            return False
        room = max(right.around(time))
        return room - min(left.around(time)) < gap - slack(room)

    for is_encounter, corners in groupby(zip(distances, times, strict=True), too_close):
        if is_encounter:
            yield _encounter(left, right, gap, min(corners)[1])


def _encounter(left: Track, right: Track, gap: float, time: float) -> Violation:
    ids = left.machine.id, right.machine.id
    here, there = left.at(time), right.at(time)
    if there < here:
        fault = "have passed each other"
    else:
        fault = f"are closer than the safety gap of {figure(gap)} m"
    return Violation(
        Rule.SAFETY_GAP,
        f"Reclaimers {quoted(ids[0])} and {quoted(ids[1])} {fault}: at minute {figure(time)} "
        f"they are at {figure(here)} and {figure(there)} m.",
        ids,
        time,
        (here + there) / 2,
    )


def _broken(rule: Rule, track: Track, deed: str, time: float, position: float) -> Violation:
    machine = track.machine.id
    return Violation(rule, f"Reclaimer {quoted(machine)} {deed}.", (machine,), time, position)
