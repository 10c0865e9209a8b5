"""Random yards in random mixes of the forms that mislead a reader."""

import csv
import random
import re
from datetime import datetime, timedelta

import pytest
from openpyxl.styles import Font

from bucketwheel.client.files import FileError
from tests.support.instances import message_from
from tests.support.sheets import SETTINGS, read, save_book

START = datetime(2027, 3, 1, 6)
DATED = SETTINGS | {"plan_start": "2027-03-01T06:00:00Z"}
LABELS = ["Total", "Pad {} total", "Zwischensumme", "Välisumma {}", "小計", "Ukupno", None]
# For each column its units, and for each unit what one of it is worth.
UNITS = {
    "From": {"m": 1, "km": 1000},
    "Length": {"m": 1, "km": 1000},
    "Tonnes": {"t": 1, "kt": 1000},
    "Reclaim time": {"min": 1, "h": 60},
}
TITLES = ["ID", "Pad", *UNITS, "Vessel", "ETA"]


def random_piles(rng):
    pads = sorted(rng.choices("AB", k=rng.randint(2, 6)))
    return [
        {
            "id": f"S{i}",
            "pad": pad,
            "start": 250 * i,
            "length": 10 * rng.randint(5, 20),
            "tonnes": 500 * rng.randint(20, 120),
            "reclaimTime": 15 * rng.randint(4, 60),
        }
        for i, pad in enumerate(pads)
    ]


def figure(rng, title, amount, heading_unit, as_text):
    """A cell and its format, in its heading's unit or in one that it shows itself."""
    unit, worth = rng.choice(list(UNITS[title].items()))
    forms = [(amount / UNITS[title][heading_unit], "General"), (f"{amount / worth} {unit}", "@")]
    if not as_text:
        forms.append((amount / worth, rng.choice([f'0.0" {unit}"_)', f'[Blue]0 "{unit}";-0;"-"'])))
    if not as_text and title == "Tonnes":
        forms += [(amount, '0.0,"kt"'), (amount, '[$-C09]#,##0.0,"k"')]
    if not as_text and title == "Reclaim time":
        forms.append((amount / 1440, rng.choice(["[h]:mm", 'h"時"mm"分"'])))
    return rng.choice(forms)


def arrival(rng, minute):
    when = START + timedelta(minutes=minute)
    serial = (when - datetime(1899, 12, 30)) / timedelta(days=1)
    sound = [(when, "yyyy-mm-dd hh:mm"), (f"{when:%d %b %Y %H:%M}", "@")]
    lost = [(serial, "General"), (f"0{rng.randint(1, 9)}00", "@"), (int(f"{when:%Y%m%d}"), "0")]
    return rng.choice(lost if rng.random() < 0.04 else sound)


def header(rng, units):
    bare = [units.get(title) for title in TITLES]
    joined = [f"{title} ({units[title]})" if title in units else title for title in TITLES]
    joined[-1] = rng.choice(["ETA", "ETA (min or date)"])
    split = [
        ["Stockpile", None, f"Position ({units['From']})", *joined[3:5], "Reclaim", None, None]
    ]
    split.append(["ID", "Pad", "From", None, None, f"time ({bare[5]})", "Vessel", "ETA"])
    rows = rng.choice([[joined], [TITLES, bare], [bare, TITLES], split])
    title = [["Week 9 (draft)", *[None] * 7]] * rng.randint(0, 1)
    return [[(cell, "General") for cell in row] for row in title + rows]


def table(rng, piles, etas, as_text):
    units = {title: rng.choice(list(choices)) for title, choices in UNITS.items()}
    rows, label, subtotals = header(rng, units), rng.choice(LABELS), rng.random() < 0.5

    def cell(title, amount):
        return figure(rng, title, amount, units[title], as_text)

    def total(group, name):
        sums = [cell(x.title(), sum(pile[x] for pile in group)) for x in ("length", "tonnes")]
        return [(name, "@"), *[(None, "@")] * 2, *sums, *[(None, "@")] * 3]

    for pad in sorted({pile["pad"] for pile in piles}):
        group = [pile for pile in piles if pile["pad"] == pad]
        for pile in group:
            figures = map(cell, UNITS, list(pile.values())[2:])
            vessel = [(f"V{pile['id']}", "@"), arrival(rng, etas[pile["id"]])]
            rows.append([(pile["id"], "@"), (pad, "@"), *figures, *vessel])
        rows += [total(group, label and label.format(pad))] * subtotals
    return rows + [total(piles, rng.choice(["Grand total", "Yhteensä"]))] * rng.randint(0, 1)


def save(folder, rng, rows, as_text):
    values = [[value for value, _ in row] for row in rows]
    if as_text:
        with (folder / "yard.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=rng.choice(",;\t")).writerows(values)
        return folder / "yard.csv"

    def dress(book):
        for cells, row in zip(book["Yard"], rows, strict=True):
            font = Font(strike=rng.random() < 0.1)
            for cell, (_, code) in zip(cells, row, strict=True):
                cell.number_format, cell.font = code, font

    return save_book(folder, dress, Yard=values)


@pytest.mark.parametrize("as_text", [True, False])
def test_each_reads_as_the_clean_yard_or_is_refused_with_cell_and_cause(tmp_path, as_text):
    rng, refusals, rounds = random.Random(as_text), [], 150
    for _ in range(rounds):
        piles = random_piles(rng)
        etas = {pile["id"]: 30 * rng.randint(0, 300) for pile in piles}
        vessels = [{"id": f"V{x}", "eta": eta, "stockpiles": [x]} for x, eta in etas.items()]
        rows = table(rng, piles, etas, as_text)
        try:
            instance = read(save(tmp_path, rng, rows, as_text), DATED)
        except FileError as error:
            refusals.append(str(error))
        else:
            assert instance == message_from(DATED | {"stockpiles": piles, "vessels": vessels}), rows
    lines = "\n".join(refusals).splitlines()
    assert [x for x in lines if not re.search(r"row \d+, column [A-H] \('.+'\): .{20}", x)] == []
    assert 0 < len(refusals) < rounds / 4
