"""Inputs from Python, saved in the results folder so that its study can be repeated."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from bench.planning.fingerprint import digest
from bench.planning.sources import instance_digest
from bench.planning.study import TABLES
from bench.storage.folder import writing_to
from generators import write_instance
from solvers._support.replacing import replacing
from solvers.problem.instance import Instance


def save_instance(instance: Instance, folder: Path) -> Path:
    path = folder / "instances" / instance_digest(instance)[:12] / "instance.json"
    with writing_to(folder), replacing(path) as temporary:
        write_instance(instance, temporary)
    return path


@contextmanager
def frames_as_files(settings: dict[str, Any], folder: Path | None) -> Iterator[dict[str, Any]]:
    """Yield `settings` with a path in place of each table that is a data frame."""
    frames = [role for role in TABLES if not isinstance(settings.get(role, ""), str | os.PathLike)]
    if not frames:
        yield settings
        return
    with TemporaryDirectory() as scratch:
        yield settings | {role: _save_frame(settings[role], role, folder or Path(scratch)) for role in frames}


def _save_frame(frame: Any, role: str, folder: Path) -> Path:
    from generators.tables.cells.documents import table_source

    data = table_source(frame, role).data
    path = folder / "instances" / digest(data)[:12] / f"{role}.json"
    with writing_to(folder), replacing(path) as temporary:
        temporary.write_bytes(data)
    return path
