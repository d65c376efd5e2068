"""The order of arrival, from a column of ranks, dates or times."""

import re
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
from numpy.typing import ArrayLike, NDArray

from generators.tables.dates import MONTH_AND_NUMBER, WEEKDAY, read_moment
from generators.tables.numbers import is_number, read_numbers
from generators.tables.sheets import Column
from solvers.arrays import Ints

_Moments = NDArray[np.datetime64]

_PERIOD = re.compile(r"(day|week|month|year|period|step|round|wave|phase|t|#)[ _]?(\d+)", re.IGNORECASE)
_DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DAY_OF_WEEK = re.compile(rf"({'|'.join(_DAYS)})[a-z]*[.,]*( \d\d?(:[\d:]+|(:[\d:]+)? ?[ap]m))?")
_SURELY_DATES = re.compile(r"\d{7,8}|\d\d?\.(19|20)\d\d")  # numbers do not all fit these by chance
_PERHAPS_DATES = re.compile(r"\d\d?\.\d\d|\d{4}\.\d\d?")
_FEW_YEARS = 10
_MOST_OF_A_YEAR = 270  # days


class _Unreadable(Exception):
    """The first cell that is no date in the order that was tried."""

    def __init__(self, cell: str, cause: str) -> None:
        self.cell, self.cause = cell, cause


def arrival_order(column: Column) -> Ints:
    """The rows from earliest to latest; ties keep the table's order."""
    if "" in column.cells:
        raise column.error_at("", "the cell is empty: fill it in, or use --arrival-column none")
    kind, arrivals = _by_weekday(column) or _by_number(column) or _by_date(column)
    first, last = (column.cells[at] for at in arrivals[[0, -1]])
    column.sheet.note(f"{column.label} is read as {kind}: '{first}' arrives first and '{last}' last")
    return arrivals


def _by_weekday(column: Column) -> tuple[str, Ints] | None:
    """A week starts on Monday, unless the rows run in order from Sunday."""
    days = [_DAY_OF_WEEK.fullmatch(cell.lower()) for cell in column.cells]
    if not all(days):
        return None
    numbers = [(_DAYS.index(day[1]), day[2] or "") for day in days if day]
    from_sunday = [(number + 1) % 7 for number, _ in numbers]
    shift = from_sunday[0] == 0 and from_sunday == sorted(from_sunday)
    dated = [f"2001-01-0{(number + shift) % 7 + 1}{clock}" for number, clock in numbers]
    arrivals = _by_date(replace(column, cells=dated))[1]
    return f"days of one week from {'Sunday' if shift else 'Monday'}", arrivals


def _by_number(column: Column) -> tuple[str, Ints] | None:
    """None if the cells are dates, as some that look like numbers are: 25012024, 11.2023, 28.01."""
    cells, options = column.cells, column.sheet.reading.options
    periods = [_PERIOD.fullmatch(cell) for cell in cells]
    if all(periods) and len({period[1].lower() for period in periods if period}) == 1:
        return "ranks", _ascending([int(period[2]) for period in periods if period])
    if not is_number(cells[0]):
        return None
    told = bool(options.date_order or re.search("date|datum|fecha", column.title.lower()))
    sure = all(map(_SURELY_DATES.fullmatch, cells)) or (
        told and {*map(len, cells)} == {6} and cells[0].isdecimal()
    )
    perhaps = all(map(_PERHAPS_DATES.fullmatch, cells)) and (options.date_order or not options.decimal)
    readings = _readings(column)[0] if sure or perhaps else {}
    if readings and (sure or told):
        return None
    arrivals = _ascending(read_numbers(column))
    for order, moments in readings.items():
        if not np.array_equal(arrivals, _ascending(moments)):
            way_out = f"say which with --decimal point or --date-order {order}"
            raise column.error(0, f"'{cells[0]}' could be a number or a date: {way_out}")
    return "ranks", arrivals


