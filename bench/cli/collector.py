"""A command spends a fifth of a quick run in Python's garbage collector, unless it is told to collect seldom.

Importing makes many objects and no garbage, and at the exit there is no need to look for any. A program that
only imports our packages keeps its own settings.
"""

import atexit
import gc

_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def collect_seldom() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
