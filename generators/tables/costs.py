"""A cost table, joined to the tables of sites and clients."""

from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np

from generators.files.request import counted
from generators.tables.keys import best_match, own_names, read_names, rows_of
from generators.tables.layouts import Axis, Layout
from generators.tables.long import is_long, read_long
from generators.tables.matrix import read_matrix
from generators.tables.numbers import is_numeric
from generators.tables.places import settle_missing
from generators.tables.sheets import Column, Sheet, listing
from generators.tables.table import Table, find_header, read_table
from generators.tables.vocabulary import SIDES, end_of, is_outlet, roles_of, side_of
from solvers.arrays import Floats, Ints
from solvers.limits import check_size

Tables = dict[str, Table | None]


@dataclass(frozen=True)
class Party:
    """The sites or the clients. `rows` has the one that each label on the axis stands for, or -1."""

    names: list[str]
    table: Table | None
    axis: Axis
    rows: Ints

    def per_name(self, column: Column) -> Column:
        """A column that runs along the axis, reduced to one cell for each name."""
        first: dict[int, int] = {}
        for at, row in enumerate(self.rows[: len(column.cells)].tolist()):
            earlier = first.setdefault(row, at)
            if row >= 0 and column.cells[earlier] != column.cells[at]:
                cause = f"'{self.names[row]}' has '{column.cells[earlier]}' in {column.place(earlier)}"
                raise column.error(at, f"{cause} and '{column.cells[at]}' here: make them agree")
        for row, name in enumerate(self.names):
            if row not in first:
                raise column.sheet.error(f"{column.label} has no value for '{name}': add a row for it")
        return column.select([first[row] for row in range(len(self.names))])


@dataclass(frozen=True)
class Costs:
    matrix: Floats  # clients x sites
    sites: Party
    clients: Party
    is_matrix: bool
    by_row: bool  # a matrix whose rows are the clients

    def summarise(self) -> None:
        table, sites, clients = self.sites.axis.extras, self.sites.names, self.clients.names
        sides = zip(SIDES, (sites, clients), strict=True)
        sizes = " and ".join(f"{counted(len(names), side)} ({listing(names, 3)})" for side, names in sides)
        if self.is_matrix:
            margins = [table, self.clients.axis.extras]
            uses = {column: use for margin in margins for column, use in margin.uses.items()}
            table = Table(table.sheet, [column for margin in margins for column in margin.columns], uses)
            table.summarise(f"a matrix of {sizes}, with a row for each {'client' if self.by_row else 'site'}")
        else:
            table.summarise(f"a long table of {sizes}")
        forbidden = self.matrix == np.inf
        if count := int(forbidden.sum()):
            client, site = divmod(int(forbidden.argmax()), len(sites))
            table.sheet.note(
                f"{count:,} of {forbidden.size:,} pairs have no cost and are forbidden links, such as "
                f"client '{clients[client]}' to site '{sites[site]}'"
            )


def read_costs(sheet: Sheet, tables: Tables) -> Costs:
    """A side that has no table of its own takes its names from the cost table."""
    header = find_header(sheet)
    layout = read_long(read_table(sheet, header)) if is_long(sheet, header) else read_matrix(sheet)
    layout = _outlets_as_clients(layout)
    site_axis, client_axis, in_doubt = _orient(layout, tables)
    is_matrix, by_row = layout.values.ndim == 2, client_axis is layout.axes[0]
    if not is_matrix:
        site_axis.extras.use(site_axis.labels, "sites")
        site_axis.extras.use(client_axis.labels, "clients")
    layout = settle_missing(client_axis, site_axis, layout.values if by_row else layout.values.T)
    client_axis, site_axis = layout.axes
    sites = _party(site_axis, "site", tables)
    clients = _party(client_axis, "client", tables)
    check_size(len(clients.names), len(sites.names))
    matrix = np.full((len(clients.names), len(sites.names)), np.inf)
    if is_matrix:
        values = layout.values[np.ix_(clients.rows >= 0, sites.rows >= 0)]
        matrix[np.ix_(clients.rows[clients.rows >= 0], sites.rows[sites.rows >= 0])] = values
    else:
        kept = np.flatnonzero((sites.rows >= 0) & (clients.rows >= 0))
        _check_pairs(sites, clients, kept)
        matrix[clients.rows[kept], sites.rows[kept]] = layout.values[kept]
    costs = Costs(matrix, sites, clients, is_matrix, by_row)
    if in_doubt:
        _settle(costs)
    return costs


def _outlets_as_clients(layout: Layout) -> Layout:
    """In a table of warehouses and stores, the stores are the clients."""
    wording = {axis: axis.labels.title or axis.labels.cells[0] for axis in layout.axes}
    outlets = [axis for axis in layout.axes if is_outlet(wording[axis])]
    if {side_of(wording[axis]) for axis in layout.axes if axis not in outlets} - {None} != {"site"}:
        return layout
    return replace(layout, axes=[replace(a, hint="client") if a in outlets else a for a in layout.axes])


