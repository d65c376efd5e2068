"""The user's own algorithms: one Python file, which travels to the workers as text."""

import random
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from functools import cache
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType

import numpy as np

from bench.worker import time_limit
from generators.files.source import Source
from solvers.errors import InputError
from solvers.protocol import OnlineAlgorithm

Classes = dict[str, Callable[..., OnlineAlgorithm]]
_compile = cache(compile)


@dataclass(frozen=True)
class Plugin:
    path: str
    source: str
    limit: float  # seconds for one run

    @classmethod
    def read(cls, path: str, limit: float) -> "Plugin":
        try:
            return cls(path, decode_source(Source.load(path).data), limit)
        except (SyntaxError, UnicodeError) as error:
            raise InputError(f"{path} is not Python source in UTF-8: {error}") from None

    def load(self) -> Classes:
        """Run the file, and return the public classes with a `serve` method that it defines, by name."""
        module = ModuleType(f"omfl_plugin_{Path(self.path).stem}")
        module.__file__ = self.path
        sys.modules[module.__name__] = module  # dataclasses look their module up
        try:
            with redirect_stdout(sys.stderr):
                exec(_compile(self.source, self.path, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            raise InputError(f"cannot load {self.path}: {self.explain(error)}") from None
        found = [
            value
            for key, value in vars(module).items()
            if isinstance(value, type) and value.__module__ == module.__name__
            if hasattr(value, "serve") and not key.startswith("_")
        ]
        if not found:
            raise InputError(f"{self.path} defines no class with a serve(self, client) method")
        classes = {str(vars(each).get("name", each.__name__)): each for each in found}
        if len(classes) < len(set(found)) or any(not name or {",", ":"} & set(name) for name in classes):
            raise InputError(f"{self.path}: each algorithm needs a name of its own, without ',' or ':'")
        return dict(classes)

    def check(self) -> None:
        """Load the file under the time limit. In a worker, this shows that it is safe to load elsewhere."""
        with time_limit(self.limit):
            self.load()

    @contextmanager
    def running(self, seed: int) -> Iterator[tuple[Classes, Callable[[], bool]]]:
        """Yield freshly loaded classes, so that no run remembers another, under the time limit.

        The global generators of `random` and numpy are seeded too; the second item tells if they were used.
        """

        def states() -> object:
            _, words, position, *_ = np.random.get_state()  # noqa: NPY002
            return random.getstate(), bytes(words), position  # type: ignore[arg-type]

        with time_limit(self.limit):
            classes = self.load()
            random.seed(seed)
            np.random.seed(seed % 2**32)  # noqa: NPY002
            unused = states()
            yield classes, lambda: states() != unused

    def explain(self, error: BaseException) -> str:
        """The error in one line, with the last line of this file that it passed through."""
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == self.path
        ]
        where = f" ({Path(self.path).name}, line {lines[-1]})" if lines else ""
        return " ".join(f"{type(error).__name__}: {error}{where}".split())
