"""One table in which a column says of each row whether it is a site or a client."""

from generators.tables.sheets import Column, listing
from generators.tables.table import Table, is_switched_off
from generators.tables.vocabulary import SIDES, is_outlet, side_of, words

_TITLES = {"type", "kind", "role", "category", "class", "typ", "art", "tipo"}
_YES, _NO = {"yes", "y", "true", "1", "x", "ja"}, {"no", "n", "false", "0", "", "nein"}

_Types = tuple[list[str], list[str]]  # the values that mark sites, and those that mark clients


def split_by_type(table: Table) -> tuple[Table, Table]:
    """The sites and the clients. Without such a column, every row is both."""
    options = table.sheet.reading.options
    if is_switched_off(table.sheet, "type"):
        return table, table
    given = table.given("type")
    stated = options.texts("site_types"), options.texts("client_types")
    for column in [given] if given else [] if options.type_column else table.columns:
        types = _stated(column, *stated) if any(stated) else _ticked(column) or _worded(column, bool(given))
        if types:
            shown = [listing([f"'{value}'" for value in values]) for values in types]
            table.sheet.note(f"by {column.label}, the sites are {shown[0]} and the clients are {shown[1]}")
            others = [other for other in table.columns if other is not column]
            rows = ([at for at, cell in enumerate(column.cells) if cell in values] for values in types)
            sites, clients = (Table(table.sheet, [c.select(part) for c in others]) for part in rows)
            return sites, clients
    if options.type_column or any(stated):
        raise table.missing("column with both types", "check --type-column, --site-types and --client-types")
    return table, table


def _stated(column: Column, sites: tuple[str, ...], clients: tuple[str, ...]) -> _Types | None:
    """The user's types, if the column has them all. A side that is not given takes the other values."""
    values = list(dict.fromkeys(column.cells))
    wanted = [{text.strip().casefold() for text in texts} for texts in (sites, clients)]
    if not wanted[0] | wanted[1] <= {value.casefold() for value in values}:
        return None
    one, other = (
        [value for value in values if (value.casefold() in own if own else value.casefold() not in rest)]
        for own, rest in (wanted, wanted[::-1])
    )
    return (one, other) if one and other else None


def _ticked(column: Column) -> _Types | None:
    """Yes or no under "is depot". Under "candidate", a place that may be a site is still a client."""
    title, values = words(column.title), list(dict.fromkeys(column.cells))
    if side_of(column.title) != "site" or not (title[0] == "is" or "candidate" in title):
        return None
    yes, no = ([value for value in values if value.lower() in marks] for marks in (_YES, _NO))
    if not (yes and no) or len(yes + no) < len(values):
        return None
    return yes, values if "candidate" in title else no


def _worded(column: Column, given: bool) -> _Types | None:
    """Values such as "Depot" and "Customer". Beside a site, the user must place an unknown value."""
    if not (given or _TITLES.intersection(words(column.title)[-1:] + words(column.title)[:1])):
        return None
    sides = {value: "outlet" if is_outlet(value) else side_of(value) for value in dict.fromkeys(column.cells)}
    found = set(sides.values())
    if len(found) == 2 and "outlet" in found and None not in found:
        spare = "client" if "site" in found else "site"
        sides = {value: spare if side == "outlet" else side for value, side in sides.items()}
    if set(sides.values()) == set(SIDES):
        sites, clients = ([value for value in sides if sides[value] == side] for side in SIDES)
        return sites, clients
    if given or (len(found) > 1 and ("site" in found or {"outlet", "client"} <= found)):
        value = next((value for value in sides if sides[value] not in SIDES), column.cells[0])
        raise column.error_at(
            value,
            f"is '{value}' a site or a client? List the sites among {listing([repr(v) for v in sides])} with "
            "--site-types, or make every row both with --type-column none",
        )
    return None
