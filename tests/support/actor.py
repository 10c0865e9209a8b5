"""A plugin that passes admission, and then plays whatever part the option `acts` gives it."""

import ctypes
import os
import sys
import time
from dataclasses import replace
from pathlib import Path

import bucketwheel.core as bw

VERSION = "1"


def one_at_a_time(instance, delay=0.0):
    """The first machine does everything, starting `delay` minutes late."""
    machine = instance.reclaimers[0]
    now, place, passes = delay, machine.position, []
    for pile in instance.stockpiles:
        now += abs(pile.span[0] - place) / instance.travel_speed
        passes.append(bw.Pass.over(pile, machine.id, now))
        now, place = now + pile.duration, pile.span[1]
    return bw.build_schedule(instance, passes)


def wait_for(condition):
    while not condition():
        time.sleep(0.005)


def flood(instance):
    delay = 1000.0
    while True:
        delay *= 0.9999
        yield one_at_a_time(instance, delay)


def gorge():
    hoard = []
    while True:
        hoard.append(bytearray(64 << 20))


def play(act, argument, instance, run):
    parts = {
        "schedule": lambda: [one_at_a_time(instance, float(argument or 0))],
        "idle": lambda: [bw.Schedule(tuple(bw.Route(m.id, ()) for m in instance.reclaimers))],
        "mangled": lambda: [replace(one_at_a_time(instance), makespan="soon")],
        "bound": lambda: [bw.Bound(float(argument))],
        "blame": lambda: [bw.Bound(float(argument), bottleneck="the <b>rails</b>")],
        "infeasible": lambda: [bw.Infeasible("It cannot be done.")],
        "rubbish": lambda: ["rubbish"],
        "flood": lambda: flood(instance),
        "pid": lambda: Path(argument).write_text(f"{os.getpid()}\n") and None,
        "note": lambda: Path(argument).write_text(f"{run!r} {dict(os.environ)}\n") and None,
        "await-file": lambda: wait_for(Path(argument).exists),
        "await-best": lambda: wait_for(lambda: run.best is not None and run.lower_bound > 0),
        "await-stop": lambda: wait_for(run.should_stop),
        "freeze": lambda: ctypes.PyDLL(None).sleep(1000),  # in native code, holding the GIL
        "segfault": lambda: ctypes.string_at(0),
        "exit": lambda: sys.exit(1),
        "raise": lambda: 1 / 0,
        "gorge": gorge,
        "print": lambda: print("a plugin's chatter"),
    }
    return parts[act]() or []


def solver(name, **declarations):
    def solve(instance, run):
        run.option("count", int, 0)
        for step in run.options.get(name, "schedule").split(","):
            act, _, argument = step.partition(":")
            yield from play(act, argument, instance, run)

    return bw.Solver(
        name=name,
        version=VERSION,
        summary="Plays a part",
        solve=solve,
        variants=bw.variants(decides_positions=False),
        options={name: "The acts to play, with commas between", "count": "A whole number"},
        declines=lambda instance: "thirteen is unlucky" if instance.pad_length == 13.13 else None,
        **declarations,
    )


@bw.hookimpl
def bucketwheel_solvers():
    return [solver("actor"), solver("sprinter", quick=True)]
