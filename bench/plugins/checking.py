"""A plug-in is loaded in a worker before the command itself loads it, in case loading it hangs or crashes.

Starting a worker takes longer than all the rest of a study that has nothing to compute. So a results folder
notes which plug-ins have passed, by their text, and those are not checked again.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from bench.planning.fingerprint import digest
from bench.plugins.debugging import Debugging
from bench.plugins.loading import Plugin
from bench.workers.dispatch import Task, dispatch
from bench.workers.parallel import Backend
from solvers._support.errors import InputError
from solvers._support.worker import TimedOut, WorkerLost

_PASSED_FILE = ".checked-plugins"


def checked_plugins(
    paths: Sequence[str], limit: float, backend: Backend, verbose: bool = False, folder: Path | None = None
) -> list[Plugin]:
    """Read the plug-ins, and check each that has not passed already in `folder`."""

    def lost(plugin: Plugin, error: WorkerLost) -> None:
        why = f"it was still loading after {limit:g} s" if isinstance(error, TimedOut) else error
        raise InputError(f"cannot load {plugin.path}: {why}")

    debugging = Debugging.TRACEBACK if verbose else Debugging.NONE
    if backend.in_this_process:
        debugging = Debugging.PDB
    plugins = [Plugin.read(path, limit, debugging) for path in paths]
    passed = _passed(folder)
    checks = [
        Task(each.check, subject=None, finish=lambda _: None, lost=partial(lost, each))
        for each in plugins
        if _digest(each) not in passed
    ]
    dispatch(backend, checks)
    return plugins


def note_passed(plugins: Sequence[Plugin], folder: Path) -> None:
    if plugins:
        with suppress(OSError):  # they are then checked again, and nothing else is lost
            (folder / _PASSED_FILE).write_text("\n".join(map(_digest, plugins)), encoding="ascii")


def _passed(folder: Path | None) -> list[str]:
    if folder:
        with suppress(OSError, UnicodeError):
            return (folder / _PASSED_FILE).read_text(encoding="ascii").split()
    return []


def _digest(plugin: Plugin) -> str:
    """Covers its text, and the conditions under which it was loaded."""
    sources = [module.source for module in plugin.modules.values()]
    return digest(*sources, plugin.limit, plugin.debugging)
