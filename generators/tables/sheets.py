"""A grid of cells, as it comes out of a text file or a workbook, and a column of it."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

from generators.tables.options import TableOptions
from solvers.errors import InputError

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\u200b\u2060\ufeff]")


class Stored(str):
    """A cell that a workbook stores as a number, so that its decimal point is beyond doubt."""

    __slots__ = ()


@dataclass(frozen=True)
class Reading:
    """The user's options, and where notices go."""

    options: TableOptions
    notify: Callable[[str], None]


@dataclass(eq=False)
class Sheet:
    """The rows that are not blank, with trimmed cells, and the number that the user sees beside each."""

    label: str  # what messages call it
    reading: Reading
    delimiter: str = ""  # none, in a workbook
    rows: list[list[str]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    decimal_marks: set[str] = field(default_factory=set)  # those that columns of degrees have shown

    def add(self, number: int, cells: list[str]) -> None:
        if any(cells):
            self.rows.append(cells)
            self.numbers.append(number)

    def note(self, notice: str) -> None:
        self.reading.notify(f"{self.label}: {notice}")

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.label}: {cause}")


@dataclass(frozen=True, eq=False)
class Column:
    """Cells that belong together. `place` says where the cell at an index is: "row 4, column 'lat'"."""

    sheet: Sheet
    title: str
    label: str  # what messages call it
    cells: list[str]
    place: Callable[[int], str]
    position: int = 0  # in its sheet, from 1
    unit: str = ""  # from a row of units below the titles

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    def error(self, index: int, cause: str) -> InputError:
        return InputError(f"{self.sheet.label}, {self.place(index)}: {cause}")

    def error_at(self, cell: str, cause: str) -> InputError:
        """The error for the first cell that holds `cell`."""
        return self.error(self.cells.index(cell), cause)

    def select(self, indices: list[int]) -> "Column":
        cells = [self.cells[index] for index in indices]
        return replace(self, cells=cells, place=lambda at: self.place(indices[at]))

    @cached_property
    def names(self) -> list[str]:
        """The cells as names: on one line, and with accents stored one way."""
        tidied = {cell: tidy(cell) for cell in set(self.cells)}
        return [tidied[cell] for cell in self.cells]

    def is_key(self) -> bool:
        return len(set(self.names) - {""}) == len(self.cells)

    def keys(self, way_out: str) -> list[str]:
        """The names, which must be filled in and distinct."""
        seen: dict[str, int] = {}
        for at, name in enumerate(self.names):
            if not name:
                raise self.error(at, f"the name is empty: fill it in{way_out}")
            if seen.setdefault(name, at) != at:
                cause = f"'{name}' is a duplicate of {self.place(seen[name])}: rename or remove one"
                raise self.error(at, cause + way_out)
        return list(seen)


def tidy(cell: str) -> str:
    if cell.isascii() and cell.isalnum():
        return cell
    if cell.startswith('="') and cell.endswith('"'):  # how exports keep Excel from dropping leading zeros
        cell = cell[2:-1]
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).split())


def listing(labels: list[str], most: int = 12) -> str:
    """A list for a message, cut short if it is long."""
    return ", ".join(labels[:most]) + (f" and {len(labels) - most:,} more" if len(labels) > most else "")
