"""From the tables of sites, clients and costs to an instance."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from generators.build import from_coordinates, from_distances
from generators.files.request import counted
from generators.tables.costs import Costs, Party, read_costs
from generators.tables.keys import read_names
from generators.tables.numbers import read_numbers, require
from generators.tables.options import flag
from generators.tables.points import ROLES, has_coordinates, read_geometry
from generators.tables.row_types import split_by_type
from generators.tables.sheets import Column, Sheet
from generators.tables.table import Table, is_switched_off
from generators.tables.times import arrival_order
from generators.tables.units import multiplied_out
from generators.tables.vocabulary import SIDES, rank
from solvers.arrays import Floats
from solvers.errors import InputError
from solvers.geometry import Geometry
from solvers.problem import Instance

_PURPOSES = {"opening_cost": "opening costs", "demand": "demand", "k": "k", "arrival": "arrival order"}


def assemble(
    sites: Table | None,
    clients: Table | None,
    cost_sheet: Sheet | None,
    name: str,
    k: int | None,
    opening_cost: float | None,
) -> Instance:
    """With a cost table, coordinates serve only for maps."""
    if sites and sites is clients:
        sites, clients = split_by_type(sites)
    elif table := sites or clients:
        options = table.sheet.reading.options
        if options.type_column or options.site_types or options.client_types:
            table.sheet.note("the flags for types were not used: they divide one table given for both sides")
    costs = read_costs(cost_sheet, {"site": sites, "client": clients}) if cost_sheet else None
    if costs:
        sites, clients = costs.sites.table, costs.clients.table
    site_side = _Side(sites, costs.sites if costs else None)
    client_side = _Side(clients, costs.clients if costs else None)
    _check_flags(site_side, client_side)
    if costs:
        geometry = _map(sites, clients)
        details = _details(site_side, client_side, k, opening_cost)
        details |= {"site_names": costs.sites.names, "place_names": costs.clients.names}
        _summarise(sites, clients, costs)
        return from_distances(costs.matrix, name=name, geometry=geometry, **details)
    sites, clients = site_side.tables[0], client_side.tables[0]
    geometry = read_geometry(sites, clients)
    details = _details(site_side, client_side, k, opening_cost)
    named = sites.given("site") or sites.given("client") if sites is clients else None
    for side, key, table in (("site", "site_names", sites), ("client", "place_names", clients)):
        details[key] = read_names(table, side, table.given(side) or named)
    _summarise(sites, clients, None)
    axes = "lonlat" if geometry.spherical else "xy"
    instance = from_coordinates(geometry.sites, geometry.places, name=name, axes=axes, **details)
    unit = "great-circle kilometre" if geometry.spherical else "unit of straight-line distance"
    sites.sheet.reading.notify(f"a link costs {details['cost_per_distance']:g} per {unit}")
    return instance


class _Side:
    """Where to look for what is known of the sites, or of the clients: their table, then the cost table."""

    def __init__(self, table: Table | None, party: Party | None) -> None:
        self._own, self._party = table, party
        self.tables = ([table] if table else []) + ([party.axis.extras] if party else [])
        self.sheet = self.tables[0].sheet

    def column(self, role: str) -> Column | None:
        """Demands beside the costs may be in them already, so the cost table's are used only on request."""
        if is_switched_off(self.sheet, role):
            return None
        asked = bool(self.sheet.reading.options.titles(role))
        for table in self.tables:
            column = table.given(role) if asked else table.find(role)
            if column is None:
                continue
            if table is self._own or self._party is None:
                return table.use(column, _PURPOSES[role])
            if asked or (role != "demand" and rank(column.title, role) == 0):
                return self._party.per_name(table.use(column, _PURPOSES[role]))
            if role == "demand":
                table.sheet.note(
                    f"{column.label} is not used, as the costs may include it; to multiply them by it, "
                    f"give --demand-column '{column.title}'"
                )
        return None