def _orient(layout: Layout, tables: Tables) -> tuple[Axis, Axis, bool]:
    """The axes of sites and of clients, and whether another choice would fit as well.

    The user decides; then the names that the tables hold; then the wording.
    """
    merits = {(axis, side): _merit(axis, side, tables[side]) for axis in layout.axes for side in SIDES}

    def merit(pair: tuple[Axis, Axis]) -> list[float]:
        ends = {end_of(axis.labels.title) for axis in pair} == {"from", "to"}
        return [
            *(a + b for a, b in zip(merits[pair[0], "site"], merits[pair[1], "client"], strict=True)),
            ends,
        ]

    pairs = [(site, client) for client, site in permutations(layout.axes, 2)]
    pairs.sort(key=lambda pair: (merit(pair), end_of(pair[1].labels.title) == "from"), reverse=True)
    best = pairs[0]
    rivals = [pair for pair in pairs[1:] if merit(pair) == merit(best)]
    in_doubt = any(
        layout.values.ndim == 2 or _grouping(one) != _grouping(other)
        for pair in rivals
        for one, other in zip(pair, best, strict=True)
    )
    return *best, in_doubt


def _merit(axis: Axis, side: str, table: Table | None) -> tuple[float, ...]:
    def agrees(claim: str | None) -> int:
        return 0 if claim is None else 1 if claim == side else -1

    found = covered = 0.0
    if table and axis.by_position:
        found = covered = table.size == len(axis.labels.cells)
    elif table and (match := best_match(axis.labels, table, side)):
        found, covered = match.found, match.covered
    is_key = bool(roles_of(axis.labels.title) & {"name", "id", "from", "to"}) or not is_numeric(axis.labels)
    return agrees(axis.stated), found, agrees(axis.hint), covered, is_key


def _grouping(axis: Axis) -> list[int]:
    """The same for two columns that name the same things, such as an identifier and a name."""
    codes: dict[str, int] = {}
    return [codes.setdefault(name, len(codes)) for name in axis.labels.names]


def _settle(costs: Costs) -> None:
    """Between one set of places, a cost runs from the client to the site. Otherwise the user must say."""
    sites, clients, sheet = costs.sites, costs.clients, costs.sites.axis.labels.sheet
    if costs.is_matrix:
        taken, way_out = "the rows", "--matrix-rows clients or --matrix-rows sites"
    else:
        taken, way_out = clients.axis.labels.label, "--cost-site-column and --cost-client-column"
    if set(sites.names) == set(clients.names):
        row = {name: at for at, name in enumerate(clients.names)}
        square = costs.matrix[[row[name] for name in sites.names]]
        if np.array_equal(square, square.T):
            return
        if (sites.table and sites.table is clients.table) or not is_numeric(sites.axis.labels):
            sheet.note(f"costs differ by direction; {taken} are taken as the clients, unless {way_out} says")
            return
    shown = " and ".join(f"({listing(party.names, 3)})" for party in (clients, sites))
    raise sheet.error(f"cannot tell which of {shown} are the sites: say so with {way_out}")


def _party(axis: Axis, side: str, tables: Tables) -> Party:
    labels, table = axis.labels, tables[side]
    if "" in labels.names:
        raise labels.error(labels.names.index(""), f"the {side} is empty: fill it in, or remove the row")
    if table is None:
        table = _borrowed(axis, side, next(filter(None, tables.values()), None))
    if table is None:
        return Party(own_names(labels, side), None, axis, np.array(_grouping(axis)))
    if axis.by_position:
        if table.size != len(labels.cells):
            cause = f"the matrix has {len(labels.cells):,} unnamed {side}s, but {table.sheet.label}"
            raise labels.sheet.error(f"{cause} has {table.size:,}: add names to the matrix")
        labels.sheet.note(f"the {side}s have no names here, so they follow the order of {table.sheet.label}")
        return Party(read_names(table, side), table, axis, np.arange(table.size))
    match = best_match(labels, table, side)
    if match is None:
        raise labels.error(
            0,
            f"no column of {table.sheet.label} holds {side}s such as '{labels.cells[0]}': use the same names "
            f"in both, or name the columns with --{side}-column and --cost-{side}-column",
        )
    return Party(read_names(table, side, match.key), table, axis, rows_of(labels, match, side))


def _borrowed(axis: Axis, side: str, other: Table | None) -> Table | None:
    """The other side's table, if it lists exactly these names. Equal numbering alone may be chance."""
    match = best_match(axis.labels, other, side) if other and not axis.by_position else None
    if not (match and match.found == match.covered == 1):
        return None
    chance = is_numeric(match.key) and (axis.hint or side_of(match.key.title))
    return None if chance else other


def _check_pairs(sites: Party, clients: Party, kept: Ints) -> None:
    pairs = clients.rows[kept] * len(sites.names) + sites.rows[kept]
    _, first, inverse = np.unique(pairs, return_index=True, return_inverse=True)
    repeated = np.flatnonzero(first[inverse] != np.arange(len(pairs)))
    if repeated.size:
        at, earlier = int(kept[repeated[0]]), int(kept[first[inverse[repeated[0]]]])
        labels = clients.axis.labels
        pair = f"client '{labels.cells[at]}' with site '{sites.axis.labels.cells[at]}'"
        raise labels.error(at, f"{pair} is a duplicate of {labels.place(earlier)}: remove one")
