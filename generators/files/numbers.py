"""A stream of numbers separated by white space, which can say on what line each one stands."""

import re
from itertools import islice

import numpy as np

from solvers.arrays import Bools, Floats
from solvers.errors import InputError
from solvers.limits import check_size

_CHUNK = 2**20  # characters converted at a time, so that a large file is never a list of words
_SPACE = re.compile(r"\s")


class LayoutError(InputError):
    """The numbers do not fit the format that was tried; they may fit another."""


def check_header(places: int, sites: int) -> None:
    """Refuse sizes past the limit. Under another format the same header may mean something smaller."""
    try:
        check_size(places, sites)
    except InputError as error:
        raise LayoutError(str(error)) from None


class Numbers:
    """The numbers in `text`, whose first line is line `first_line` of its file."""

    def __init__(self, text: str, first_line: int = 1) -> None:
        self._text, self._first_line = text, first_line
        parts, start, count = [np.empty(0)], 0, 0
        while start < len(text):
            gap = _SPACE.search(text, start + _CHUNK)
            end = gap.end() if gap else len(text)
            parts.append(self._convert(text[start:end], count))
            start, count = end, count + len(parts[-1])
        self.values: Floats = np.concatenate(parts)

    def __len__(self) -> int:
        return len(self.values)

    def line(self, index: int) -> int:
        """The line of the number at `index`, or of the last number if there are fewer."""
        offset = 0
        for word in islice(re.finditer(r"\S+", self._text), min(index, len(self._text)) + 1):
            offset = word.start()
        return self._first_line + self._text.count("\n", 0, offset)

    def error(self, index: int, cause: str) -> LayoutError:
        return LayoutError(f"line {self.line(index)}: {cause}")

    def count(self, index: int, what: str, least: int = 1) -> int:
        """The whole number at `index`."""
        if index >= len(self):
            raise self.error(index, f"the file is truncated: it ends before {what}")
        value = float(self.values[index])
        if not (value.is_integer() and value >= least):
            raise self.error(index, f"{what} must be a whole number of at least {least}, not {value:g}")
        return int(value)

    def expect(self, total: int, promise: str) -> None:
        """Insist on exactly `total` numbers, which is what the header's `promise` takes."""
        sizes = f"{promise} take {total:,} numbers, and there are {len(self):,}"
        if len(self) < total:
            raise self.error(total, f"the file is truncated, or numbers are missing: {sizes}")
        if len(self) > total:
            raise self.error(total, f"the file goes on after its end: {sizes}")

    def require(self, valid: Bools, start: int, cause: str) -> None:
        """Insist on `valid`, which covers the numbers from `start`. In `cause`, {} is the first to fail."""
        if not valid.all():
            index = start + int(valid.argmin())
            raise self.error(index, cause.format(f"{self.values[index]:.12g}"))

    def require_costs(self, start: int, stop: int | None = None) -> None:
        self.require(self.values[start:stop] >= 0, start, "{} is negative, and no cost may be")

    def _convert(self, chunk: str, before: int) -> Floats:
        words = chunk.split()
        try:
            values = np.array(words, dtype=np.float64)
            if "_" not in chunk and not np.isnan(values).any():
                return values
        except ValueError:
            pass
        at = next(at for at, word in enumerate(words) if not _is_number(word))
        raise InputError(f"line {self.line(before + at)}: {words[at][:40]!r} is not a number")


def _is_number(word: str) -> bool:
    try:
        return "_" not in word and not np.isnan(float(word))
    except ValueError:
        return False
