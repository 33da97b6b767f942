"""What the native calls give back, as tables, warnings and exceptions."""

import warnings
from collections.abc import Mapping
from typing import Any

from . import _native
from ._errors import ConflictError
from ._model import Conflict, Version
from ._table import Table


def warn_of(notes: list[str]) -> None:
    """At the caller of the method that called this module."""
    for note in notes:
        warnings.warn(note, stacklevel=4)


def noted(outcome: tuple[_native.Rows, list[str]]) -> Table:
    warn_of(outcome[1])
    return Table(outcome[0])


def bisected(rows: _native.Rows, notes: list[str], scan: bool) -> Table:
    changes = Table(rows)
    if not scan and len(changes) == 0:
        notes.append("no change was found; scan=True also finds one that was undone later")
    warn_of(notes)
    return changes


def query(
    database: _native.Database, parameters: Mapping[str, object] | None, /, **arguments: Any
) -> Table:
    rows, notes, committed = _native.query(
        database, **arguments | {"parameters": dict(parameters or {})}
    )
    warn_of(notes)
    return Table(rows, committed)


def merged(outcome: tuple[Version, list[Conflict]]) -> Version:
    head, conflicts = outcome
    if not conflicts:
        return head
    left = sum(conflict.take is None for conflict in conflicts)
    error = ConflictError(
        "conflict",
        f"{left:,} conflict{'' if left == 1 else 's'} left to decide, so nothing was changed",
        "give prefer='ours' or 'theirs'; or set `take` on each of this error's `conflicts`, "
        "and pass them as resolve=",
    )
    error.conflicts = conflicts
    raise error
