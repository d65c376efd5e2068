"""The names of sites and clients, and how a cost table's labels are matched to them."""

import re
import unicodedata
from dataclasses import dataclass, replace

import numpy as np

from generators.files.request import counted
from generators.tables.numbers import is_numeric
from generators.tables.sheets import Column
from generators.tables.table import Table, is_switched_off
from generators.tables.vocabulary import rank, roles_of, side_of, words
from solvers.arrays import Ints

_MEASURES = {"x", "y", "latitude", "longitude", "point", "opening_cost", "demand", "k", "arrival"}
_UNRANKED = 5


def read_names(table: Table, side: str, key: Column | None = None) -> list[str]:
    """The names in `key`, or in the likeliest column; without one, the rows are numbered from 1."""
    way_out = f", or choose another column with --{side}-column (none numbers the rows)"
    if not (key or is_switched_off(table.sheet, side)):
        key = table.given(side) or _likeliest(table, side, way_out)
    if key is None:
        return [str(number) for number in range(1, table.size + 1)]
    return table.use(key, "names").keys(way_out)


def own_names(labels: Column, side: str) -> list[str]:
    """The distinct labels. Where labels repeat, a slip in one would otherwise become a place of its own."""
    names = labels.names
    distinct = list(dict.fromkeys(names))
    spellings: dict[str, str] = {}
    for name in distinct if len(distinct) < len(names) else ():
        other = spellings.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if other != name:
            way_out = f"spell them alike, or if they differ, list both in a table for --{side}s"
            raise labels.error(names.index(name), f"'{name}' looks like '{other}': {way_out}")
    return distinct


def _likeliest(table: Table, side: str, way_out: str) -> Column | None:
    """Names read better than identifiers, but may repeat where there is an identifier to fall back on."""
    ranked = {column: _preference(column, side) for column in _candidates(table)}
    titled = sorted((column for column in ranked if ranked[column] < _UNRANKED), key=ranked.__getitem__)
    for column in titled:
        if rank(column.title, "id") == 0:
            column.keys(way_out)
            break
    untitled = [column for column in ranked if column not in titled and not is_numeric(column)]
    usable = next((column for column in titled if column.is_key()), None)
    if usable is None and titled and ranked[titled[0]] <= 1:
        return titled[0]  # to be refused, with its duplicate
    return usable or next((column for column in untitled if column.is_key()), None)


def _candidates(table: Table) -> list[Column]:
    """Coordinates and amounts are never names, though they may equal them by chance."""
    return [
        column
        for column in table.columns
        if any(column.cells)
        and table.uses.get(column, "names") == "names"
        and not (roles_of(column.title) & _MEASURES and is_numeric(column))
    ]


def _preference(column: Column, side: str) -> float:
    """Own names, own identifiers, places, postcodes, and last the titles that name the other side."""
    name, identifier = rank(column.title, "name"), rank(column.title, "id")
    place = 2 * name if name is not None else 1 + 2 * identifier if identifier is not None else _UNRANKED
    if place == _UNRANKED:
        return _UNRANKED + bool(is_numeric(column))
    return place if side_of(column.title) in (side, None) else 4 + place / 10


@dataclass(frozen=True)
class Match:
    """A column of a table as the key for some labels. `rows` has the row of each label that it holds."""

    key: Column
    rows: dict[str, int]
    found: float  # the share of the labels
    covered: float  # the share of the table's rows


def best_match(labels: Column, table: Table, side: str) -> Match | None:
    """The column that holds the most of the labels. Its title only settles ties."""
    distinct = list(dict.fromkeys(labels.names))
    given = table.given(side)
    columns = [given] if given else _candidates(table)
    if not given and not any(column.is_key() for column in columns) and is_numeric(labels):
        columns = [*columns, _row_numbers(table, 0), _row_numbers(table, 1)]
    matches = [_match(distinct, column) for column in columns]
    if not given and not any(match.rows for match in matches):
        return None

    def merit(match: Match) -> tuple[float, bool, bool, float]:
        same_title = bool(labels.title) and words(match.key.title) == words(labels.title)
        return match.found, match.key.is_key(), same_title, -_preference(match.key, side)

    best, *others = sorted(matches, key=merit, reverse=True)
    for other in others:
        if best.found == 1 and merit(other) == merit(best) and other.rows != best.rows:
            raise table.sheet.error(
                f"{best.key.label} and {other.key.label} both hold the names in {labels.sheet.label}, in "
                f"different rows: choose or add a column of names, and give it to --{side}-column"
            )
    return best


def _row_numbers(table: Table, first: int) -> Column:
    """The key of a table that has none."""
    cells = [str(first + at) for at in range(table.size)]
    return replace(table.columns[0], title="", label=f"the row numbers from {first}", cells=cells)


def _match(labels: list[str], key: Column) -> Match:
    """Exact names first. Then, if only one row is meant, letter case and leading zeros may differ."""
    exact = {name: row for row, name in enumerate(key.names) if name}
    rows = {label: exact[label] for label in labels if label in exact}
    if len(rows) < len(labels):
        loose: dict[str, list[int]] = {}
        for name, row in exact.items():
            if name not in rows:
                loose.setdefault(_loosely(name), []).append(row)
        for label in labels:
            if label not in rows and len(loose.get(_loosely(label), ())) == 1:
                rows[label] = loose.pop(_loosely(label))[0]
    return Match(key, rows, len(rows) / len(labels), len(rows) / len(key.cells))


def _loosely(name: str) -> str:
    """What is left of a key after a spreadsheet has taken it for a number: 007.50 becomes 7.5."""
    if number := re.fullmatch(r"(\d+)(?:[.,](\d*))?", name):
        return f"{number[1].lstrip('0')}.{(number[2] or '').rstrip('0')}"
    return name.casefold()


def rows_of(labels: Column, match: Match, side: str) -> Ints:
    """The table row of each label, or -1 for one that the user lets us skip."""
    names, key = labels.names, match.key
    rows = np.array([match.rows.get(name, -1) for name in names], dtype=np.int64)
    if rows.min() < 0:
        at, where = int(rows.argmin()), f"{key.label} of {key.sheet.label}"
        if not labels.sheet.reading.options.skip_unmatched:
            way_out = f"correct it, name the key with --{side}-column, or leave it out with --skip-unmatched"
            raise labels.error(at, f"{side} '{names[at]}' is not in {where}: {way_out}")
        labels.sheet.note(f"left out {counted(len(set(names) - set(match.rows)), side)} not found in {where}")
    keys = key.names
    if inexact := next((label for label, row in match.rows.items() if keys[row] != label), None):
        labels.sheet.note(
            f"some {side}s are spelt differently: '{inexact}' is taken as '{keys[match.rows[inexact]]}'"
        )
    return rows
