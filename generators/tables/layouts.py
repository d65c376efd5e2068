"""What the two layouts of a cost table, long and matrix, have in common."""

from dataclasses import dataclass

from generators.tables.numbers import read_numbers, require
from generators.tables.sheets import Column, Sheet
from generators.tables.table import Table
from solvers.arrays import Floats

_FORBIDDEN = ("inf", "+inf", "infinity", "∞", "forbidden")


@dataclass(frozen=True, eq=False)
class Axis:
    """Labels that may be the sites or the clients, with other columns that run alongside them."""

    labels: Column
    extras: Table
    hint: str | None = None  # the side that the wording suggests
    stated: str | None = None  # the side that the user gave
    by_position: bool = False  # the file has no labels, so these are numbers from 1


@dataclass(frozen=True)
class Layout:
    """A matrix has two axes and `values` in two dimensions, NaN where empty. A long table has one a row."""

    axes: list[Axis]
    values: Floats


def forbidden_marks(sheet: Sheet) -> set[str]:
    return {*_FORBIDDEN, *(text.strip().lower() for text in sheet.reading.options.texts("forbidden"))}


def read_cost_cells(cells: Column, blank_forbids: bool) -> Floats:
    marks = forbidden_marks(cells.sheet) | ({""} if blank_forbids else set())
    way_out = "correct it; for a forbidden link write inf, or say what marks one with --forbidden"
    values = read_numbers(cells, infinite=marks, way_out=way_out)
    require(cells, values >= 0, "the cost {} is negative: correct it")
    return values
