"""TSPLIB files. Every point is a site and a client, at the whole-number distances that TSPLIB defines."""

import re
from collections.abc import Callable

import numpy as np

from generators.build import from_distances
from generators.files.numbers import Numbers
from generators.files.request import Request
from solvers.arrays import Floats, freeze, row_blocks
from solvers.errors import InputError, unknown_name
from solvers.geometry import Geometry
from solvers.limits import check_size
from solvers.problem import Instance

OPENING = re.compile(r"\s*(NAME|TYPE|COMMENT|DIMENSION|EDGE_WEIGHT_\w+)[ \t]*:", re.IGNORECASE)

_KEYWORD = re.compile(r"^[ \t]*(?:(\w+_SECTION\b|EOF\b)[ \t]*:?|([A-Z_]+)[ \t]*:(.*))", re.I | re.M)

# Each layout as the columns that row i of n lists. A triangle by columns is the other one by rows.
_LAYOUTS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda i, n: range(n),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda i, n: range(i + 1, n)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda i, n: range(i)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda i, n: range(i, n)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda i, n: range(i + 1)),
}
_NORMS = {"EUC": "euclidean", "MAN": "cityblock", "MAX": "chebyshev", "CEIL": "euclidean"}
_TYPES = ("EUC_2D", "EUC_3D", "MAN_2D", "MAN_3D", "MAX_2D", "MAX_3D", "CEIL_2D", "ATT", "GEO", "EXPLICIT")

# TSPLIB's own constants, on which its published values depend.
_PI = 3.141592
_EARTH_RADIUS_KM = 6378.388


def read_tsplib(text: str, request: Request) -> Instance:
    """`KEY: value` lines, then sections of numbers."""
    file = _File(text)
    if (problem := file.keys.get("TYPE", "TSP")) not in ("TSP", "ATSP", "CVRP"):
        raise InputError(f"TYPE is {problem}, and only TSP, ATSP and CVRP files hold plain distances")
    dimension = file.key("DIMENSION")
    if not re.fullmatch(r"0*[1-9]\d{0,30}", dimension):
        raise InputError(f"DIMENSION must be a whole number of at least 1, not {dimension}")
    n = int(dimension)
    check_size(n, n)
    rule = file.key("EDGE_WEIGHT_TYPE", _TYPES)
    opening_cost = request.opening_costs_or()
    if rule == "EXPLICIT":
        lengths, known = _listed_lengths(file, n, request), None
        drawn = [name for name in ("DISPLAY_DATA_SECTION", "NODE_COORD_SECTION") if name in file.sections]
        points = _points(file.section(drawn[0]), n, 2) if drawn else None
    else:
        points = _points(file.section("NODE_COORD_SECTION"), n, 3 if rule.endswith("3D") else 2)
        if rule == "GEO":
            points = _degrees(points)
        lengths = _computed_lengths(points, rule)
        known = f"TSPLIB {rule} distances, up to their rounding", lengths
    if "DEMAND_SECTION" in file.sections:
        request.notices.append("the vehicle-routing demands are not used")
    mapped = None if points is None else freeze(points[:, :2].copy())
    geometry = None if mapped is None else Geometry(mapped, mapped, spherical=rule == "GEO")
    details = request.numbering(n, n)
    return from_distances(lengths, opening_cost, request.k_or(), known=known, geometry=geometry, **details)


