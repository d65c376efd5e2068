"""The order of arrival, from a column of ranks, dates or times."""

import re
import warnings
from contextlib import suppress
from datetime import UTC, date, datetime

import numpy as np

from generators.tables.numbers import is_number, read_numbers
from generators.tables.sheets import Column, tidy
from solvers.arrays import Ints

_NUMERIC_DATE = re.compile(r"(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})(?!\d)[.,T]?(.*)")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:$|[T ])")
_DAY_AND_MONTH = re.compile(r"(\d\d?)[-/.](\d\d?)\.?( .*)?")
_CJK_DATE = re.compile(r"(\d{4}) ?[年년] ?(\d+) ?[月월] ?(\d+) ?[日일]")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* ", re.IGNORECASE)
_DEFAULTS = datetime(2000, 1, 1), datetime(2004, 3, 2)  # what a cell leaves out differs between the two

# Months in German, French, Spanish, Italian, Portuguese and Dutch that English does not cover.
_MONTHS = {
    "Jan": "januar|jänner|janv(ier)?|ene(ro)?|gen(naio)?|janeiro|januari",
    "Feb": "februar|févr(ier)?|febrero|febbraio|fev(ereiro)?|februari",
    "Mar": "märz?|mrz|mars|marzo|março|maart|mrt",
    "Apr": "avr(il)?|abr(il)?|aprile",
    "May": "mai|mayo|mag(gio)?|maio|mei",
    "Jun": "juni|juin|junio|giu(gno)?|junho",
    "Jul": "juli|juil(let)?|julio|lug(lio)?|julho",
    "Aug": "août|ago(sto)?|augustus",
    "Sep": "septembre|septiembre|set(tembre|embro)?",
    "Oct": "okt(ober)?|octobre|octubre|ott(obre)?|out(ubro)?",
    "Nov": "novembre|noviembre|novembro",
    "Dec": "dez(ember|embro)?|déc(embre)?|dic(iembre|embre)?",
    "": "de|uhr",
}
_FOREIGN = re.compile(
    "|".join(rf"\b(?P<_{name}>{forms})\b" for name, forms in _MONTHS.items()), re.IGNORECASE
)


class _Unreadable(Exception):
    """The first cell that is no date in the order that was tried."""

    def __init__(self, cell: str, cause: str) -> None:
        self.cell, self.cause = cell, cause


def arrival_order(column: Column) -> Ints:
    """The rows from earliest to latest; ties keep the table's order.

    Whether 03/04 is in March is settled by the other dates, and matters only if it changes the order.
    """
    if "" in column.cells:
        raise column.error_at("", "the cell is empty: fill it in, or use --arrival-column none")
    if is_number(column.cells[0]):
        return np.argsort(read_numbers(column), kind="stable")
    readings, faults = {}, []
    for order in _orders(column):
        try:
            readings[order] = np.array(_moments(column.cells, order), dtype="datetime64[us]")
        except _Unreadable as fault:
            faults.append(fault)
    if not readings:
        last = max(faults, key=lambda fault: column.cells.index(fault.cell))
        raise column.error_at(last.cell, f"'{last.cell}' {last.cause}, or use --arrival-column none")
    (first, moments), *others = readings.items()
    arrivals = np.argsort(moments, kind="stable")
    for other, rival in others:
        if not np.array_equal(arrivals, np.argsort(rival, kind="stable")):
            at = int((moments != rival).argmax())
            dates = " or ".join(f"{times[at].item():%d %B %Y}" for times in (moments, rival))
            way_out = f"say which with --date-order {first} or --date-order {other}"
            raise column.error(at, f"'{column.cells[at]}' could be {dates}: {way_out}")
    return arrivals


def _orders(column: Column) -> list[str]:
    """The orders of day, month and year that are in use with the column's punctuation."""
    if column.sheet.reading.options.date_order:
        return [column.sheet.reading.options.date_order]
    matches = (re.match(r"\d\d?([-/.]) ?\d", _WEEKDAY.sub("", cell)) for cell in column.cells)
    marks = {match[1] for match in matches if match}
    return ["dmy"] if marks <= {"."} else ["dmy", "mdy", "ymd"] if "-" in marks else ["dmy", "mdy"]


def _moments(cells: list[str], order: str) -> list[datetime]:
    parsed: dict[str, datetime] = {}
    shapes = set()
    for cell in dict.fromkeys(cells):
        try:
            moment, shape = _moment(cell, order)
            parsed[cell] = moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
        except (ValueError, OverflowError, Warning):
            raise _Unreadable(
                cell, "is not a date or time that fits the column: write it like 2024-03-31"
            ) from None
        shapes.add((*shape, moment.tzinfo is None))
        if len(shapes) > 1:
            raise _Unreadable(
                cell, f"and '{cells[0]}' do not both give a date, year or time zone: make them alike"
            )
    return [parsed[cell] for cell in cells]


def _moment(cell: str, order: str) -> tuple[datetime, tuple[bool, bool]]:
    """The moment, and whether the cell gives its year and its month."""
    if _ISO_DATE.match(cell):
        with suppress(ValueError):
            return datetime.fromisoformat(cell), (True, True)
    text = _CJK_DATE.sub(r"\1-\2-\3", _WEEKDAY.sub("", tidy(cell)))
    if match := _NUMERIC_DATE.match(text):
        order = "ymd" if len(match[1]) == 4 else order
        text = f"{_date(order, match.group(1, 3, 4))} {match[5].strip()}".strip()
        with suppress(ValueError):
            return datetime.fromisoformat(text), (True, True)
    elif match := _DAY_AND_MONTH.fullmatch(text):
        text = _date(order.replace("y", "") + "y", (match[1], match[2], "2000")) + (match[3] or "")
        return _moment(text, order)[0], (False, True)
    elif is_number(text):
        raise ValueError(text)
    return _spelt_out(text)


def _spelt_out(text: str) -> tuple[datetime, tuple[bool, bool]]:
    from dateutil.parser import parse

    text = _FOREIGN.sub(lambda month: str(month.lastgroup)[1:], text)
    text = re.sub(r"\b(?:UTC|GMT) ?(?=[-+]\d)", "", text)  # dateutil reads UTC+2 as two hours behind
    with warnings.catch_warnings(action="error"):  # an unknown time zone is only a warning
        one, other = (parse(text, default=default) for default in _DEFAULTS)
    return one, (one.year == other.year, one.month == other.month)


def _date(order: str, numbers: tuple[str, ...]) -> str:
    parts = dict(zip(order, numbers, strict=True))
    year = int(parts["y"]) if len(parts["y"]) > 2 else datetime.strptime(parts["y"], "%y").year
    return date(year, int(parts["m"]), int(parts["d"])).isoformat()
