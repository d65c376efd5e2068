"""An input file as bytes, so that it can travel to a worker that shares no disk."""

import os
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from solvers.errors import InputError

_EXTENSIONS = {".txt", ".json", ".tsp", ".atsp", ".csv", ".tsv", ".xlsx", ".xlsm", ".xls"}


@dataclass(frozen=True)
class Source:
    """The contents of a file, and its path as the user typed it, for messages."""

    name: str
    data: bytes = field(repr=False)

    @classmethod
    def load(cls, path: "Source | str | os.PathLike[str]") -> "Source":
        """Read the file at `path`. A `Source` is returned as it is."""
        if isinstance(path, Source):
            return path
        name = os.fspath(path)
        try:
            return cls(name, Path(name).read_bytes())
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or str(error)
            raise InputError(f"cannot read {name}: {reason.lower()}") from None

    @property
    def stem(self) -> str:
        """The file's name without folder or usual extension. In a name like D10.1, the .1 stays."""
        path = PurePosixPath(self.name.replace("\\", "/"))
        if path.suffix.lower() == ".gz":
            path = path.with_suffix("")
        return path.stem if path.suffix.lower() in _EXTENSIONS else path.name