def _by_date(column: Column) -> tuple[str, Ints]:
    """Whether 03/04 is in March is settled by the other dates, and matters only if it changes the order."""
    readings, faults = _readings(column)
    if not readings:
        last = max(faults, key=lambda fault: column.cells.index(fault.cell))
        raise column.error_at(last.cell, f"'{last.cell}' {last.cause}, or use --arrival-column none")
    (first, moments), *others = readings.items()
    arrivals = _ascending(moments)
    for other, rival in others:
        if not np.array_equal(arrivals, _ascending(rival)):
            at = int((moments != rival).argmax())
            dates = " or ".join(_spelt(column.cells[at], order) for order in (first, other))
            way_out = f"say which with --date-order {first} or --date-order {other}"
            raise column.error(at, f"'{column.cells[at]}' could be {dates}: {way_out}")
    has_year, has_month = read_moment(column.cells[0], first)[1]
    steps = np.diff(moments).astype("timedelta64[D]").astype(int)
    if not has_year and (steps < 0).sum() == 1 and steps.min() < -_MOST_OF_A_YEAR:
        at, way_out = (
            int(steps.argmin()) + 1,
            "add the years, or keep the rows' order with --arrival-column none",
        )
        raise column.error(at, f"'{column.cells[at]}' could be in the next year: {way_out}")
    dates = "months and years" if first == "my" else "dates" if has_year else "dates within one year"
    return dates if has_month else "days or times", arrivals


def _ascending(values: ArrayLike) -> Ints:
    return np.argsort(values, kind="stable")


def _spelt(cell: str, order: str) -> str:
    moment, (has_year, _) = read_moment(cell, order)
    return moment.strftime("%B %Y" if order == "my" else "%d %B %Y" if has_year else "%d %B")


def _readings(column: Column) -> tuple[dict[str, _Moments], list[_Unreadable]]:
    """The moments under each order that fits every cell, and why the others do not."""
    readings, faults = {}, []
    for order in _orders(column):
        try:
            readings[order] = np.array(_moments(column.cells, order), dtype="datetime64[us]")
        except _Unreadable as fault:
            faults.append(fault)
    return readings, faults


def _orders(column: Column) -> list[str]:
    """The orders of day, month and year that are in use with the column's punctuation."""
    stated = column.sheet.reading.options.date_order
    pairs = [MONTH_AND_NUMBER.fullmatch(cell) for cell in set(column.cells)]
    short = [pair for pair in pairs if pair] if all(pairs) else []
    years = {datetime.strptime(pair[3], "%y").year for pair in short}
    recent = bool(years) and max(years) - min(years) < _FEW_YEARS
    if short and not short[0][1].isdecimal():  # the 23 of Nov 23 is a day or a year
        marked = short[0][2] != " "  # Nov-23 is how spreadsheets show a month
        if stated:
            return ["my" if stated == "dmy" else stated]
        if marked and recent and len(years) == max(years) - min(years) + 1:
            return ["my"]
        return ["mdy", "my"] if marked or recent else ["mdy"]
    if stated:
        return [stated]
    if re.match(r"\d{6}|\d{4}\.\d\d?$", column.cells[0]):
        return ["ymd", "dmy", "mdy"]
    matches = (re.match(r"\d\d?([-/.]) ?\d", WEEKDAY.sub("", cell)) for cell in column.cells)
    marks = {match[1] for match in matches if match}
    orders = ["dmy"] if marks <= {"."} else ["dmy", "mdy", "ymd"] if "-" in marks else ["dmy", "mdy"]
    return [*orders, "my"] if recent and min(year % 100 for year in years) > 12 else orders


def _moments(cells: list[str], order: str) -> list[datetime]:
    parsed: dict[str, datetime] = {}
    shapes = set()
    for cell in dict.fromkeys(cells):
        try:
            moment, shape = read_moment(cell, order)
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
