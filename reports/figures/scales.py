"""The range of an axis and its few plain-number ticks, which matplotlib then draws."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, LogLocator, MaxNLocator, NullLocator

from reports.analysis.estimates import Estimate
from reports.figures.plot import Canvas, width_of
from solvers._support.arrays import Floats

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_EXTREME = 1e100  # beyond this and its inverse, values run off the axis


@dataclass(frozen=True)
class Scale:
    """Even in log(value - origin), or in the value itself if there is no origin."""

    low: float
    high: float
    ticks: tuple[float, ...]
    origin: float | None = 0.0
    floor: float = 0  # below which the quantity cannot lie
    start: float = 0
    end: float = 1

    @classmethod
    def logarithmic(cls, values: Iterable[float], most_ticks: int = 6, least_span: float = 1.1) -> "Scale":
        """Room for the finite, positive values, spanning at least a factor of `least_span`."""
        shown = [min(max(each, 1 / _EXTREME), _EXTREME) for each in values if 0 < each < math.inf] or [1.0]
        low = min(shown)
        high = max(shown)
        pad = max((high / low) ** 0.04, math.sqrt(least_span * low / high))
        return cls(low / pad, high * pad, _log_ticks(low / pad, high * pad, most_ticks))

    @classmethod
    def of_ratios(cls, ratios: Iterable[Estimate], most_ticks: int = 7, stretched: bool = False) -> "Scale":
        """If `stretched`, ratios near 1 get more room, so that 1.1 and 1.3 stay apart beside 100."""
        scale = cls.logarithmic([1, 1.1, *(end for each in ratios for end in ends_of(each))], most_ticks)
        if stretched and scale.high > 5:
            ticks = (1, 1.2, 1.5, 2, *(tick for tick in _log_ticks(1, scale.high, 7) if tick > 2))
            scale = cls(0.98, scale.high, ticks, origin=0.8)
        return replace(scale, floor=1)

    @classmethod
    def of_settings(cls, values: Iterable[float], room: float) -> "Scale":
        """Ticks at the values themselves, unless they span two decades."""
        ordered = sorted(set(values)) or [1.0]
        low = ordered[0]
        high = ordered[-1]
        if low > 0 and high >= 100 * low:
            return cls.logarithmic(ordered, min(6, int(room) // 30))
        if low > 0 and high >= 8 * low:
            return replace(cls.logarithmic(ordered), ticks=tuple(ordered))
        if low == 0 and len(ordered) > 2 and high >= 30 * ordered[1]:
            least = ordered[1]  # the axis is logarithmic from here on, and even near 0
            return cls(-0.1 * least, 1.3 * high, tuple(ordered), origin=-least, floor=-math.inf)
        pad = 0.04 * (high - low) or 1
        return cls(low - pad, high + pad, tuple(ordered), origin=None, floor=-math.inf)

    @classmethod
    def from_zero(cls, values: Sequence[float]) -> "Scale":
        """Even near 0, and logarithmic from the least positive value on."""
        least = min(filter(None, values), default=1.0)
        most = max(values) or 1.0
        least = max(least, most / 1000)
        ticks = (0, *_log_ticks(least / 3, 1.1 * most, most=8))
        return cls(-0.06 * least, 1.1 * most, ticks, origin=-least)

    def over(self, start: float, end: float) -> "Scale":
        """Laid on a canvas, from one position to another."""
        return replace(self, start=start, end=end)

    def clamp(self, value: float) -> float:
        """What lies beyond an end is put at that end."""
        return min(max(value, self.low, self.floor), self.high)

    def at(self, value: float) -> float:
        """The position of a value on the canvas."""
        ends = (self.low, self.clamp(value), self.high)
        low, here, high = ends if self.origin is None else (math.log(each - self.origin) for each in ends)
        return self.start + (self.end - self.start) * (here - low) / (high - low)

    def apply(self, ax: Axes, which: Literal["x", "y"]) -> None:
        """Give one axis of `ax` this scale, its limits and its ticks."""
        axis = ax.xaxis if which == "x" else ax.yaxis
        set_scale = ax.set_xscale if which == "x" else ax.set_yscale
        if origin := self.origin:
            set_scale("function", functions=(partial(_log_from, origin), lambda at: np.exp(at) + origin))
        elif origin is not None:
            set_scale("log")
        ax.set(**{f"{which}lim": (self.low, self.high)})
        axis.set_major_locator(FixedLocator(self.ticks))
        axis.set_minor_locator(NullLocator())
        axis.set_major_formatter(lambda value, _: tick_label(value))

    def uncrowded(self, upright: bool) -> "Scale":
        """Without the ticks whose labels would touch the one before."""
        kept = []
        free = -math.inf
        for tick in self.ticks:
            along = abs(self.at(tick) - self.start)
            half = 3.2 if upright else width_of(tick_label(tick)) / 2
            if along - half >= free:
                kept.append(tick)
                free = along + half + 1
        return replace(self, ticks=tuple(kept))


class PlainLogTicks(LogLocator):
    """Round numbers on a logarithmic axis, whatever limits the user gives it."""

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        return _log_ticks(min(vmin, vmax), max(vmin, vmax), most=7)


def add_axes(canvas: Canvas, x: Scale, y: Scale) -> Axes:
    """Where the two scales are laid on the canvas."""
    ax = canvas.axes(x.start, x.end, top=y.end, bottom=y.start)
    x.uncrowded(upright=False).apply(ax, "x")
    y.uncrowded(upright=True).apply(ax, "y")
    # With places of their own, the empty labels do not make each axis measure its ticks.
    ax.xaxis.set_label_coords(0, 0)
    ax.yaxis.set_label_coords(0, 0)
    return ax


def _log_from(origin: float, values: Floats) -> Floats:
    return np.log(np.maximum(values - origin, 1 / _EXTREME))


def ends_of(estimate: Estimate) -> tuple[float, float, float]:
    """What an axis should make room for. A very wide confidence interval may run off its end."""
    return estimate.value, estimate.upper, min(estimate.high, 1.5 * estimate.upper)


def tick_label(value: float) -> str:
    if value == 0 or 1e-3 <= abs(value) < 1e5:
        return f"{value:,g}"
    digits, _, power = f"{value:.2e}".partition("e")
    factor = "" if float(digits) == 1 else f"{float(digits):g}·"
    return f"{factor}10{str(int(power)).translate(_SUPERSCRIPTS)}"


def _log_ticks(low: float, high: float, most: int) -> tuple[float, ...]:
    if high < 5 * low:
        even = MaxNLocator(min(most, 8), steps=[1, 2, 5, 10]).tick_values(low, high)
        return tuple(float(tick) for tick in even if low <= tick <= high)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for leads in ((1, 2, 3, 5), (1, 2, 5), (1, 3), (1,)):
        candidates = [lead * 10.0**power for power in powers for lead in leads]
        ticks = tuple(tick for tick in candidates if low <= tick <= high)
        if len(ticks) <= most:
            return ticks
    return ticks[:: math.ceil(len(ticks) / most)]
