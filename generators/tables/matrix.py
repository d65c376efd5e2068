"""A cost matrix, with or without names across the top and down the side."""

import re
from dataclasses import replace

import numpy as np

from generators.tables.layouts import Axis, Layout, forbidden_marks, read_cost_cells
from generators.tables.numbers import is_number, is_numeric
from generators.tables.sheets import Column, Sheet, listing
from generators.tables.table import HEADER_SEARCH, Table, body_rows, table_of
from generators.tables.vocabulary import is_total, rank, roles_of, side_of, side_of_labels, words
from solvers.arrays import Floats
from solvers.limits import check_size

_MARGINS = {"opening_cost": "site", "demand": "client", "k": "client", "arrival": "client"}
_FACT = re.compile("x|y|lat|latitude|lon|lng|long|longitude|k|arrival|population|pop|weight|min|max")


def read_matrix(sheet: Sheet) -> Layout:
    """A row or column of opening costs or demands, as textbooks print them, is set apart from the costs."""
    top = _top_row(sheet)
    titled = _is_titles(sheet, top)
    body = body_rows(sheet, top, top + titled)
    table = table_of(sheet, sheet.rows[top] if titled else [""] * len(sheet.rows[top]), body)
    _check_complete(sheet, body, table.columns[-1].position)
    names, columns = _names_and_numbers(table, titled)
    facts = _facts(columns, names)
    beside = [column for column in columns if column in facts or _margin_side(sheet, column.title)]
    columns = [column for column in columns if column not in beside]
    lines = enumerate(names.cells if names else [])
    below = {at: name for at, name in lines if _margin_side(sheet, name) or is_total(name)}
    kept = [at for at in range(table.size) if at not in below]
    if not (columns and kept):
        raise table.missing("costs", "give a matrix, or columns of site, client and cost")
    check_size(len(kept), len(columns))

    def row(title: str, cells: list[str], at: int) -> Column:
        label = f"row {sheet.numbers[at]}"
        return Column(sheet, title, label, cells, lambda i: f"{label}, column {columns[i].position}")

    down = _axis(
        names.select(kept) if names else _numbered(columns[0], len(kept)),
        [column.select(kept) for column in beside],
        by_position=not names,
    )
    titles = row("", [column.title for column in columns], top)
    across = _axis(
        titles if titled else _numbered(titles, len(columns)),
        [row(name, [column.cells[at] for column in columns], body[at]) for at, name in below.items()],
        by_position=not titled,
    )
    width = len(columns)
    cells = [column.cells[at] for at in kept for column in columns]
    flat = Column(sheet, "", "the matrix", cells, lambda at: columns[at % width].place(kept[at // width]))
    down = replace(down, stated=sheet.reading.options.matrix_rows.removesuffix("s") or None)
    return Layout([down, across], _values(flat, down, across))


def _top_row(sheet: Sheet) -> int:
    """The first row that is full across the matrix. Titles and parameters above it are shorter."""
    rows = sheet.rows[:HEADER_SEARCH]
    filled = [[at for at, cell in enumerate(row) if cell] for row in rows]
    lower = filled[len(filled) // 2 :]
    first, last = min(cells[0] for cells in lower), max(cells[-1] for cells in lower)
    full = (at for at, row in enumerate(rows) if len(row) > last and all(row[first + 1 : last + 1]))
    return next(full, 0)


def _is_titles(sheet: Sheet, top: int) -> bool:
    """Numbers can be names too: after a corner that is none, or counting 0, 1, 2 as a data frame's do."""
    row, marks = sheet.rows[top], forbidden_marks(sheet)
    first = min(next(at for at, cell in enumerate(r) if cell) for r in sheet.rows[top : top + HEADER_SEARCH])
    corner, *rest = row[first:]
    if not all(is_number(cell) or cell.lower() in marks for cell in rest if cell):
        return True
    if not is_number(corner) and corner.lower() not in marks:
        return _is_corner(corner) or not _is_named_row(sheet, top, first)
    counting = any(row == [str(at + start) for at in range(len(row))] for start in (0, 1))
    return counting and len(row) > 2 and len(sheet.rows) - top != len(row)


def _is_corner(title: str) -> bool:
    """Whether `title` is what people write where the two lines of names meet."""
    usual = roles_of(title) & {"name", "id", "from", "to", "cost"}
    return not title or bool(usual) or "\\" in title


def _is_named_row(sheet: Sheet, top: int, first: int) -> bool:
    """Whether the top row is a name and its costs: they are unlike keys, or it is like the name below."""
    name, *numbers = sheet.rows[top][first:]
    below = [row[first] for row in sheet.rows[top + 1 : top + 2] if len(row) > first]
    like_keys = all(re.fullmatch(r"\d+|0\d.*", cell) for cell in numbers) and len(set(numbers)) == len(
        numbers
    )
    return not like_keys or _shape(name) in map(_shape, below)


def _shape(name: str) -> str:
    return re.sub(r"\d+|\b\w$", "#", name)


def _names_and_numbers(table: Table, titled: bool) -> tuple[Column | None, list[Column]]:
    """The column of names, if any, and the columns of numbers. Remarks, totals and an index are dropped."""
    marks = forbidden_marks(table.sheet)
    texts = [
        column
        for column in table.columns
        if any(column.cells) and not any(is_number(cell) or cell.lower() in marks for cell in column.cells)
    ]
    numbers = [column for column in table.columns if column not in texts]
    keys = [column for column in texts if column.is_key() or column is table.columns[0]]
    first = table.columns[0]
    if first in numbers and _holds_names(table.columns, titled):
        numbers.remove(first)
        keys.insert(len(keys) if not first.title else 0, first)
    names = min(keys, key=lambda key: not roles_of(key.title) & {"name", "id"}, default=None)
    numbers = [column for column in numbers if not is_total(column.title)]
    if unused := [column.label for column in table.columns if column is not names and column not in numbers]:
        table.sheet.note(f"not used: {listing(unused)}")
    return names, numbers


def _holds_names(columns: list[Column], titled: bool) -> bool:
    """A first column with numbers is costs if its title is like the others, or if they could not be names."""
    first = columns[0]
    if not titled or (len(columns) > 1 and first.title and _shape(first.title) == _shape(columns[1].title)):
        return False
    if _is_corner(first.title) or not is_numeric(first):
        return True
    if first.is_key() and all(map(str.isdecimal, first.cells)) and all(map(is_numeric, columns[1:])):
        first.sheet.note(f"the first column, {first.label}, is taken as names, not as costs")
        return True
    return False


def _facts(columns: list[Column], names: Column | None) -> list[Column]:
    """Columns that describe the rows, such as their coordinates, unless they could be places themselves."""
    places = set(names.cells if names else ())
    facts = [c for c in columns if _FACT.fullmatch(" ".join(words(c.title))) and c.title not in places]
    others = [column for column in columns if column not in facts]
    lettered = {column.title.isupper() for column in others if len(column.title) == 1}  # as in I, J, K

    def is_fact(column: Column) -> bool:
        if words(column.title) in (("min",), ("max",)):  # also people's names
            return all(any(c.cells[at] == cell for c in others) for at, cell in enumerate(column.cells))
        return len(column.title) > 1 or column.title.isupper() not in lettered

    return list(filter(is_fact, facts)) if others else []


def _margin_side(sheet: Sheet, title: str) -> str | None:
    """The side that a row or column describes, if it holds something other than connection costs."""
    for role, side in _MARGINS.items():
        named = title.casefold() in map(str.casefold, sheet.reading.options.titles(role))
        if title and (named or (role in ("opening_cost", "demand") and rank(title, role) == 0)):
            return side
    return "site" if words(title) in (("capacity",), ("supply",), ("cost",)) else None


def _numbered(like: Column, count: int) -> Column:
    return replace(like, title="", cells=[str(number) for number in range(1, count + 1)])


def _axis(labels: Column, margins: list[Column], by_position: bool) -> Axis:
    sheet = labels.sheet
    labels.keys("; for a table with a row for each link, use --cost-column")
    corner = re.split(r"[\\/]", labels.title)[0]  # in "client \ site", the first is what the rows are
    hints = [*(_margin_side(sheet, margin.title) for margin in margins), side_of_labels(labels.cells)]
    hint = next(filter(None, [*hints, side_of(corner)]), None)
    return Axis(labels, Table(sheet, margins), hint, by_position=by_position)


def _check_complete(sheet: Sheet, body: range, width: int) -> None:
    """In a text file a short row has lost cells, and which ones is anybody's guess."""
    lengths = [len(sheet.rows[at]) for at in body]
    if len(body) > 2 and lengths == list(range(lengths[0], lengths[0] + len(body))):
        return  # the lower half of a chart
    for at in body if sheet.delimiter else ():
        if len(sheet.rows[at]) < width:
            cause = f"row {sheet.numbers[at]} has {len(sheet.rows[at])} cells, not {width}"
            raise sheet.error(f"{cause}: is the file truncated? Write inf for a forbidden link")


def _values(flat: Column, down: Axis, across: Axis) -> Floats:
    """NaN for a missing pair: an empty cell, or a dash from a place to itself."""
    columns = {name: at for at, name in enumerate(across.labels.names)}
    dashes = {"-", "\u2013", "—", "x"} - forbidden_marks(flat.sheet)
    cells = list(flat.cells)
    for row, name in enumerate(down.labels.names):
        if name in columns and cells[at := row * len(columns) + columns[name]].lower() in dashes:
            cells[at] = ""
    values = read_cost_cells(replace(flat, cells=cells), blank_forbids=True)
    if "" in cells:
        flat.sheet.note(f"empty cells, the first at {flat.place(cells.index(''))}, are missing pairs")
        values[[not cell for cell in cells]] = np.nan
    return values.reshape(-1, len(columns))
