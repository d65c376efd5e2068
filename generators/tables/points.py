"""Coordinates: x and y, latitude and longitude, or WKT points."""

import re
from dataclasses import replace

import numpy as np

from generators.tables.numbers import read_numbers, require
from generators.tables.sheets import Column
from generators.tables.table import Table
from solvers.arrays import Floats
from solvers.errors import InputError
from solvers.geometry import Geometry

ROLES = {"degrees": ("longitude", "latitude"), "plane": ("x", "y"), "wkt": ("point",)}

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_WKT = re.compile(
    rf"(?:SRID=(\d+); ?)?POINT ?(?:Z|M|ZM)? ?\( *({_NUMBER}) +({_NUMBER})(?: +{_NUMBER}){{0,2}} *\)",
    re.IGNORECASE,
)
_GEOGRAPHIC_SRIDS = range(4000, 5000)
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([-+NSEW]?) ?{_PART} ?[°º]? ?"
    rf"(?:(?<=[°º ]){_PART} ?['\u2032’] ?(?:{_PART} ?(?:[\"″”]|''))?)? ?([NSEW]?)"
)


def read_geometry(sites: Table, clients: Table) -> Geometry:
    """Coordinates of one kind from both tables. The user's columns come first, then degrees."""
    tables = list(dict.fromkeys([sites, clients]))
    offers = [_offers(table) for table in tables]
    for table, offer in zip(tables, offers, strict=True):
        if not offer:
            raise table.missing(
                "pair of coordinates",
                "name them with --x-column and --y-column, --latitude-column and --longitude-column, or "
                "--point-column, or give distances with --costs",
            )
    shared = [kind for kind in offers[0] if kind in offers[-1]]
    kinds = [shared[0] if shared else next(iter(offer)) for offer in offers]
    columns = [offer[kind] for offer, kind in zip(offers, kinds, strict=True)]
    spherical = _is_spherical(kinds, columns)
    points = [_points(pair, spherical) for pair in columns]
    for table, pair in zip(tables, columns, strict=True):
        names = ROLES["degrees" if spherical else "plane"]
        for column, name in zip(pair, names if len(pair) == 2 else [" and ".join(names)], strict=True):
            table.use(column, name)
    return Geometry(points[0], points[-1], spherical)


def has_coordinates(table: Table) -> bool:
    return bool(_offers(table))


def _offers(table: Table) -> dict[str, list[Column]]:
    """The kinds of coordinates that the table has."""
    chosen = [kind for kind, roles in ROLES.items() if any(map(table.given, roles))]
    offers = {}
    for kind in chosen or ROLES:
        found = [table.find(role) for role in ROLES[kind]]
        if kind == "wkt" and not found[0]:
            found = [next((column for column in table.columns if _WKT.fullmatch(column.cells[0])), None)]
        if all(found):
            offers[kind] = [column for column in found if column]
    return offers


def _is_spherical(kinds: list[str], columns: list[list[Column]]) -> bool:
    stated = columns[0][0].sheet.reading.options.coordinates
    if "degrees" in kinds and (stated == "plane" or ("plane" in kinds and not stated)):
        sheet = columns[kinds.index("degrees")][0].sheet
        if stated:
            raise sheet.error("to read latitude and longitude as a plane, use --x-column and --y-column")
        other = columns[kinds.index("plane")][0].sheet
        raise InputError(
            f"{sheet.label} has latitude and longitude, but {other.label} has "
            "x and y: if x is longitude and y is latitude, say so with --coordinates degrees"
        )
    if stated or set(kinds) != {"wkt"}:
        return stated == "degrees" or "degrees" in kinds
    return _points_are_degrees([pair[0] for pair in columns])


def _points_are_degrees(columns: list[Column]) -> bool:
    """WKT need not say what its numbers are. An SRID settles it, and so do numbers unlike degrees."""
    each = [_wkt_points(column) for column in columns]
    srids = {int(m[1]) for column in columns for m in map(_WKT.fullmatch, column.cells) if m and m[1]}
    if len(srids) > 1:
        raise columns[-1].sheet.error(f"the points have different SRIDs {sorted(srids)}: convert them to one")
    if srids:
        return srids.pop() in _GEOGRAPHIC_SRIDS
    points = np.concatenate(each)
    degrees = bool(np.median(np.abs(points).max(axis=1)) <= 360 and (points != points.round()).any())
    if degrees:
        for column, own in zip(columns, each, strict=True):
            cause = "{} is not (longitude latitude): correct it, or use --coordinates plane"
            require(column, (np.abs(own[:, 0]) <= 180) & (np.abs(own[:, 1]) <= 90), cause)
    meaning, other = ("longitude and latitude", "plane") if degrees else ("x and y in a plane", "degrees")
    columns[0].sheet.note(f"the WKT points are taken as {meaning}; --coordinates {other} changes that")
    return degrees


def _points(columns: list[Column], spherical: bool) -> Floats:
    if len(columns) == 1:
        points = _wkt_points(columns[0])
    elif spherical:
        points = np.column_stack([_angles(columns[0], "EW"), _angles(columns[1], "NS")])
    else:
        points = np.column_stack([read_numbers(column) for column in columns])
    if spherical:
        swap = "correct it, or if the two are swapped, use --latitude-column and --longitude-column"
        require(columns[-1], np.abs(points[:, 1]) <= 90, "latitude {} is past 90 degrees: " + swap)
        within = (points[:, 0] >= -180) & (points[:, 0] <= 360)
        require(columns[0], within, "longitude {} is not from -180 to 360 degrees: correct it")
    return points


def _wkt_points(column: Column) -> Floats:
    points = np.empty((len(column.cells), 2))
    for at, cell in enumerate(column.cells):
        if not (match := _WKT.fullmatch(cell)):
            found = f"'{cell[:40]}' is not a point" if cell else "the cell is empty"
            raise column.error(at, f"{found}: write it like POINT (8.54 47.37)")
        points[at] = float(match[2]), float(match[3])
    return points


def _angles(column: Column, hemispheres: str) -> Floats:
    """Decimal degrees, or the likes of 47.4°N and 47°22'37"N."""
    written = {}
    for at, cell in enumerate(column.cells):
        if re.search("[°ºNSW]|^E|E$", cell) and (match := _ANGLE.fullmatch(cell)):
            side = match[1].lstrip("+") + match[5]
            degrees, minutes, seconds = (
                float((part or "0").replace(",", ".")) for part in match.group(2, 3, 4)
            )
            if side not in ("", "-", *hemispheres) or max(minutes, seconds) > 60:
                raise column.error(
                    at, f"'{cell}' is not an angle to the {' or '.join(hemispheres)}: correct it"
                )
            written[at] = (degrees + minutes / 60 + seconds / 3600) * (-1 if side in ("-", "S", "W") else 1)
    rest = replace(column, cells=["0" if at in written else cell for at, cell in enumerate(column.cells)])
    angles = read_numbers(rest, ungrouped=True)
    angles[list(written)] = list(written.values())
    return angles
