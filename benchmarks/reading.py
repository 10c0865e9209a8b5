"""CPU time to read 10,000 stockpiles, beside that of another installation."""

import csv
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from pathlib import Path

import typer
from openpyxl import Workbook

from benchmarks.measuring import table

MOST_RATIO = 1.2
START = datetime(2027, 3, 1)
HEADER = ("Stockpile", "Pad", "From (m)", "Length (m)", "Tonnes", "Vessel", "ETA")
# The first read pays for the imports, and is not counted.
READ = """
import sys, time, warnings
from bucketwheel.client import read_instance
warnings.simplefilter("ignore")
settings = {"pad_length": 1e7, "travel_speed": 30, "plan_start": "2027-03-01"}
for _ in range(2):
    began = time.process_time()
    read_instance(sys.argv[1], settings=settings)
print(time.process_time() - began)
"""


def run(other_python: Path, rows: int = 10_000, repeats: int = 5) -> None:
    """Fails if this installation takes over a fifth longer than that of OTHER_PYTHON."""
    lines, worst = [], 0.0
    with tempfile.TemporaryDirectory() as folder:
        for path in _files(Path(folder), rows):
            pairs = [
                (_read(other_python, path), _read(sys.executable, path)) for _ in range(repeats)
            ]
            theirs, ours = map(statistics.median, zip(*pairs, strict=True))
            lines.append([path.name, f"{theirs:.3f}", f"{ours:.3f}", f"{ours / theirs:.2f}"])
            worst = max(worst, ours / theirs)
    print(table([f"{rows:,} rows", "other, CPU s", "this, CPU s", "ratio"], lines))
    if worst > MOST_RATIO:
        raise SystemExit(f"reading takes {worst:.2f} times as long")


def _read(python: Path | str, path: Path) -> float:
    return float(subprocess.check_output([python, "-c", READ, path], cwd=path.parent))


def _files(folder: Path, count: int) -> Iterator[Path]:
    placed = [(f"S{i}", "AB"[i % 2], 250 * i, 100 + i % 97) for i in range(count)]
    cargo = [(30_000 + i, f"V{i // 2}", START + timedelta(hours=i // 2)) for i in range(count)]
    tables: dict[str, list[Sequence[object]]] = {
        "unplaced": [("ID", "Length"), *((row[0], row[3]) for row in placed)],
        "placed": [HEADER[:4], *placed],
        "vessels": [HEADER, *((*a, *b) for a, b in zip(placed, cargo, strict=True))],
    }
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        book = Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        book.save(folder / f"{name}.xlsx")
        yield from (folder / f"{name}.{suffix}" for suffix in ("csv", "xlsx"))


if __name__ == "__main__":
    typer.run(run)
