"""One colour and marker for each algorithm, in every figure, and the legend that says which."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from reports.figures.plot import LABEL
from reports.typeset.canvas import TEXT_WIDTH, Canvas
from reports.typeset.text import width, wrap

Style = dict[str, Any]

# From Okabe and Ito's and Paul Tol's palettes for colour-blind readers. In grey, the markers differ.
_COLOURS = (
    "#D55E00",
    "#E69F00",
    "#882255",
    "#CC79A7",
    "#0072B2",
    "#56B4E9",
    "#332288",
    "#009E73",
    "#333333",
    "#999933",
)
_MARKERS = ("o", "s", "D", "X", "^", "v", "<", "P", "*", "p", ">", "d", "h")
_USUAL = (
    *("onmfl", "onmfl:thresholds=per-facility", "onmfl-repaired", "onmfl-lazy"),
    *("ommfl", "ommfl:base=primal-dual", "ommfl:base=meyerson", "primal-dual-k", "greedy", "cheapest-k"),
)
OFFLINE = "offline optimum"
_SAMPLE = 22.0  # the room for a legend's line sample


def looks_of(algorithms: Sequence[str]) -> dict[str, Style]:
    """The usual algorithms look the same in every report. Others get hollow markers, in the order given."""
    spare = count(len(_USUAL))
    looks = {name: _look(_USUAL.index(name) if name in _USUAL else next(spare)) for name in algorithms}
    return looks | {
        OFFLINE: _look(0) | {"color": "black", "markerfacecolor": "white", "markeredgewidth": 1.1}
    }


def _look(slot: int) -> Style:
    colour, marker = _COLOURS[slot % len(_COLOURS)], _MARKERS[slot % len(_MARKERS)]
    hollow = slot >= len(_USUAL)
    return {
        "color": colour,
        "marker": marker,
        "markersize": {"*": 5.2, "s": 3.1, "D": 2.9}.get(marker, 3.8),
        "markerfacecolor": "white" if hollow else colour,
        "markeredgewidth": 0.7 if hollow else 0.3,
        "linewidth": 0.9,
    }


@dataclass(frozen=True)
class Legend:
    """Entries in as many columns as fit. Long names wrap."""

    entries: dict[str, Style]

    @property
    def _column(self) -> float:
        widest = max((width(name, LABEL) for name in self.entries), default=0) + _SAMPLE + 6
        return TEXT_WIDTH / min(6, max(2, TEXT_WIDTH // widest))

    @property
    def _rows(self) -> list[list[tuple[list[str], Style]]]:
        column = self._column
        cells = [(wrap(name, LABEL, column - _SAMPLE - 4), style) for name, style in self.entries.items()]
        across = round(TEXT_WIDTH / column)
        return [cells[at : at + across] for at in range(0, len(cells), across)]

    @property
    def height(self) -> float:
        return sum(_row_height(row) for row in self._rows)

    def draw(self, canvas: Canvas) -> None:
        y, column = 0.0, self._column
        for row in self._rows:
            for index, (lines, style) in enumerate(row):
                x = index * column
                canvas.line([x + 1, x + 9, x + 17], [y + 3.8] * 3, markevery=[1], **style)
                canvas.lines(x + _SAMPLE, y, lines, LABEL)
            y += _row_height(row)


def _row_height(row: list[tuple[list[str], Style]]) -> float:
    return max(len(lines) for lines, _ in row) * LABEL.leading + 1
