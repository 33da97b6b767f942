"""Edits that become one version."""

import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from typing import Any, Self

from . import _native
from ._calls import query
from ._errors import misuse
from ._model import Edge, Key, Progress, Value, Version, Vertex, items_of
from ._table import Table


class Transaction:
    """From `Database.transaction`. Nothing is stored before it commits, and it holds no lock.

    A `with` block commits at its end, unless it raises. Reads see the transaction's own edits.
    """

    committed: Version | None = None
    """The version that it made."""

    def __init__(
        self,
        database: _native.Database,
        message: str,
        branch: str | None,
        author: str | None,
        date: datetime | str | None,
    ) -> None:
        self._database = database
        self._write: dict[str, Any] = {"message": message, "author": author, "date": date}
        self._edits: _native.Transaction | None = _native.begin(
            database, branch=branch, **self._write
        )
        self._turn = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if failure is None and self._edits is not None:
            self.commit()
        self.rollback()

    def add_vertex(
        self,
        key: Key,
        properties: Mapping[str, Value] | None = None,
        *,
        labels: str | Iterable[str] = (),
    ) -> None:
        """Creates the vertex if need be, and adds to it. None removes a property."""
        with self._open() as edits:
            edits.add_vertex(key, items_of(labels), properties or {})

    def add_edge(
        self,
        source: Key,
        target: Key,
        properties: Mapping[str, Value] | None = None,
        *,
        type: str = "",
        key: str = "",
    ) -> None:
        """Creates the edge and its ends if need be, and sets properties as `add_vertex` does."""
        with self._open() as edits:
            edits.add_edge((source, target, type, key), properties or {})

    def remove_vertex(self, key: Key) -> bool:
        """Removes its edges too. Returns whether it was there."""
        with self._open() as edits:
            return edits.remove_vertex(key)

    def remove_edge(self, source: Key, target: Key, *, type: str = "", key: str = "") -> bool:
        """Leaves its ends. Returns whether it was there."""
        with self._open() as edits:
            return edits.remove_edge((source, target, type, key))

    def remove_label(self, key: Key, label: str) -> bool:
        """Returns whether the vertex had it."""
        with self._open() as edits:
            return edits.remove_label(key, label)

    def vertex(self, key: Key) -> Vertex | None:
        """As `Snapshot.vertex`."""
        with self._open() as edits:
            return edits.vertex(key)

    def edge(self, source: Key, target: Key, *, type: str = "", key: str = "") -> Edge | None:
        """As `Snapshot.edge`."""
        with self._open() as edits:
            return edits.edge((source, target, type, key))

    def query(
        self,
        text: str,
        parameters: Mapping[str, object] | None = None,
        *,
        timeout: float | None = None,
        progress: Progress | None = None,
    ) -> Table:
        """As `Database.query`, among the edits. One that fails leaves those as they were."""
        with self._open() as edits:
            return query(
                self._database,
                parameters,
                text=text,
                transaction=edits,
                timeout=timeout,
                progress=progress,
            )

    def commit(self) -> Version:
        """Makes the version, durably. Raises `ConflictError` where the branch has moved."""
        with self._open() as edits:
            self._edits = None
            self.committed = edits.commit(**self._write)
        return self.committed

    def rollback(self) -> None:
        """Drops the edits, unless they were committed."""
        self._edits = None

    @contextmanager
    def _open(self) -> Iterator[_native.Transaction]:
        if not self._turn.acquire(blocking=False):
            raise misuse("the transaction is in use", "use it from one thread at a time")
        try:
            if self._edits is None:
                raise misuse("the transaction has ended", "start another")
            yield self._edits
        finally:
            self._turn.release()

    def __repr__(self) -> str:
        state = "committed" if self.committed else "ended" if self._edits is None else "open"
        return f"<Transaction {self._write['message']!r}, {state}>"
