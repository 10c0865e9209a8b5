"""Two reclaimers in free order, on yards that no reference file holds."""

import statistics

from benchmarks import generators
from benchmarks.measuring import resident_peak, table, warm_server
from benchmarks.races import race_product

FIRST_SEED = 500_000
COUNTS = {10: 100, 20: 50, 40: 50, 400: 10, 20_000: 2}
"""Yards of each size; every other one has travel at 5, the rest at 80 times the reclaim speed."""


def run() -> None:
    rows = []
    with warm_server() as (server, client):
        for size, count in COUNTS.items():
            yards = (
                generators.yard(size, FIRST_SEED + size + number, travel_speed=(5, 80)[number % 2])
                for number in range(count)
            )
            with resident_peak(server) as peak:
                races = [race_product(client, yard) for yard in yards]
            seconds, gaps = [r.end.seconds for r in races], [r.end.gap for r in races]
            rows.append(
                [
                    f"{size:,}",
                    f"{sum(race.proven for race in races)} of {count}",
                    sum(race.proven and race.end.seconds <= 1 for race in races),
                    f"{statistics.median(seconds):.3f}",
                    f"{max(seconds):.2f}",
                    f"{statistics.mean(gaps):.4%}",
                    f"{max(gaps):.4%}",
                    f"{peak.megabytes:.0f}",
                ]
            )
    header = ["stockpiles", "proven", "within 1 s", "median s", "slowest s", "mean gap"]
    print(table([*header, "largest gap", "peak MB"], rows))
