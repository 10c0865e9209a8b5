"""The formulas of an xls sheet, of which xlrd gives only the saved values.

The records and tokens are those of [MS-XLS], sections 2.4.127 (Formula) and 2.5.198 (Ptg).
"""

import struct
from collections.abc import Iterator
from typing import Any, NamedTuple

BIFF8 = 80
FORMULA, BEGIN, END = 0x06, 0x809, 0x0A
EMPTY_TEXT = (3, b"\xff\xff")  # The first byte and the last two of such a saved value.
INTEGER, REFERENCE, AREA, FUNCTION, ATTRIBUTE, ADD = 0x1E, 0x24, 0x25, 0x22, 0x19, 0x03
NUMBER, ARITHMETIC = 0x1F, dict.fromkeys(range(0x03, 0x08), 1)
TOKEN_BYTES = {INTEGER: 3, REFERENCE: 5, AREA: 9, FUNCTION: 4, ATTRIBUTE: 4, NUMBER: 9} | ARITHMETIC
SUM_OF_ONE = 0x10  # An attribute, which stands for SUM with one argument.
SUMMARIES = {0, 4, 5, 6, 7, 169, 344}  # COUNT, SUM, AVERAGE, MIN, MAX, COUNTA and SUBTOTAL.
COLUMN_BITS = 0x3FFF


class Formula(NamedTuple):
    row: int
    column: int
    calculated: bool
    sums: bool


def formulas_of(book: Any, sheet: int) -> Iterator[Formula]:
    if book.biff_version < BIFF8:
        return
    position, depth = book._sh_abs_posn[sheet], 0
    while True:
        kind, size = struct.unpack_from("<HH", book.mem, position)
        if kind == FORMULA and depth == 1:
            yield _formula(book.mem[position + 4 : position + 4 + size])
        depth += (kind == BEGIN) - (kind == END)  # A chart is a sheet within the sheet.
        if not depth:
            return
        position += 4 + size


def _formula(record: bytes) -> Formula:
    row, column, _, saved, _, _, size = struct.unpack_from("<HHH8sHIH", record)
    code = record[22 : 22 + size]
    tokens = _tokens(code)
    sums = _sums(tokens, column)
    # Programs that cannot calculate save an empty text, which no arithmetic gives.
    numeric = sums or (bool(tokens) and tokens[-1][0] in (*ARITHMETIC, INTEGER, NUMBER))
    return Formula(row, column, not (numeric and (saved[0], saved[6:]) == EMPTY_TEXT), sums)


def _tokens(code: bytes) -> list[tuple[int, bytes]]:
    """Each token's kind and operand; none if the formula is more than sums and arithmetic."""
    tokens = []
    while code:
        kind = code[0] if code[0] < 0x20 else code[0] & 0x1F | 0x20  # Less its operand class.
        if kind not in TOKEN_BYTES:
            return []
        tokens.append((kind, code[1 : TOKEN_BYTES[kind]]))
        code = code[TOKEN_BYTES[kind] :]
    return tokens


def _sums(tokens: list[tuple[int, bytes]], column: int) -> bool:
    places = [operand for kind, operand in tokens if kind in (REFERENCE, AREA)]
    if {int.from_bytes(place[-2:], "little") & COLUMN_BITS for place in places} != {column}:
        return False
    kind, operand = tokens[-1]
    if kind == FUNCTION:
        return int.from_bytes(operand[1:], "little") in SUMMARIES
    if kind == ATTRIBUTE:
        return operand[0] == SUM_OF_ONE
    return {kind for kind, _ in tokens} == {REFERENCE, ADD}
