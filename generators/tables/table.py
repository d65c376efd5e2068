"""Where the table is in a sheet, and which of its columns is which."""

import re
from dataclasses import dataclass, field, replace

from generators.tables.numbers import is_number, is_numeric
from generators.tables.options import flag
from generators.tables.sheets import Column, Sheet, listing, tidy
from generators.tables.vocabulary import LOOSE, is_total, is_unit, rank, roles_of, words
from solvers.errors import InputError

HEADER_SEARCH = 100  # rows

_SKIP = "none"


@dataclass(eq=False)
class Table:
    """Columns of equal length, and the use that has been found for some of them."""

    sheet: Sheet
    columns: list[Column]
    uses: dict[Column, str] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return len(self.columns[0].cells)

    def given(self, role: str) -> Column | None:
        """The column that the user's flag for `role` names, if this table has it."""
        for title in self.sheet.reading.options.titles(role):
            exact = [column for column in self.columns if column.title == title]
            found = exact or [column for column in self.columns if _same_title(column.title, title)]
            if len(found) > 1:
                raise self._choose(role, found)
            found = found or [c for c in self.columns if title.isdecimal() and c.position == int(title)]
            if found:
                return found[0]
        return None

    def find(self, role: str) -> Column | None:
        """The user's column for `role`, or else the one whose title fits best. A tie is an error."""
        if is_switched_off(self.sheet, role):
            return None
        if column := self.given(role):
            return column
        ranks = {column: rank(column.heading, role) for column in self.columns if column not in self.uses}
        usable = {
            column: place
            for column, place in ranks.items()
            if place is not None and any(column.cells) and (place < LOOSE or is_numeric(column))
        }
        best = [column for column, place in usable.items() if place == min(usable.values())]
        if any(column.cells != best[0].cells for column in best):
            raise self._choose(role, best)
        return best[0] if best else None

    def use(self, column: Column, purpose: str) -> Column:
        """Record what `column` is for, for the summary."""
        self.uses.setdefault(column, purpose)
        return column

    def summarise(self, contents: str) -> None:
        used = "".join(f"; {purpose} from {column.label}" for column, purpose in self.uses.items())
        unused = [column.label for column in self.columns if column not in self.uses]
        self.sheet.note(contents + used + (f"; not used: {listing(unused)}" if unused else ""))

    def missing(self, what: str, way_out: str) -> InputError:
        labels = listing([column.label for column in self.columns])
        return self.sheet.error(f"found no {what} among the columns ({labels}): {way_out}")

    def _choose(self, role: str, rivals: list[Column]) -> InputError:
        labels = " and ".join(f"{column.label} (column {column.position})" for column in rivals)
        way_out = f"choose one with {flag(role + '_column')}, by title or number"
        return self.sheet.error(f"{labels} could each be the {role.replace('_', ' ')}: {way_out}")


def is_switched_off(sheet: Sheet, role: str) -> bool:
    return _SKIP in map(str.lower, sheet.reading.options.titles(role))


def _same_title(one: str, other: str) -> bool:
    return tidy(one).casefold() == tidy(other).casefold()


