"""What every figure is, and the lettering they share."""

from collections.abc import Callable
from dataclasses import dataclass

from reports.typeset.canvas import Canvas
from reports.typeset.fonts import Font

LABEL = Font("sans", 6.8)
TITLE = Font("sans", 7, bold=True)
FAINT = Font("sans", 6.3, colour="0.35")


@dataclass(frozen=True)
class Plot:
    """A figure as wide as the text. Its title names its file when it is exported alone."""

    title: str
    caption: str
    height: float
    draw: Callable[[Canvas], None]
