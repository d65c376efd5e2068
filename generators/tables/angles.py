"""Latitudes and longitudes, however they show their hemisphere."""

import re
from dataclasses import replace

import numpy as np

from generators.tables.numbers import read_numbers
from generators.tables.sheets import Column
from generators.tables.table import Table
from generators.tables.units import hemisphere, mentions
from solvers.arrays import Floats

_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([-+NSEW]?) ?{_PART} ?[°º:]? ?"
    rf"(?:(?<=[°º :]){_PART} ?['\u2032’]? ?:?(?:(?<![\d.,]){_PART} ?(?:[\"″”]|'')?)?)? ?([NSEW]?)"
)


def read_angles(table: Table, column: Column, hemispheres: str) -> Floats:
    """Decimal degrees, or the likes of 47.4°N and 47°22'37"N."""
    written, lettered = {}, []
    for at, cell in enumerate(column.cells):
        if re.search("[°º:NSW]|^E|E$", cell) and (match := _ANGLE.fullmatch(cell)):
            side = match[1].lstrip("+") + match[5]
            degrees, minutes, seconds = (
                float((part or "0").replace(",", ".")) for part in match.group(2, 3, 4)
            )
            if side not in ("", "-", *hemispheres) or max(minutes, seconds) > 60:
                raise column.error(
                    at, f"'{cell}' is not an angle to the {' or '.join(hemispheres)}: correct it"
                )
            written[at] = (degrees + minutes / 60 + seconds / 3600) * (-1 if side in ("-", "S", "W") else 1)
            lettered += [at] if side.isalpha() else []
    rest = replace(column, cells=["0" if at in written else cell for at, cell in enumerate(column.cells)])
    angles = read_numbers(rest, ungrouped=True)
    if mentions(column, "rad|radians?"):
        angles = np.degrees(angles)
    angles[list(written)] = list(written.values())
    signed = _in_hemisphere(table, column, hemispheres, angles)
    signed[lettered] = angles[lettered]
    return signed


def _in_hemisphere(table: Table, column: Column, hemispheres: str, angles: Floats) -> Floats:
    """The angles with the sign that the next column's letters, or else the heading, gives them."""
    for beside in table.columns:
        if beside.position == column.position + 1 and {*map(str.upper, beside.cells)} <= {*hemispheres}:
            table.use(beside, " or ".join(hemispheres))
            return np.where([cell.upper() == hemispheres[1] for cell in beside.cells], -abs(angles), angles)
    if hemisphere(column, hemispheres) == hemispheres[1] and angles.max() > 0:  # or else they have their sign
        column.sheet.note(f"{column.label} counts degrees to the {hemispheres[1]}, so its signs are reversed")
        return -angles
    return angles
