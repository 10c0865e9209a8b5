"""Tables and workbooks as planners' tools save them, and reading them back."""

import warnings
import zipfile

import openpyxl
import pytest

from bucketwheel.client.files import Conventions, FileError, FileWarning, read_instance

SETTINGS = {"pad_length": 2000, "travel_speed": 30}


def save_text(folder, text, name="yard.csv", encoding="utf-8"):
    path = folder / name
    path.write_bytes(text.encode(encoding))
    return path


def save_book(folder, edit=None, **sheets):
    """A workbook with the given rows on each sheet, which `edit` may then change."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    book.save(folder / "yard.xlsx")
    return folder / "yard.xlsx"


def rewrite_part(path, old, new, part="xl/worksheets/sheet1.xml"):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[part]
    parts[part] = parts[part].replace(old, new)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)


def read_with_warnings(path, settings=SETTINGS, rails=(), **conventions):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FileWarning)
        instance = read_instance(
            path, settings=settings, rails=rails, conventions=Conventions(**conventions)
        )
    return instance, "\n".join(str(warning.message) for warning in caught)


def read(path, *more, **named):
    return read_with_warnings(path, *more, **named)[0]


def refusal(path, *more, **named):
    with pytest.raises(FileError) as caught:
        read(path, *more, **named)
    return str(caught.value)
