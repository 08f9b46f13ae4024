"""Make, upgrade, check and restore the store's two files, `marks.db` and its backup.

Each command calls `prepare_store` before it opens the store. `store.py` then writes every change
to both files, so the backup is never out of date.
"""

import contextlib
import hashlib
import sqlite3
from pathlib import Path
from typing import Any

from course.files import remove, write_atomically
from course.marks.folder import GradingFolder
from course.marks.store import BACKUP_NAME, ENTRY_COLUMNS, STORE_NAME, connect
from course.project import FOLDER_FORMAT, CourseError

# `rows_read` has each row of written.csv as it was last imported.
# `moved` has the present key of each student whose key has changed.
FORMAT_2_TABLES = """
CREATE TABLE entries (
    item, student, mark, comment, attention, answer, revision UNIQUE, time DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX by_student ON entries (student, item);
CREATE TABLE rows_read (key, revision, mark, comment, attention, UNIQUE (key, revision));
CREATE TABLE moved (old UNIQUE, new);
"""
STORE_FORMAT = 3  # The store has not changed since that format of the folder.
UPGRADE_TO_FORMAT_3 = "ALTER TABLE entries ADD COLUMN ticks DEFAULT ''; PRAGMA user_version = 3;"
# Any other error, such as a full disk or a locked file, says nothing about a file's contents.
SIGNS_OF_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)

Rows = list[tuple[Any, ...]]


def prepare_store(folder: GradingFolder) -> list[str]:
    """Make both files sound and equal, and return a warning if the store had to be restored.

    Raise `CourseError` if that would lose a mark.
    """
    store, backup = folder.path / STORE_NAME, folder.path / BACKUP_NAME
    try:
        # In this order, a mark that is saved meanwhile cannot make the store seem to be behind.
        in_backup, in_store = _read_entries(backup), _read_entries(store)
        if in_store is None and in_backup is None:
            _create(store, folder)
            in_store = []
        if in_store == in_backup:
            return []
        if _continues(in_store, in_backup):
            _copy(store, backup, is_sound=in_backup is not None)
            return []
        if _continues(in_backup, in_store):
            return [_restore(store, backup, is_sound=in_store is not None)]
    except sqlite3.Error as error:
        raise CourseError(f"cannot use {store}, which holds your marks: {error}") from error
    raise CourseError(
        f"{store} and its backup, {BACKUP_NAME}, each hold marks that the other lacks. Did one "
        "come from another copy of this folder? Move the wrong one away, and run this again"
    )


def _continues(longer: Rows | None, shorter: Rows | None) -> bool:
    """Return whether one file holds all that the other does. None stands for an unusable file."""
    return longer is not None and (shorter is None or longer[: len(shorter)] == shorter)


def _read_entries(path: Path) -> Rows | None:
    """Upgrade a file and return all its entries, or None if it is missing, empty or damaged."""
    if not _has_contents(path):
        return None
    try:
        with contextlib.closing(connect(path)) as connection:
            (version,) = connection.execute("PRAGMA user_version").fetchone()
            if version > FOLDER_FORMAT:
                raise CourseError(f"{path} was made by a later release of the book; update yours")
            if connection.execute("PRAGMA integrity_check").fetchone() != ("ok",):
                return None
            connection.execute("SELECT * FROM rows_read, moved LIMIT 1").fetchall()
            if version < STORE_FORMAT:
                connection.executescript(f"BEGIN; {UPGRADE_TO_FORMAT_3} COMMIT;")
            query = f"SELECT item, student, {ENTRY_COLUMNS} FROM entries ORDER BY rowid"
            return connection.execute(query).fetchall()
    except UnicodeDecodeError:  # SQLite's message quotes a damaged name
        return None
    except sqlite3.DatabaseError as error:
        # Text that is not UTF-8 gives an error with no code.
        if getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF in SIGNS_OF_DAMAGE:
            return None
        raise


def _create(store: Path, folder: GradingFolder) -> None:
    """Make an empty store, unless the folder has had one."""
    if folder.has_had_store or _has_contents(store):
        raise CourseError(
            f"{store}, which holds your marks, is {_condition(store)}, and there is no backup to "
            "restore. Put a copy of it back. If you have none, copy written.csv to a new folder "
            "and give that to `grade --out`: the written marks and comments return, but you must "
            "enter the overrides, penalties and ticks again"
        )
    with contextlib.closing(sqlite3.connect(store, isolation_level=None)) as connection:
        connection.executescript(f"BEGIN; {FORMAT_2_TABLES} {UPGRADE_TO_FORMAT_3} COMMIT;")


def _restore(store: Path, backup: Path, *, is_sound: bool) -> str:
    """Replace the store by its backup, and return a warning."""
    condition = "older than its backup" if is_sound else _condition(store)
    warning = f"{store} was {condition}, and has been restored from {BACKUP_NAME}"
    if _has_contents(store):
        found = store.read_bytes()
        kept = store.with_name(f"marks.replaced-{hashlib.sha256(found).hexdigest()[:8]}.db")
        write_atomically(kept, found)
        warning += f". The file that was found is kept as {kept.name}"
    _copy(backup, store, is_sound=is_sound)
    return warning


def _copy(source: Path, target: Path, *, is_sound: bool) -> None:
    """Copy a database in one transaction. `is_sound` says whether SQLite can open the target."""
    if not is_sound:
        remove(target)
        remove(target.with_name(f"{target.name}-journal"))
    with (
        contextlib.closing(connect(source)) as original,
        contextlib.closing(sqlite3.connect(target)) as copy,
    ):
        original.backup(copy)


def _has_contents(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0


def _condition(unusable: Path) -> str:
    if not unusable.exists():
        return "missing"
    return "damaged" if _has_contents(unusable) else "empty"
