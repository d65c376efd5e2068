"""Cost tables between one set of places, which people write without the pairs that go without saying."""

from dataclasses import replace

import numpy as np

from generators.tables.layouts import Axis, Layout
from generators.tables.numbers import is_numeric
from solvers.arrays import Floats, Ints
from solvers.limits import check_size

_WAY_OUT = (
    "--missing-pairs fill makes a missing pair cost the same as the way back, and 0 from a place to itself; "
    "--missing-pairs forbid makes it a forbidden link"
)


def settle_missing(one: Axis, other: Axis, values: Floats) -> Layout:
    """Fill in the missing pairs if the user says so, and ask where they follow a telling pattern.

    `values` is a matrix with a row for each label of `one` and NaN where it is empty, or a long table's.
    """
    sheet = one.labels.sheet
    choice = sheet.reading.options.missing_pairs
    as_written = Layout([one, other], np.where(np.isnan(values), np.inf, values))
    numbered_apart = bool(one.hint or other.hint) and is_numeric(one.labels)  # site 1 is not client 1
    if choice == "forbid" or (not choice and numbered_apart):
        return as_written
    codes = {name: at for at, name in enumerate(dict.fromkeys(one.labels.names + other.labels.names))}
    starts, ends = (np.array([codes[name] for name in axis.labels.names]) for axis in (one, other))
    if not np.isin(starts, ends).any():
        if choice:
            raise sheet.error("no place is both a site and a client: leave out --missing-pairs fill")
        return as_written
    if values.ndim == 2:
        values = _without_padding(values) if np.array_equal(starts, ends) else values
        if not np.isnan(values).any():
            return as_written
        rows, columns = np.nonzero(~np.isnan(values))
        pairs, costs = (starts[rows], ends[columns]), values[rows, columns]
    else:
        pairs, costs = (starts, ends), values
    if not choice:
        if pattern := _pattern(*pairs, len(codes), same=set(starts.tolist()) == set(ends.tolist())):
            raise sheet.error(f"{pattern}: {_WAY_OUT}")
        return as_written
    check_size(len(codes), len(codes))
    square = np.full((len(codes), len(codes)), np.nan)
    square[pairs] = costs
    added = _fill(square)
    sheet.note(
        f"missing pairs filled in from the way back, or with 0 from a place to itself: {len(added[0]):,}"
    )
    if values.ndim == 2:
        more = [np.setdiff1d(np.arange(len(codes)), own) for own in (starts, ends)]
        values = square[np.ix_(np.append(starts, more[0]), np.append(ends, more[1]))]
    else:
        more, values = list(added), np.append(values, square[added])
    names = list(codes)
    return Layout([_extended(one, names, more[0]), _extended(other, names, more[1])], values)


def _without_padding(square: Floats) -> Floats:
    """A spreadsheet may show the empty half of a chart as zeros."""
    upper = np.triu(np.ones(square.shape, dtype=bool), 1)
    for half in (upper, upper.T) if len(square) > 2 else ():
        if not square[half].any() and (square[half.T] > 0).all() and square.diagonal().sum() == 0:
            return np.where(half, np.nan, square)
    return square


def _pattern(starts: Ints, ends: Ints, places: int, same: bool) -> str | None:
    """What suggests that the pairs were left out to save writing them."""
    apart = starts != ends
    if places > 2 and apart.sum() == places * (places - 1) // 2:
        links = (np.minimum(starts, ends) * places + np.maximum(starts, ends))[apart]
        if len(np.unique(links)) == len(links):
            return "every pair of places has a cost in one direction only"
    return "no place has a cost to itself" if same and apart.all() else None


def _fill(square: Floats) -> tuple[Ints, ...]:
    """Complete `square` in place, and return where. A pair with no cost either way is forbidden."""
    missing = np.isnan(square)
    np.fill_diagonal(square, np.where(missing.diagonal(), 0, square.diagonal()))
    square[missing] = square.T[missing]
    added = np.nonzero(missing & ~np.isnan(square))
    square[np.isnan(square)] = np.inf
    return added


def _extended(axis: Axis, names: list[str], more: Ints) -> Axis:
    labels = axis.labels

    def place(at: int) -> str:
        return labels.place(at) if at < len(labels.cells) else "a pair that was filled in"

    cells = labels.cells + [names[code] for code in more.tolist()]
    return replace(axis, labels=replace(labels, cells=cells, place=place))
