"""The SQLite file of saved runs: where it is, its schema, and its faults in plain words."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import platformdirs

from ..model.errors import StorageError

FILE_NAME = "runs.sqlite"
SCHEMA_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"PRIP")
_BUSY_SECONDS = 30

_SCHEMA = f"""
CREATE TABLE cases (digest TEXT PRIMARY KEY, content BLOB NOT NULL);
CREATE TABLE runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, created REAL NOT NULL,
    case_digest TEXT NOT NULL REFERENCES cases, options TEXT NOT NULL, settings TEXT NOT NULL,
    method TEXT, seed INTEGER, time_limit REAL, figures TEXT NOT NULL DEFAULT '{{}}', plan BLOB
);
CREATE TABLE jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL,
    run_id INTEGER REFERENCES runs ON DELETE SET NULL, case_digest TEXT NOT NULL REFERENCES cases,
    status TEXT NOT NULL DEFAULT 'queued', stop_asked INTEGER NOT NULL DEFAULT 0, started REAL,
    time_limit REAL NOT NULL, message TEXT NOT NULL DEFAULT '', share REAL, revision INTEGER NOT NULL DEFAULT 0,
    request TEXT NOT NULL, plan BLOB, result TEXT
);
CREATE INDEX jobs_by_status ON jobs (status);
CREATE INDEX jobs_by_run ON jobs (run_id, kind);
CREATE INDEX jobs_by_case ON jobs (case_digest, kind);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {SCHEMA_VERSION}
"""


def default_home() -> Path:
    """The folder of saved runs and sign-in settings."""
    return Path(os.environ.get("PRIP_HOME") or platformdirs.user_data_dir("prip")).expanduser().absolute()


class Database:
    """Opens a connection for each transaction, so threads and processes can share it.

    It keeps SQLite's rollback journal: unlike a write-ahead log, that can be read in a read-only folder.
    """

    def __init__(self, home: Path) -> None:
        self.path = home / FILE_NAME
        self._found_whole = False

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        with self._transaction("BEGIN") as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        with self._transaction("BEGIN IMMEDIATE") as connection:
            yield connection

    def damaged(self, detail: object) -> StorageError:
        return StorageError(
            f"{self.path}: the database of saved runs is damaged ({detail}). The file is kept as it is. "
            "Restore it from a backup, or move it away to start an empty one."
        )

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[sqlite3.Connection]:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            if self.path.exists() and self.path.stat().st_size == 1:  # SQLite would take it for empty
                raise self.damaged("it is cut short")
            with closing(sqlite3.connect(self.path, timeout=_BUSY_SECONDS, isolation_level=None)) as connection:
                connection.row_factory = sqlite3.Row
                connection.execute("PRAGMA foreign_keys = ON")
                self._prepare(connection)
                connection.execute(begin)
                yield connection
                connection.execute("COMMIT")
        except OSError as error:
            raise self._unwritable(error.strerror) from None
        except sqlite3.Error as error:
            raise self._explain(error) from None
        except UnicodeDecodeError:
            raise self.damaged("it holds broken text") from None

    def _prepare(self, connection: sqlite3.Connection) -> None:
        if _is_empty(connection):
            connection.execute("BEGIN IMMEDIATE")
            if _is_empty(connection):
                for statement in _SCHEMA.split(";"):
                    connection.execute(statement)
            connection.execute("COMMIT")
        version = _scalar(connection, "PRAGMA user_version")
        if version > SCHEMA_VERSION:
            raise StorageError(
                f"{self.path}: the saved runs are from a newer release of PRIP (version {version}; this release "
                f"reads {SCHEMA_VERSION}). The file is kept as it is. Upgrade PRIP, or set PRIP_HOME to another folder."
            )
        if version < 1 or _scalar(connection, "PRAGMA application_id") != _APPLICATION_ID:
            raise self.damaged("it was not made by PRIP")
        if not self._found_whole:
            if connection.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
                raise self.damaged("it fails SQLite's check")
            self._found_whole = True

    def _explain(self, error: sqlite3.Error) -> StorageError:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
            return self._unwritable("the disk is full or failing")
        if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM):
            return self._unwritable("the file or its folder is read-only")
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            return StorageError(f"{self.path}: another program has locked the saved runs. Close it and try again.")
        self._found_whole = False
        return self.damaged(error)

    def _unwritable(self, reason: str | None) -> StorageError:
        return StorageError(
            f"{self.path}: runs can't be saved: {reason}. Earlier runs are unchanged. "
            "Free some space or make the folder writable, or set PRIP_HOME to another folder."
        )


def _scalar(connection: sqlite3.Connection, query: str) -> int:
    return connection.execute(query).fetchone()[0]


def _is_empty(connection: sqlite3.Connection) -> bool:
    return not (_scalar(connection, "PRAGMA user_version") or _scalar(connection, "SELECT count(*) FROM sqlite_master"))
