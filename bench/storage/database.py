"""The SQLite file behind a results folder: its schema, its version, and opening it safely."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from solvers.errors import InputError

FILE_NAME = "results.sqlite"
VERSION = 1
_APPLICATION = int.from_bytes(b"OMFL")

# Lists and nested records are JSON. Blobs are zlib-compressed: little-endian arrays, or JSON for connections.
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE studies (id INTEGER PRIMARY KEY, plan TEXT NOT NULL);
CREATE TABLE cases (
    recipe TEXT PRIMARY KEY, name TEXT, content TEXT, sequence TEXT, checksum REAL, facts TEXT, notes TEXT,
    groups BLOB
);
CREATE TABLE layouts (recipe TEXT PRIMARY KEY, layout TEXT);
CREATE TABLE optima (
    content TEXT, solver TEXT, lower_bound REAL, cost REAL, opening_cost REAL, open TEXT, engine TEXT,
    seconds REAL, time_limit REAL, multipliers BLOB, study INTEGER, PRIMARY KEY (content, solver)
);
CREATE TABLE runs (
    sequence TEXT, algorithm TEXT, seed INTEGER, status TEXT, reason TEXT, opening_cost REAL,
    connection_cost REAL, seconds REAL, randomized INTEGER, open TEXT, guarantees TEXT, study INTEGER,
    PRIMARY KEY (sequence, algorithm, seed)
);
CREATE TABLE answers (sequence TEXT, owner TEXT, connections BLOB, PRIMARY KEY (sequence, owner));
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {VERSION};
COMMIT;
"""


def check_store(path: Path) -> None:
    """Refuse a file that is not a store of a version we read, from its header and without touching it."""
    if not path.is_file():
        return
    with path.open("rb") as file:
        header = file.read(100)
    if header and (
        not header.startswith(b"SQLite format 3\0") or int.from_bytes(header[68:72]) != _APPLICATION
    ):
        raise InputError(f"{path} is not a results store; move it, or choose another folder")
    if (version := int.from_bytes(header[60:64])) > VERSION:
        raise InputError(
            f"{path} has format version {version}, from a newer release; this one reads version {VERSION}"
        )


@contextmanager
def connect(path: Path | None) -> Iterator[sqlite3.Connection]:
    """Open or create the store, in memory if there is no `path`. Whatever ends the block, its work is kept.

    The default rollback journal is used because, unlike a write-ahead log, it works on network disks.
    """
    if path:
        check_store(path)
    try:
        with closing(sqlite3.connect(path or ":memory:", timeout=60)) as connection:
            if not connection.execute("PRAGMA user_version").fetchone()[0]:
                connection.executescript(_SCHEMA)
            try:
                yield connection
            finally:
                connection.commit()
    except sqlite3.DatabaseError as error:
        raise OSError(f"cannot use {path}: {error}. What it held is kept; mend that and run again") from None
