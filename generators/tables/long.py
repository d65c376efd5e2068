"""A cost table with a row for each link: a site, a client and a cost."""

from generators.tables.layouts import Axis, Layout, forbidden_marks, read_cost_cells
from generators.tables.numbers import is_number, is_numeric
from generators.tables.sheets import Column, Sheet
from generators.tables.table import HEADER_SEARCH, Table
from generators.tables.units import multiplied_out
from generators.tables.vocabulary import SIDES, end_of, rank, roles_of, side_of, side_of_labels


def is_long(sheet: Sheet, header: int) -> bool:
    """A long table has a title for its costs or its two keys, or else keys that repeat."""
    options = sheet.reading.options
    if options.cost_column or options.cost_site_column or options.cost_client_column:
        return True
    titles = [title for title in sheet.rows[header] if title]
    if options.matrix_rows or not 3 <= len(titles) <= HEADER_SEARCH:
        return False
    marks = forbidden_marks(sheet)
    rows = sheet.rows[header + 1 : header + HEADER_SEARCH]
    columns = [[row[at] for row in rows if any(row[at : at + 1])] for at in range(len(sheet.rows[header]))]
    columns = [cells for cells in columns if cells]
    keys = [title for title in titles if roles_of(title) & {"name", "id", "from", "to"}]
    has_cost = any(rank(title, "cost") is not None for title in titles)
    names = columns[1:2] if rank(titles[0], "cost") is not None and keys else columns[:1]
    repeats = any(len(set(cells)) < len(cells) for cells in names)
    two_ends = {side_of(title) or end_of(title) for title in keys} in (set(SIDES), {"from", "to"})
    numeric = [any(is_number(cell) or cell.lower() in marks for cell in cells) for cells in columns]
    if numeric.count(False) > 1 and (has_cost or sum(numeric) == 1 or repeats):
        return True
    if all(len(title) == 1 for title in titles[1:]):  # sites named A to J
        return len(titles) == 3 and two_ends
    return (len(keys) > 1 and (has_cost or two_ends)) or (has_cost and repeats)


def read_long(table: Table) -> Layout:
    stated = {table.given(f"cost_{side}"): side for side in SIDES}
    for side in SIDES:
        if table.sheet.reading.options.titles(f"cost_{side}") and side not in stated.values():
            raise table.missing(f"column for --cost-{side}-column", "check the title")
    costs = table.use(_cost_column(table), "costs")
    others = [column for column in table.columns if column is not costs and any(column.cells)]
    keys = [column for column in others if column in stated or not _is_amount(column)]
    if len(keys) < 2:
        raise table.missing("pair of names", "name them with --cost-site-column and --cost-client-column")
    axes = [
        Axis(key, table, side_of(key.title) or side_of_labels(key.cells), stated.get(key)) for key in keys
    ]
    return Layout(axes, multiplied_out(costs, read_cost_cells(costs, blank_forbids=False)))


def _cost_column(table: Table) -> Column:
    if column := table.find("cost"):
        if table.given("cost") or not table.sheet.reading.options.cost_column:
            return column
    elif not table.sheet.reading.options.cost_column:
        rest = [c for c in table.columns if not roles_of(c.title) and is_numeric(c)]
        rest = [column for column in rest if column.title] or rest
        if len(rest) == 1:
            return rest[0]
    raise table.missing("column of costs", "name it with --cost-column")


def _is_amount(column: Column) -> bool:
    """Whether the column holds quantities, or only counts the rows."""
    roles = roles_of(column.title)
    if not is_numeric(column) or roles & {"name", "id"}:
        return False
    return bool(roles - {"from", "to"}) or (not column.title and column.is_key())
