"""Plain data, and the conversions that the native module leaves to Python."""

import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from typing import Any, Literal, TypeAlias

Key: TypeAlias = int | str
"""The usual spelling of a 64-bit integer is that integer: "7" is 7, and "007" is not."""
Scalar: TypeAlias = bool | int | float | str | datetime
Value: TypeAlias = Scalar | Sequence[Scalar] | None
"""A property's value, where None is its absence. A datetime without a zone is UTC."""
Progress: TypeAlias = Callable[[str, int, int], object]
PathLike: TypeAlias = str | os.PathLike[str]

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Version:
    """One commit. Its `id` is a revision, and equal graphs have equal fingerprints."""

    id: str
    parents: tuple[str, ...]
    time: datetime
    author: str
    message: str
    vertex_count: int
    edge_count: int
    fingerprint: str

    def __repr__(self) -> str:
        return (
            f"<Version {self.id[:12]} at {self.time.isoformat()}: {self.vertex_count:,} vertices, "
            f"{self.edge_count:,} edges, {self.message!r}>"
        )


@dataclass(frozen=True)
class Vertex:
    key: Key
    labels: frozenset[str]
    properties: dict[str, Any]


@dataclass(frozen=True)
class Edge:
    """The first four fields identify it; `key` tells parallel edges of one type apart."""

    source: Key
    target: Key
    type: str
    key: str
    properties: dict[str, Any]


@dataclass(frozen=True)
class Path:
    """From a query. It has one vertex more than it has edges."""

    vertices: list[Vertex]
    edges: list[Edge]


@dataclass(frozen=True)
class Status:
    """`branch` is None where HEAD is on a version, and `head` before the first commit.

    `cut` is the time before which `varve gc` has dropped history, if it has.
    """

    branch: str | None
    head: Version | None
    versions: int
    bytes: int
    cut: datetime | None


@dataclass(frozen=True)
class Transfer:
    """The versions that the receiver lacked, and the bytes that it took to send them."""

    versions: int
    bytes: int


@dataclass(frozen=True)
class ImportSummary:
    """What an import did. `notes` says what it guessed, and `skipped` which rows it dropped."""

    rows: int
    versions: int
    vertices: int
    edges: int
    repeats: int
    parallel_edges: int
    already_taken: int
    late: int
    absent_removals: int
    unused_vertices: int
    skipped: list[str]
    notes: list[str]


@dataclass
class Conflict:
    """Where two sides disagree. Decide it by setting `take`, or a property's `value`.

    `target` is None for a vertex. For the kinds removed and dangling, `base`, `ours` and `theirs`
    are words for what each side did.
    """

    kind: Literal["property", "removed", "dangling"]
    source: Key
    target: Key | None
    type: str
    key: str
    property: str
    base: Any
    ours: Any
    theirs: Any
    take: Literal["ours", "theirs", "value"] | None
    value: Value


class FineTime(datetime):
    """A datetime that keeps the nanoseconds after its microsecond, as pandas' Timestamp does."""

    nanosecond = 0

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return time_from, time_parts(self)


def time_from(seconds: int, nanoseconds: int) -> datetime:
    time = EPOCH + timedelta(seconds=seconds, microseconds=nanoseconds // 1000)
    if nanoseconds % 1000 == 0:
        return time
    fine = FineTime.combine(time.date(), time.timetz())
    fine.nanosecond = nanoseconds % 1000
    return fine


def time_parts(time: object) -> tuple[int, int] | None:
    """Seconds since 1970 and nanoseconds, or None for what is no time."""
    if not isinstance(time, date) or time != time:
        return None
    if not isinstance(time, datetime):
        return (time - EPOCH.date()).days * 86_400, 0
    since = (
        datetime.combine(time.date(), time.time(), UTC) - EPOCH - (time.utcoffset() or timedelta())
    )
    return since.days * 86_400 + since.seconds, since.microseconds * 1000 + getattr(
        time, "nanosecond", 0
    )


def plain(value: Any) -> object:
    """The built-in object that a value of NumPy or pandas stands for."""
    numpy, pandas = sys.modules.get("numpy"), sys.modules.get("pandas")
    if pandas and (value is pandas.NA or value is pandas.NaT):
        return None
    if numpy and isinstance(value, numpy.datetime64):
        whole = value.astype("M8[s]")
        if numpy.isnat(whole):
            return None
        return time_from(
            int(whole.astype("int64")), int((value - whole).astype("m8[ns]").astype("int64"))
        )
    if numpy and isinstance(value, numpy.ndarray) and value.ndim > 0:
        return list(value)
    if numpy and isinstance(value, numpy.generic | numpy.ndarray) and value.dtype.kind in "biuf":
        return value.item()
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(
        f"a bool, a number, text, a datetime or a list of those is needed, and not {value!r:.80}"
    )


def items_of(given: object) -> list[object]:
    """An argument that takes one item, or any number, as a list."""
    if given is None:
        return []
    is_one = isinstance(given, str | bytes)
    return list(given) if isinstance(given, Iterable) and not is_one else [given]


def inputs_of(given: object) -> list[object]:
    """The same for files and tables."""
    if hasattr(given, "__arrow_c_stream__"):
        return [given]
    if hasattr(given, "columns") or isinstance(given, Mapping) or hasattr(given, "adj"):
        raise TypeError(
            f"a path or an Arrow table is needed, and not a {type(given).__name__}; "
            "pandas has Arrow from 2.2, and a NetworkX graph goes to import_networkx"
        )
    return items_of(given)