def find_header(sheet: Sheet) -> int:
    """The index of the row with the most usual titles. Titles and parameters above it have fewer."""
    options = sheet.reading.options
    named = [options.texts(name) for name in vars(options) if name.endswith("_column")]
    wanted = {tidy(title).casefold() for titles in named for title in titles if not title.isdecimal()}
    rows = sheet.rows[:HEADER_SEARCH]
    filled = [sum(map(bool, row)) for row in rows]
    typical = sorted(filled)[len(filled) // 2]

    def score(at: int) -> tuple[bool, int, int]:
        cells = {tidy(cell) for cell in rows[at][:HEADER_SEARCH]}
        texts = [cell for cell in cells if not is_number(cell)]
        known = sum(bool(roles_of(cell)) or cell.casefold() in wanted for cell in texts)
        numbers = len(cells) - len(texts)
        return (
            2 * filled[at] > min(typical, 6),
            max(0, known - (numbers > 0)) + (known > 2),
            filled[at] * (not numbers),
        )

    return max(range(len(rows)), key=score)


def read_table(sheet: Sheet, header: int) -> Table:
    """The table under the row at index `header`. If that row is data, the columns have no titles."""
    top, *below = sheet.rows[header : header + 2]
    numbers = [is_number(cell) for cell in top]
    titled = any(words(cell)[-1:] in (("name",), ("id",)) for cell in top)  # as in "name,2023,2024"
    if any(numbers) and not titled and all(numbers == [is_number(cell) for cell in row] for row in below):
        return table_of(sheet, [""] * len(top), body_rows(sheet, header, header))
    body = body_rows(sheet, header, header + 1)
    table = table_of(sheet, top, body)
    units = dict(enumerate(below[0], 1)) if body.start > header + 1 else {}
    return Table(sheet, [replace(column, unit=units.get(column.position, "")) for column in table.columns])


def table_of(sheet: Sheet, titles: list[str], body: range) -> Table:
    titles = [tidy(title) for title in titles]
    rows = [sheet.rows[at] for at in body]
    numbers = [sheet.numbers[at] for at in body]
    if sheet.delimiter not in ("", ",") and all(len(row) == len(titles) + 1 and row[-1] for row in rows):
        titles.insert(0, "")  # R gives its row names no title
    if sheet.delimiter:
        _check_widths(sheet, titles, rows, numbers)
    titles += [""] * (max(map(len, rows)) - len(titles))

    def column(at: int, title: str) -> Column:
        cells = [row[at] if at < len(row) else "" for row in rows]
        label = f"'{title}'" if title else f"column {at + 1}"
        where = f"column {label}" if title else label
        return Column(sheet, title, label, cells, lambda index: f"row {numbers[index]}, {where}", at + 1)

    columns = (column(at, title) for at, title in enumerate(titles))
    return Table(sheet, [column for column in columns if column.title or any(column.cells)])


def body_rows(sheet: Sheet, top: int, start: int) -> range:
    """The rows of data from `start`, in a table that begins at `top`, without units, totals or notes."""
    rows, numbers, stop = sheet.rows, sheet.numbers, len(sheet.rows)
    skipped = [f"what is above row {numbers[top]}"] if top else []
    if start + 1 < stop and all(map(is_unit, rows[start])) and any(map(is_number, rows[start + 1])):
        skipped.append(f"the units in row {numbers[start]}")
        start += 1
    wide = start < stop and sum(map(bool, rows[start])) > 1
    while wide and stop - 1 > start and (kind := _footer(rows[stop - 1])):
        stop -= 1
        skipped.append(f"the {kind} in row {numbers[stop]}")
    if start == stop:
        raise sheet.error(f"there are no rows of data below the header in row {numbers[start - 1]}")
    if skipped:
        sheet.note(f"skipped {listing(skipped)}")
    return range(start, stop)


def _footer(row: list[str]) -> str | None:
    texts = [cell for cell in row if cell and not is_number(cell)]
    if len(texts) == 1 and is_total(texts[0]):
        return "totals"
    alone = len(texts) == sum(map(bool, row)) == 1
    return "note" if alone and re.search(r"^[#*(]|: |(\S+ ){4}", texts[0]) else None


def _check_widths(sheet: Sheet, titles: list[str], rows: list[list[str]], numbers: list[int]) -> None:
    """A cell beyond the titles means that a delimiter inside a value has shifted the ones after it."""
    width = len(titles)
    for row, number in zip(rows, numbers, strict=True):
        if len(row) > width and (any(row[width:]) or (row[width - 1] and not titles[-1])):
            raise sheet.error(
                f"row {number} has {len(row)} cells, but the header has {width}: put quotation marks round "
                f"values that contain {sheet.delimiter!r}, or name another separator with --delimiter"
            )
