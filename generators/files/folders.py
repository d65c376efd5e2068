"""Which of the files in a folder are instances."""

import os
import re
import zlib
from collections.abc import Iterator
from pathlib import Path

from generators.files.formats import opening_of
from generators.files.source import Source
from generators.files.text import marked_encoding
from solvers.errors import InputError

_HEAD = 2**16
_NAMES_SHOWN = 5
_NEVER = re.compile(
    r"^(readme|licen[cs]e|copying|changelog)\b|~$|"
    r"\.(opt|sol|tour|lst|bub|csv|tsv|xls[xm]?|md|html?|pdf|png|svg|tex|py|ipynb|toml|log|zip|tar|tgz)$"
)


def list_sources(path: str | os.PathLike[str]) -> tuple[list[Source], list[str]]:
    """The file at `path` or the instances under it, sorted, and notices about what was skipped.

    Only what is plainly not an instance is skipped, so a damaged one is refused when it is read.
    """
    if not os.path.isdir(path):  # noqa: PTH112 (pathlib's version raises on an impossible name)
        return [Source.load(path)], []
    folder = Path(path)
    sources, skipped = [], []
    for file in _walk(folder, {folder.resolve()}):
        name = file.name.lower().removesuffix(".gz")
        candidate = not (_is_hidden(file) or _NEVER.search(name)) and (file.is_file() or not file.exists())
        if candidate and _may_be_instance(source := Source.load(file), Path(name).suffix):
            sources.append(source)
        else:
            skipped.append(file.relative_to(folder).as_posix())
    listed = ", ".join(skipped[:_NAMES_SHOWN])
    if len(skipped) > _NAMES_SHOWN:
        listed += f" and {len(skipped) - _NAMES_SHOWN} more"
    if not sources:
        others = f", only {listed}; tables go to --sites, --clients and --costs" if skipped else ""
        raise InputError(f"there are no instance files in {folder}{others}")
    return sources, [f"{folder}: skipped what is not an instance: {listed}"] if skipped else []


def _walk(folder: Path, seen: set[Path]) -> Iterator[Path]:
    """Files and hidden folders in order of name. A folder reached again through a link is left out."""
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"cannot read {folder}: {error.strerror}") from None
    for entry in entries:
        if _is_hidden(entry) or not entry.is_dir():
            yield entry
        elif entry.resolve() not in seen:
            seen.add(entry.resolve())
            yield from _walk(entry, seen)


def _is_hidden(path: Path) -> bool:
    return path.name.startswith((".", "__"))


def _may_be_instance(source: Source, suffix: str) -> bool:
    """Judge by the start of the file: it opens as a format does, or its name or numbers suggest one."""
    head = source.data[:_HEAD]
    if head.startswith(b"\x1f\x8b"):
        try:
            head = zlib.decompressobj(wbits=31).decompress(head, _HEAD)
        except zlib.error:
            return True
    text = head.decode(marked_encoding(head) or "utf-8", "replace").lstrip("\ufeff")
    opening = opening_of(text)
    if opening == "json":
        whole = len(head) < _HEAD and text.rstrip().endswith(("}", "]"))
        return "costs" in text.lower() or not whole
    if opening or suffix in (".json", ".tsp", ".atsp"):
        return True
    if suffix[1:].isalpha() and suffix not in (".txt", ".dat"):
        return False
    words = text.split()
    return "\0" in text or sum(word[0].isdigit() for word in words) >= 0.6 * len(words)
