"""The time limit. It is the only use that the solvers make of the clock."""

import math
from time import perf_counter


class Deadline:
    def __init__(self, seconds: float | None = None) -> None:
        self._start = perf_counter()
        self.limit = math.inf if seconds is None else seconds

    def share(self, fraction: float) -> "Deadline":
        """A deadline that leaves the rest of the remaining time for other work."""
        return Deadline(fraction * self.remaining)

    @property
    def elapsed(self) -> float:
        return perf_counter() - self._start

    @property
    def remaining(self) -> float:
        return max(0.0, self.limit - self.elapsed)

    @property
    def passed(self) -> bool:
        return self.elapsed >= self.limit