def _check_flags(sites: _Side, clients: _Side) -> None:
    """A column that the user named must exist, or the flag would do nothing."""
    both = sites.tables + clients.tables
    homes = {"site": sites.tables, "opening_cost": sites.tables}
    homes |= dict.fromkeys(("client", "demand", "k", "arrival"), clients.tables)
    homes |= {role: both for roles in ROLES.values() for role in roles}
    for role, tables in homes.items():
        titles = sites.sheet.reading.options.titles(role)
        if titles and not is_switched_off(sites.sheet, role) and not any(t.given(role) for t in tables):
            raise tables[0].missing(f"'{titles[0]}'", f"check {flag(role + '_column')}")


def _amounts(column: Column, role: str) -> Floats:
    values = read_numbers(column, way_out=f"give a number, or use {flag(role + '_column')} none")
    require(column, values >= 0, f"the {role.replace('_', ' ')} {{}} is negative: correct it")
    return values if role == "k" else multiplied_out(column, values)


def _opening_costs(sites: _Side, default: float | None) -> ArrayLike:
    column = sites.column("opening_cost")
    if column is None:
        if default is None:
            way_out = (
                "give one for every site with --opening-cost, or name a column with --opening-cost-column"
            )
            raise sites.sheet.error(f"there are no opening costs: {way_out}")
        sites.sheet.note(f"every site costs {default:g} to open")
        return default
    filled = [at for at, cell in enumerate(column.cells) if cell]
    missing = len(column.cells) - len(filled)
    if missing and default is None:
        raise column.error_at("", "the cell is empty: fill it in, or supply missing ones with --opening-cost")
    if missing:
        column.sheet.note(f"--opening-cost fills {counted(missing, 'empty cell')} of {column.label}")
    elif default is not None:
        column.sheet.note(
            f"--opening-cost was not used: {column.label} stands, unless --opening-cost-column is none"
        )
    costs = np.full(len(column.cells), default or 0.0, dtype=np.float64)
    costs[filled] = _amounts(column.select(filled), "opening_cost")
    return costs


def _details(sites: _Side, clients: _Side, k: int | None, opening_cost: float | None) -> dict[str, Any]:
    """The arguments that both builders take."""
    details: dict[str, Any] = {
        "opening_costs": _opening_costs(sites, opening_cost),
        "cost_per_distance": sites.sheet.reading.options.cost_per_distance,
        "k": 1 if k is None else k,
    }
    if column := clients.column("demand"):
        details["demand"] = _amounts(column, "demand")
    if column := clients.column("arrival"):
        details["arrivals"] = arrival_order(_with_time_of_day(column, clients.tables[0]))
    if k is None and (column := clients.column("k")):
        needs = _amounts(column, "k")
        require(
            column,
            (needs >= 1) & (needs < 2**31) & (needs == needs.round()),
            "k is {}: make it a whole number, 1 or more",
        )
        details["k"] = needs[details.get("arrivals", slice(None))]
    return details


def _with_time_of_day(dates: Column, table: Table) -> Column:
    """Dates joined to the times, where those have a column of their own."""
    for times in table.columns:
        is_clock = rank(times.title, "arrival") is not None and ":" in times.cells[0][:3]
        if is_clock and times not in table.uses and dates in table.uses and ":" not in "".join(dates.cells):
            table.use(times, "time of day")
            pairs = zip(dates.cells, times.cells, strict=True)
            return replace(dates, cells=[date and time and f"{date} {time}" for date, time in pairs])
    return dates


def _map(sites: Table | None, clients: Table | None) -> Geometry | None:
    """The answer does not depend on these coordinates, so a fault in them costs only the map."""
    if not (sites and clients):
        return None
    try:
        return read_geometry(sites, clients) if has_coordinates(sites) and has_coordinates(clients) else None
    except InputError as fault:
        sites.sheet.reading.notify(f"there will be no map: {fault}")
        return None


def _summarise(sites: Table | None, clients: Table | None, costs: Costs | None) -> None:
    if sites and sites is clients:
        sites.summarise(f"{counted(sites.size, 'place')}, each a site and a client")
    else:
        for side, table in zip(SIDES, (sites, clients), strict=True):
            if table:
                table.summarise(counted(table.size, side))
    if costs:
        costs.summarise()
