"""Runs a case file through a server, and holds each answer against its reference value."""

import json
import math
from pathlib import Path

from benchmarks.generators import Document
from benchmarks.measuring import table, warm_server
from benchmarks.races import Standing, race_product
from bucketwheel.client import InvalidInputError

GOOD = ("reached", "beaten")


def read_cases(path: Path) -> list[Document]:
    return [json.loads(line) for line in path.read_text().splitlines() if line.strip()]


def verdict(case: Document, end: Standing, tolerance: float) -> str:
    if case.get("infeasible"):
        if end.objective < math.inf:
            return "FALSE SCHEDULE"
        return "reached" if end.bound == math.inf else "missed"
    reference = case.get("optimum", case.get("best_known"))
    if reference is None:
        return "reached" if end.objective < math.inf else "missed"
    slack = max(tolerance, 1e-6 * max(1, reference))
    if end.bound > reference + slack:
        return "FALSE BOUND"
    if end.objective < reference - slack:
        return "BELOW THE OPTIMUM" if "optimum" in case else "beaten"
    return "reached" if end.objective <= reference + slack else "missed"


def run(paths: list[Path], time_limit: float, tolerance: float) -> bool:
    """True if every reference value was reached or beaten."""
    verdicts = []
    with warm_server() as (_, client):
        for path in paths:
            rows, proven = [], 0
            for case in read_cases(path):
                reference = case.get("optimum", case.get("best_known", "none"))
                try:
                    race = race_product(client, case["instance"], time_limit)
                except InvalidInputError as error:
                    rows.append([case["name"], reference, "", "", "", error.violations[0][1]])
                    continue
                seconds, objective, bound = race.end
                proven += race.proven
                figures = [f"{objective:.4f}", f"{bound:.4f}", f"{seconds:.2f}"]
                rows.append([case["name"], reference, *figures, verdict(case, race.end, tolerance)])
            print(table(["case", "reference", "objective", "bound", "seconds", ""], rows))
            good = [row[-1] in GOOD for row in rows]
            print(f"{path.name}: {sum(good)} of {len(rows)} reached or beaten, {proven} proven\n")
            verdicts += good
    return all(verdicts)
