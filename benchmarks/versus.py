"""The product beside the plain CP-SAT model, case by case: a table and a gap-over-time plot."""

import re
import shutil
import statistics
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
from google.protobuf.json_format import ParseDict
from matplotlib import rc_context
from matplotlib.figure import Figure

from benchmarks import plain_model
from benchmarks.cases import read_cases
from benchmarks.measuring import table, warm_server
from benchmarks.races import Race, race_plain, race_product
from bucketwheel.server.codec import decode_instance
from bucketwheel.v1.instance_pb2 import Instance

PLAIN_SECONDS, SPRINT_SECONDS = 20.0, 0.5
FLOOR = 1e-6
"""The gap that counts as a proof."""


class Heat(NamedTuple):
    product: Race
    sprint: Race
    plain: Race


def run(path: Path, out: Path) -> None:
    heats: dict[int, list[Heat]] = defaultdict(list)
    with warm_server() as (_, client):
        for case in read_cases(path):
            document = case["instance"]
            instance = decode_instance(ParseDict(document, Instance()))
            if not plain_model.takes(instance):
                print(f"{case['name']}: left out, as the plain model does not take it")
                continue
            heat = Heat(
                race_product(client, document),
                race_product(client, document, SPRINT_SECONDS),
                race_plain(instance, PLAIN_SECONDS),
            )
            heats[len(instance.stockpiles)].append(heat)
            print(f"{case['name']}: {_told(heat.product)}; plain {_told(heat.plain)}", flush=True)
    if heats:
        out.mkdir(parents=True, exist_ok=True)
        summary = _summary(heats)
        (out / "versus.md").write_text(summary)
        _plot(heats, out / "gap-over-time.svg")
        print(f"\n{summary}\nWrote versus.md and gap-over-time.svg in {out}")


def publish(out: Path, root: Path) -> None:
    """Put the results of `run` into the README and the docs."""
    shutil.copy(out / "gap-over-time.svg", root / "docs" / "figures")
    summary = (out / "versus.md").read_text()
    for page in (root / "README.md", root / "docs" / "benchmarks.md"):
        before, _, after = re.split(
            r"(?<=<!-- versus -->\n)(.*?)(?=<!--)", page.read_text(), flags=re.S
        )
        page.write_text(f"{before}\n{summary}\n{after}")


def _told(race: Race) -> str:
    return f"{race.end.objective:.4f}, gap {race.end.gap:.3%}, in {race.end.seconds:.3f} s"


def _summary(heats: dict[int, list[Heat]]) -> str:
    header = [
        "Stockpiles",
        "Proven",
        "Seconds",
        f"Plain: proven in {PLAIN_SECONDS:g} s",
        "Plain: seconds",
        "Times sooner",
        "Plain: longer by",
        f"Ours at {SPRINT_SECONDS:g} s is no worse",
    ]
    return table(header, [_row(size, heats[size]) for size in sorted(heats)])


def _row(size: int, heats: list[Heat]) -> list[object]:
    ours = statistics.geometric_mean(heat.product.end.seconds for heat in heats)
    plain = statistics.geometric_mean(heat.plain.end.seconds for heat in heats)
    proofs = sum(heat.plain.proven for heat in heats)
    over = "" if proofs == len(heats) else "over "
    excess = [h.plain.end.objective / (h.product.end.objective or 1) - 1 for h in heats]
    level = sum(h.sprint.end.objective <= h.plain.end.objective * (1 + FLOOR) for h in heats)
    return [
        size,
        f"{sum(heat.product.proven for heat in heats)} of {len(heats)}",
        f"{ours:.3f}",
        f"{proofs} of {len(heats)}",
        f"{over}{plain:.1f}",
        f"{over}{plain / ours:.0f}",
        f"{max(0.0, statistics.mean(excess)):.2%}",
        f"{level} of {len(heats)}",
    ]


def _plot(heats: dict[int, list[Heat]], path: Path) -> None:
    times = np.geomspace(1e-3, PLAIN_SECONDS, 200)
    figure = Figure(figsize=(1 + 2.8 * len(heats), 3.2), layout="constrained")
    panels = figure.subplots(1, len(heats), sharey=True, squeeze=False)[0]
    for panel, size in zip(panels, sorted(heats), strict=True):
        for label, races, colour, style in (
            ("Bucketwheel", [heat.product for heat in heats[size]], "#11508f", "-"),
            ("Plain CP-SAT", [heat.plain for heat in heats[size]], "#a15c00", "--"),
        ):
            gaps = [max(FLOOR, statistics.mean(race.at(t).gap for race in races)) for t in times]
            panel.loglog(times, gaps, style, color=colour, label=label, drawstyle="steps-post")
        panel.set(title=f"{size} stockpiles", xlabel="Seconds")
        panel.set_xticks([0.01, 0.1, 1, 10], ["0.01", "0.1", "1", "10"])
        panel.set_yticks([FLOOR, 1e-4, 1e-2, 1], ["proven", "0.01%", "1%", "100%"])
        panel.minorticks_off()
        panel.grid(color="#e6e9ed")
        panel.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("Mean certified gap")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "bucketwheel"}):
        figure.savefig(path, metadata={"Date": None})
