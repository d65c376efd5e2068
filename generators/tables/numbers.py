"""Numbers as people write them: either decimal mark, thousands separators, currency signs and units."""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from generators.tables.sheets import Column, Sheet, Stored, tidy
from solvers.arrays import Bools, Floats

_CURRENCY = (
    r"[A-Z]{0,2}\$|[£¥€¢₠-₿฿円元]|(?i:USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN"
    r"|ZAR|RUB|TRY|euros?|kr\.?|zł|Kč|Ft|S?Fr\.|Rs\.?)"
)
_DECORATED = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_CURRENCY})? ?(?P<digits>[-+]?[\d.,][\d.,'’ ]*?([eE][-+]?\d+)?)"
    rf"([.,]--?)? ?(?P<after>{_CURRENCY}|km|mi|miles|min|kg)?"
)


def _spelling(mark: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{group} '’]\d{{3}})+|[1-9]\d?({group}\d\d)+{group}\d{{3}}"  # or in lakhs
    return re.compile(rf"[-+]?((\d+|{grouped})({mark}\d*)?|{mark}\d+)([eE][-+]?\d+)?")


_SPELLINGS = {"point": _spelling(r"\.", ","), "comma": _spelling(",", r"\.")}
_TO_PYTHON = {"point": str.maketrans("", "", ", '’"), "comma": str.maketrans(",", ".", ". '’")}
_SIMPLE = re.compile(r"-?\d{1,30}([.,]\d+)?")
_OPEN_POINT = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")


class _Number(NamedTuple):
    """A cell's value under each decimal mark that it allows, and its currency or unit."""

    values: dict[str, float]
    unit: str = ""

    @property
    def is_open(self) -> bool:
        return len(set(self.values.values())) > 1


def is_number(cell: str) -> bool:
    return bool(_SIMPLE.fullmatch(cell) or _parse(cell).values)


def is_numeric(column: Column) -> bool:
    """Whether most of the first cells are numbers. The rest are then errors, not a reason to look away."""
    filled = [cell for cell in column.cells[:100] if cell]
    return sum(map(is_number, filled)) > len(filled) / 2


def read_numbers(
    column: Column, *, infinite: Collection[str] = (), ungrouped: bool = False, way_out: str = ""
) -> Floats:
    """The column's numbers. One decimal mark holds for all of it.

    Args:
        infinite: cells that stand for infinity, in lower case.
        ungrouped: the numbers are too small to have thousands, as degrees are.
        way_out: advice for a cell that is empty or no number.
    """
    cells = column.cells
    special = {cell for cell in set(cells) if cell.lower() in infinite} if infinite else set()
    ordinary = [cell for cell in cells if cell not in special] if special else cells
    values = _plain_numbers(ordinary)
    if values is None:
        written = {cell: _parse(cell) for cell in ordinary if not isinstance(cell, Stored)}
        _check_cells(column, written, way_out)
        mark = _decimal_mark(column, written, ungrouped)
        values = np.array([float(c) if isinstance(c, Stored) else written[c].values[mark] for c in ordinary])
    if not special:
        return values
    everything = np.full(len(cells), np.inf)
    everything[[cell not in special for cell in cells]] = values
    return everything


def require(column: Column, valid: Bools, cause: str) -> None:
    """Name the first cell that is not `valid`. In `cause`, {} is its text."""
    if not valid.all():
        at = int(valid.argmin())
        raise column.error(at, cause.format(column.cells[at]))


def _plain_numbers(cells: list[str]) -> Floats | None:
    """The quick way, for numbers as a program writes them, where some cell settles the decimal mark."""
    text = "".join(cells)
    if "," in text and "." not in text:
        cells, text = [cell.replace(",", ".") for cell in cells], text.replace(",", ".")
    try:
        values = np.array(cells, dtype=np.float64)
    except ValueError:
        return None
    settled = "." not in text or any(
        "." in cell and not (isinstance(cell, Stored) or _OPEN_POINT.fullmatch(cell)) for cell in cells
    )
    return values if settled and "_" not in text and np.isfinite(values).all() else None


@lru_cache(maxsize=4096)
def _parse(cell: str) -> _Number:
    match = len(cell) < 100 and _DECORATED.fullmatch(
        unicodedata.normalize("NFKC", tidy(cell)).replace("−", "-")
    )
    if not match or re.search("[²³¹⁰-₉]", cell):  # a footnote mark must not become a digit
        return _Number({})
    digits = match["sign"] + match["digits"].strip()
    values = {
        mark: float(digits.translate(_TO_PYTHON[mark]))
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(digits)
    }
    number = _Number(
        {} if np.inf in map(abs, values.values()) else values, match["before"] or match["after"] or ""
    )
    if number.is_open and match["before"] in ("$", "US$", "£", "¥") and "," in digits:
        del values["comma"]
    return number


def _check_cells(column: Column, written: dict[str, _Number], way_out: str) -> None:
    unit = ""
    for cell, number in written.items():
        if not cell:
            raise column.error_at(cell, f"the cell is empty: {way_out or 'fill it in, or remove the row'}")
        if not number.values:
            if cell.startswith("="):
                way_out = "if it is a formula, open and save the workbook so that it is calculated"
            raise column.error_at(cell, f"'{cell[:60]}' is not a number: {way_out or 'correct it'}")
        unit = unit or number.unit
        if number.unit.casefold() not in ("", unit.casefold()):
            raise column.error_at(cell, f"'{cell}' is not in {unit} like the cells before it: use one unit")


def _witnesses(written: dict[str, _Number]) -> dict[str, str]:
    """For each decimal mark, the first cell that can be read with no other."""
    found: dict[str, str] = {}
    for cell, number in written.items():
        if len(number.values) == 1:
            found.setdefault(next(iter(number.values)), cell)
    return found


def _decimal_mark(column: Column, written: dict[str, _Number], ungrouped: bool) -> str:
    """The column's own cells decide; then the user; then the rest of the sheet; or else nobody may."""
    witnesses = _witnesses(written)
    if len(witnesses) > 1:
        (first, earlier), (second, later) = witnesses.items()
        cause = f"'{later}' has a decimal {second}, but '{earlier}' has a decimal {first}: use one of them"
        raise column.error_at(later, cause)
    doubtful = [cell for cell, number in written.items() if number.is_open]
    if witnesses or not doubtful:
        return next(iter(witnesses), "point")
    cell, sheet = doubtful[0], column.sheet
    if ungrouped:
        mark = "point" if "." in cell else "comma"
        sheet.decimal_marks.add(mark)
        return mark
    if sheet.reading.options.decimal:
        return sheet.reading.options.decimal
    usual = "." in cell and sheet.delimiter != ";" and not _suggests_thousands(written, doubtful)
    if usual and sheet.delimiter == ",":
        return "point"
    elsewhere = _marks_in(sheet)
    values = written[cell].values
    if len(elsewhere) != 1 and not usual:
        cause = f"'{cell}' could be {values['point']:g} or {values['comma']:g}"
        raise column.error_at(cell, f"{cause}: say which with --decimal point or --decimal comma")
    mark = elsewhere.pop() if len(elsewhere) == 1 else "point"
    sheet.note(f"'{cell}' in {column.label} is read as {values[mark]:g}; --decimal changes that")
    return mark


def _suggests_thousands(written: dict[str, _Number], doubtful: list[str]) -> bool:
    """Money seldom has three decimals, and nobody writes 12.500 for 12.5 beside a bare 950."""
    if any(written[cell].unit or "," in cell for cell in doubtful):
        return True
    return len(doubtful) < len(written) and any(cell.endswith("0") for cell in doubtful)


def _marks_in(sheet: Sheet) -> set[str]:
    cells = (cell for row in sheet.rows[:1000] for cell in row if not isinstance(cell, Stored))
    return sheet.decimal_marks | set(_witnesses({cell: _parse(cell) for cell in cells}))
