"""The user's own algorithms: a Python file, which travels to the workers as text."""

import ast
import random
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from dataclasses import dataclass
from functools import cache
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType

import numpy as np

from bench.workers.worker import time_limit
from generators.files.source import Source
from solvers.errors import InputError
from solvers.protocol import OnlineAlgorithm

Classes = dict[str, Callable[..., OnlineAlgorithm]]
_compile = cache(compile)


@dataclass(frozen=True)
class Plugin:
    path: str
    source: str
    helpers: dict[str, str]  # the modules beside it that it imports, each after those that it needs
    limit: float  # seconds for one run

    @classmethod
    def read(cls, path: str, limit: float) -> "Plugin":
        source, helpers, seen = _text(path), {}, {Path(path).stem, *sys.stdlib_module_names}

        def gather(text: str) -> None:
            for name in _imported(text):
                if name not in seen and (beside := Path(path).expanduser().with_name(f"{name}.py")).is_file():
                    seen.add(name)
                    gather(own := _text(str(beside)))
                    helpers[name] = own

        gather(source)
        return cls(path, source, helpers, limit)

    @contextmanager
    def loaded(self) -> Iterator[Classes]:
        """Run the file and its helpers afresh, and yield its algorithms by name."""
        main = f"omfl_plugin_{Path(self.path).stem}"
        sources = self.helpers | {main: self.source}
        shadowed = {name: sys.modules[name] for name in sources if name in sys.modules}
        sys.modules.update({name: ModuleType(name) for name in sources})
        try:
            for name, source in sources.items():
                path = self.path if name == main else str(Path(self.path).with_name(f"{name}.py"))
                self._execute(source, path, sys.modules[name])
            yield self._algorithms(sys.modules[main])
        finally:
            for name in sources:
                sys.modules.pop(name, None)
            sys.modules.update(shadowed)

    def _execute(self, source: str, path: str, module: ModuleType) -> None:
        module.__file__ = path
        try:
            with redirect_stdout(sys.stderr):
                exec(_compile(source, path, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            raise InputError(f"cannot load {path}: {self.explain(error)}") from None

    def _algorithms(self, module: ModuleType) -> Classes:
        """The public classes with a `serve` method that the file itself defines."""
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
        with time_limit(self.limit), self.loaded():
            pass

    @contextmanager
    def running(self, seed: int) -> Iterator[tuple[Classes, Callable[[], bool]]]:
        """Yield freshly loaded classes, so that no run remembers another, under the time limit.

        The global generators of `random` and numpy are seeded too; the second item tells if they were used.
        """

        def states() -> object:
            _, words, position, *_ = np.random.get_state()  # noqa: NPY002
            return random.getstate(), bytes(words), position  # type: ignore[arg-type]

        with time_limit(self.limit), self.loaded() as classes:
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


def _text(path: str) -> str:
    try:
        return decode_source(Source.load(path).data)
    except (SyntaxError, UnicodeError) as error:
        raise InputError(f"{path} is not Python source in UTF-8: {error}") from None


def _imported(source: str) -> Iterator[str]:
    with suppress(SyntaxError, ValueError):  # loading it will say what is wrong
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module:
                yield node.module