class _File:
    """The keys and sections of a file, up to EOF if it has one."""

    def __init__(self, text: str) -> None:
        self.keys: dict[str, str] = {}
        self.sections: dict[str, tuple[str, int]] = {}
        self.last_line = text.rstrip().count("\n") + 1
        found = list(_KEYWORD.finditer(text))
        line, counted = 1, 0
        for match, following in zip(found, [*found[1:], None], strict=False):
            name = (match[1] or match[2]).upper()
            line, counted = line + text.count("\n", counted, match.start()), match.start()
            if name == "EOF":
                break
            if name != "COMMENT" and (name in self.keys or name in self.sections):
                raise InputError(f"line {line}: {name} appears twice")
            if match[1]:
                self.sections[name] = text[match.end() : following.start() if following else None], line
            else:
                self.keys[name] = (match[3].upper().split() or ["empty"])[0]

    def key(self, name: str, choices: tuple[str, ...] = ()) -> str:
        if name not in self.keys:
            raise self._missing(name)
        if choices and self.keys[name] not in choices:
            raise unknown_name(name, self.keys[name], choices)
        return self.keys[name]

    def section(self, name: str) -> Numbers:
        if name not in self.sections:
            raise self._missing(name)
        return Numbers(*self.sections[name])

    def _missing(self, name: str) -> InputError:
        return InputError(f"line {self.last_line}: the file is truncated or incomplete: it has no {name}")


def _points(numbers: Numbers, n: int, axes: int) -> Floats:
    """Lines of a point's number and its coordinates, in any order."""
    numbers.expect(n * (axes + 1), f"{n:,} points")
    numbers.require(np.abs(numbers.values) < 1e100, 0, "{} is not a coordinate")
    rows = numbers.values.reshape(n, axes + 1)
    labels, first = np.unique(rows[:, 0], return_index=True)
    valid = np.zeros(n, dtype=bool)
    valid[first] = np.isin(labels, np.arange(1, n + 1))
    numbers.require(valid.repeat(axes + 1), 0, f"point number {{}} is repeated, or not from 1 to {n}")
    return rows[first, 1:]


def _degrees(points: Floats) -> Floats:
    """(longitude, latitude) in degrees, from TSPLIB's (latitude, longitude) written as DDD.MM."""
    whole = np.trunc(points)
    degrees: Floats = whole + 5 * (points - whole) / 3
    return degrees[:, ::-1]


def _computed_lengths(points: Floats, rule: str) -> Floats:
    lengths = np.empty((len(points), len(points)))
    for rows in row_blocks(*lengths.shape):
        lengths[rows] = _rounded_distances(points[rows], points, rule)
    np.fill_diagonal(lengths, 0)  # the GEO formula puts a point 1 km from itself
    return lengths


def _rounded_distances(origins: Floats, targets: Floats, rule: str) -> Floats:
    from scipy.spatial.distance import cdist

    exact: Floats
    if rule == "GEO":
        (lon, lat), (lon2, lat2) = (_PI * origins.T / 180)[:, :, None], _PI * targets.T / 180
        q1, q2, q3 = np.cos(lon - lon2), np.cos(lat - lat2), np.cos(lat + lat2)
        exact = _EARTH_RADIUS_KM * np.arccos(np.clip(0.5 * ((1 + q1) * q2 - (1 - q1) * q3), -1, 1))
    elif rule == "ATT":
        exact = np.sqrt(cdist(origins, targets, "sqeuclidean") / 10)
    else:
        exact = cdist(origins, targets, _NORMS[rule.split("_")[0]])
    if rule in ("ATT", "CEIL_2D"):
        np.ceil(exact, out=exact)
    else:
        np.floor(exact + (1 if rule == "GEO" else 0.5), out=exact)
    return exact


def _listed_lengths(file: _File, n: int, request: Request) -> Floats:
    layout = file.key("EDGE_WEIGHT_FORMAT", tuple(_LAYOUTS))
    spans = [_LAYOUTS[layout](i, n) for i in range(n)]
    numbers = file.section("EDGE_WEIGHT_SECTION")
    numbers.expect(sum(map(len, spans)), f"{n:,} points as {layout}")
    numbers.require_costs(0)
    lengths, start = np.zeros((n, n)), 0
    for i, span in enumerate(spans):
        lengths[i, span.start : span.stop] = listed = numbers.values[start : start + len(span)]
        if layout != "FULL_MATRIX":
            lengths[span.start : span.stop, i] = listed
        start += len(span)
    if lengths.diagonal().any():
        request.notices.append(
            "the diagonal is read as 0: a tour never uses it, so files fill it with anything"
        )
        np.fill_diagonal(lengths, 0)
    return lengths
