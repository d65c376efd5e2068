"""A record as the cells of a row in the store, and back. The types of its fields say how."""

import json
import math
from collections.abc import Callable, Hashable
from dataclasses import fields, is_dataclass
from functools import cache, lru_cache, partial
from typing import Any, TypeVar, cast, get_args, get_origin

from bench.storage.packing import as_text

_Record = TypeVar("_Record")
_RECENT = 1024


def to_cells(record: Any, **packed: bytes | None) -> dict[str, Any]:
    """Collections and nested records become JSON. The caller packs the fields that are arrays."""
    cells = {}
    for each in fields(record):
        value = getattr(record, each.name)
        cells[each.name] = as_text(value) if _is_json(each.type) else value
    return cells | packed


def from_cells(kind: type[_Record], cells: dict[str, Any], **unpacked: object) -> _Record:
    """The record that `to_cells` was given. The caller unpacks the fields that are arrays."""
    values = {name: read(cells[name]) for name, read in _readers(cast(Hashable, kind)).items()}
    return kind(**values | unpacked)


def number(cell: float | None) -> float:
    """SQLite keeps NaN as NULL."""
    return math.nan if cell is None else cell


def _is_json(kind: Any) -> bool:
    return get_origin(kind) in (tuple, list, dict) or _is_record(kind)


@cache
def _readers(record: Any) -> dict[str, Callable[[Any], Any]]:
    return {each.name: _reader(each.type) for each in fields(record)}


def _reader(kind: Any) -> Callable[[Any], Any]:
    """JSON gives lists for tuples, and dictionaries for records."""
    if get_origin(kind) is tuple:
        item = get_args(kind)[0]
        return partial(_records, item) if _is_record(item) else lambda text: tuple(json.loads(text))
    if _is_record(kind):
        return lambda text: kind(**json.loads(text))
    if _is_json(kind):
        return json.loads
    if kind is float:
        return number
    if kind is bool:  # SQLite keeps 0 or 1
        return bool
    return lambda cell: cell


@lru_cache(maxsize=_RECENT)
def _records(kind: Any, text: str) -> tuple[Any, ...]:
    """The trials of one run often have the same text here. The records are frozen, so they may be shared."""
    return tuple(kind(**each) for each in json.loads(text))


def _is_record(kind: Any) -> bool:
    return is_dataclass(kind)
