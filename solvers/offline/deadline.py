"""The time limit. It is the only use that the solvers make of the clock."""

import math
from time import perf_counter


class Deadline:
    def __init__(self, seconds: float | None = None) -> None:
        self._start = perf_counter()
        self._seconds = math.inf if seconds is None else seconds

    @property
    def elapsed(self) -> float:
        return perf_counter() - self._start

    @property
    def remaining(self) -> float:
        return max(0.0, self._seconds - self.elapsed)

    @property
    def passed(self) -> bool:
        return self.elapsed >= self._seconds
