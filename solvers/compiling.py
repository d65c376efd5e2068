"""Compile hot loops with numba. It is slow to import, so that waits until a kernel is first called."""

import os
import tempfile
import zlib
from collections.abc import Callable, Set
from contextlib import suppress
from functools import cached_property, update_wrapper
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function, fastmath: Set[str] = frozenset()) -> _Function:
    """Compile a hot loop, cached on disk and free of the GIL. `fastmath` holds LLVM's flags of that name."""
    return cast(_Function, _Kernel(function, _nrt=True, fastmath=set(fastmath) or False))


def lean_kernel(function: _Function, fastmath: Set[str] = frozenset()) -> _Function:
    """A kernel that neither makes nor returns an array, and so need not count references to any."""
    return cast(_Function, _Kernel(function, _nrt=False, fastmath=set(fastmath) or False))


def inner_kernel(function: _Function) -> _Function:
    """A lean kernel for the innermost loops of others. It is inlined in them."""
    return cast(_Function, _Kernel(function, _nrt=False, forceinline=True))


def pasted(function: _Function) -> _Function:
    """A short step that kernels share. It is pasted into each, which compiles quicker than a call would."""
    return cast(_Function, _Kernel(function, _nrt=False, inline="always"))


class _Kernel:
    def __init__(self, function: Any, **options: object) -> None:
        update_wrapper(self, function)
        self.py_func, self.targetoptions = function, {"forceinline": False} | options

    def __call__(self, *arguments: Any) -> Any:
        return self.compiled(*arguments)

    @cached_property
    def compiled(self) -> Any:
        return self._compile(for_python=True)

    @cached_property
    def _inner(self) -> Any:
        """What another kernel calls. Leaving out the entry from Python saves much of the compiling."""
        return self.compiled if "compiled" in vars(self) else self._compile(for_python=False)

    @property
    def _numba_type_(self) -> Any:
        return self._inner._numba_type_

    def _compile(self, for_python: bool) -> Any:
        import numba

        given = self.py_func
        function = FunctionType(
            given.__code__, given.__globals__, None, given.__defaults__, given.__closure__
        )
        # numba's cache watches only a kernel's own file, so the files that it calls into go in its name.
        sources = b"".join(Path(file).read_bytes() for file in sorted({__file__, *self._files()}))
        function.__qualname__ += f"_{zlib.crc32(sources):08x}_{for_python:d}"
        entries = {"no_cpython_wrapper": not for_python, "no_cfunc_wrapper": True}
        options: dict[str, Any] = {"nogil": True, "error_model": "numpy", **entries, **self.targetoptions}
        compiled: Any = numba.njit(**options)(function)
        if compiled is not function:  # as it is under NUMBA_DISABLE_JIT
            _cache(compiled, numba.config)
            # numba would compile a kernel all over again for each constant that another kernel passes it.
            find, plain = compiled.get_call_template, numba.types.unliteral
            compiled.get_call_template = lambda kinds, named: find(tuple(map(plain, kinds)), named)
        return compiled

    def _files(self) -> set[str]:
        code = self.py_func.__code__
        named = [self.py_func.__globals__.get(name) for name in code.co_names]
        called = [each for each in named if isinstance(each, _Kernel) and each is not self]
        plain = {each.__code__.co_filename for each in named if isinstance(each, FunctionType)}
        return {code.co_filename, *(file for file in plain if Path(file).is_file())}.union(
            *(each._files() for each in called)
        )


def _cache(compiled: Any, config: Any) -> None:
    """Beside the source or at home; if both are read-only, in a private temporary folder; or else nowhere."""
    try:
        compiled.enable_caching()
    except RuntimeError:
        with suppress(OSError, RuntimeError, AttributeError):
            folder = Path(tempfile.gettempdir(), f"omfl-kernels-{os.getuid()}")
            folder.mkdir(mode=0o700, exist_ok=True)
            found = folder.lstat()
            if found.st_uid == os.getuid() and not found.st_mode & 0o077:  # cached code is run when loaded
                config.CACHE_DIR = os.environ["NUMBA_CACHE_DIR"] = str(folder)
                compiled.enable_caching()
