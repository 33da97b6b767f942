"""The front door."""

import html
import pathlib
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Any, Literal, Protocol, Self, TypeAlias

from . import _native
from ._calls import bisected, merged, noted, query
from ._errors import misuse
from ._model import (
    Conflict,
    ImportSummary,
    Key,
    PathLike,
    Progress,
    Status,
    Transfer,
    Value,
    Version,
)
from ._networkx import add_networkx
from ._report import Report, Run, runs_of
from ._snapshot import Snapshot
from ._table import Table
from ._transaction import Transaction

if TYPE_CHECKING:
    import networkx


class ArrowTable(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


Input: TypeAlias = PathLike | ArrowTable
Column: TypeAlias = str | int | None
Date: TypeAlias = datetime | str | None
Side: TypeAlias = Literal["ours", "theirs"] | None


def create(path: PathLike, *, directed: bool = True, threads: int | None = None) -> "Database":
    """Makes a database with no version, in a folder that is missing or empty."""
    return Database(_native.create(path, directed), path, threads)


def open(path: PathLike, *, threads: int | None = None) -> "Database":
    """Opens a database. Its long calls use `threads`, or else one for each core."""
    return Database(_native.open(path), path, threads)


def clone(
    address: PathLike,
    path: PathLike,
    *,
    token: str | None = None,
    tls_ca: PathLike | None = None,
    tls_name: str | None = None,
    insecure: bool = False,
    timeout: float | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> "Database":
    """Copies varve://HOST:PORT, or a folder, which becomes the copy's remote "origin"."""
    _native.clone(address, path, **locals())
    return open(path, threads=threads)


class Database:
    """A folder that holds every version of one graph. Get one from `create`, `open` or `clone`.

    Any number of threads and processes may use it at once; a forked child must open it anew. Long
    calls let go of the GIL and stop on Ctrl-C, and then change nothing. Their
    `progress(stage, done, total)` is called now and then, from any thread, and cancels by raising.
    Most options are named as the `varve` command's flags. A write goes to `branch`, or else to the
    current one.
    """

    def __init__(self, native: _native.Database, path: PathLike, threads: int | None) -> None:
        self._handle: _native.Database | None = native
        self._threads = threads
        self.path = pathlib.Path(path).absolute()

    def close(self) -> None:
        """Lets go of the files. Snapshots, tables and running calls keep what they need."""
        self._handle = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def directed(self) -> bool:
        return self._native.directed()

    def status(self) -> Status:
        """The current branch and version, and the database's size."""
        return _native.status(self._native)

    def snapshot(self, revision: str = "HEAD") -> Snapshot:
        """The graph at a revision, such as "main", "HEAD~3" or "main@{2024-05-01}"."""
        return Snapshot(_native.snapshot(self._native, revision))

    def transaction(
        self,
        message: str,
        *,
        branch: str | None = None,
        author: str | None = None,
        date: Date = None,
    ) -> Transaction:
        """Starts edits that become one version: `with db.transaction("Why") as tx: ...`."""
        return Transaction(self._native, message, branch, author, date)

    def import_data(
        self,
        edges: Input | Sequence[Input] | None = None,
        *,
        vertices: Input | Sequence[Input] | None = None,
        src: Column = None,
        dst: Column = None,
        type: Column = None,
        edge_key: Column = None,
        op: Column = None,
        key: Column = None,
        time: Column = None,
        every: str | None = None,
        window: str | None = None,
        tz: str | None = None,
        time_unit: Literal["s", "ms", "us", "ns"] | None = None,
        time_format: str | None = None,
        late: Literal["refuse", "fold"] = "refuse",
        repeats: Literal["last", "sum", "count", "keep"] | None = None,
        replace: bool = False,
        directed: bool | None = None,
        skip_bad: bool = False,
        input_format: str | None = None,
        columns: Sequence[str] | None = None,
        vertex_columns: Sequence[str] | None = None,
        types: Mapping[str, str] | None = None,
        separator: str | None = None,
        header: bool | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
        raw: bool = False,
        branch: str | None = None,
        message: str | None = None,
        author: str | None = None,
        date: Date = None,
        progress: Progress | None = None,
    ) -> ImportSummary:
        """Adds files or tables (pandas, Polars, pyarrow, DuckDB), as all of its versions or none.

        With `time` and `every`, such as "1d", each interval makes a version. A column is given by
        name, or by number from 1; those that no option names become properties. The options from
        `input_format` to `raw` are for files.
        """
        return _native.import_data(self._native, **self._given(locals()))

    def import_networkx(
        self,
        graph: "networkx.Graph[Any]",
        *,
        replace: bool = False,
        branch: str | None = None,
        message: str = "Import a NetworkX graph",
        author: str | None = None,
        date: Date = None,
    ) -> Version:
        """Adds a graph as one version, or with `replace` makes it the whole graph.

        It reads what `Snapshot.to_networkx` writes. A multigraph's other keys become text.
        """
        if graph.is_directed() != self.directed:
            raise misuse(
                "only one of the graph and the database is directed",
                "convert the graph, or create a database with the same `directed`",
            )
        transaction = self.transaction(message, branch=branch, author=author, date=date)
        if replace:
            transaction.query("MATCH (n) DETACH DELETE n")
        with transaction._open() as edits:
            add_networkx(edits, graph)
        return transaction.commit()

    def log(self, range: str = "HEAD", *, limit: int | None = None) -> Table:
        """A range's versions, or a revision and its ancestors: newest first."""
        return Table(_native.log(self._native, **self._given(locals())))

    def diff(
        self,
        before: str,
        after: str = "HEAD",
        *,
        stat: bool = False,
        progress: Progress | None = None,
    ) -> Table:
        """A row for each element and property that differs, or with `stat` their counts."""
        sides = _native.snapshot(self._native, before), _native.snapshot(self._native, after)
        return Table(_native.diff(*sides, **self._given(locals())))

    def history(
        self, key: Key, dst: Key | None = None, *, at: str = "HEAD", edges: bool = True
    ) -> Table:
        """The changes of a vertex and its edges, or of its edges to `dst`: oldest first."""
        return Table(_native.history(self._native, key, **self._given(locals())))

    def branches(self) -> dict[str, str]:
        """Version ids by name."""
        return _native.branches(self._native)

    def tags(self) -> dict[str, str]:
        """Version ids by name."""
        return _native.tags(self._native)

    def create_branch(self, name: str, revision: str = "HEAD") -> None:
        """HEAD stays where it is."""
        _native.move_ref(self._native, action="create branch", name=name, revision=revision)

    def create_tag(self, name: str, revision: str = "HEAD") -> None:
        """A tag never moves."""
        _native.move_ref(self._native, action="create tag", name=name, revision=revision)

    def delete_branch(self, name: str) -> str | None:
        """Returns its version's id, which the reflog keeps for a while."""
        return _native.move_ref(self._native, action="delete branch", name=name)

    def delete_tag(self, name: str) -> str | None:
        """Returns its version's id, which the reflog keeps for a while."""
        return _native.move_ref(self._native, action="delete tag", name=name)

    def checkout(self, revision: str) -> None:
        """Moves HEAD, for all who use the database."""
        _native.move_ref(self._native, action="checkout", revision=revision)

    def reset(self, revision: str, *, branch: str | None = None) -> str | None:
        """Moves a branch to any version. Returns the id of the one that it left, if any."""
        return _native.move_ref(self._native, action="reset", name=branch, revision=revision)

    def merge(
        self,
        revision: str,
        *,
        prefer: Side = None,
        resolve: Iterable[Conflict] = (),
        fast_forward: bool = True,
        branch: str | None = None,
        message: str | None = None,
        author: str | None = None,
        date: Date = None,
    ) -> Version:
        """Merges three-way and by property, and returns the branch's head.

        Raises `ConflictError` for the conflicts that neither `resolve` nor `prefer` decides.
        """
        return merged(_native.merge(self._native, **self._given(locals())))

    def cherry_pick(
        self,
        revision: str,
        *,
        prefer: Side = None,
        resolve: Iterable[Conflict] = (),
        branch: str | None = None,
        message: str | None = None,
        author: str | None = None,
        date: Date = None,
    ) -> Version:
        """Makes a version's change again, as `merge` would."""
        return merged(_native.cherry_pick(self._native, **self._given(locals())))

    def revert(
        self,
        revision: str,
        *,
        prefer: Side = None,
        resolve: Iterable[Conflict] = (),
        branch: str | None = None,
        message: str | None = None,
        author: str | None = None,
        date: Date = None,
    ) -> Version:
        """Undoes a version's change, as `merge` would."""
        return merged(_native.revert(self._native, **self._given(locals())))

    def run(
        self,
        algorithm: str,
        range: str = "HEAD",
        *,
        top: int | None = None,
        vertex: Key | Iterable[Key] | None = None,
        summary: bool = False,
        changes: bool = False,
        type: str | Iterable[str] | None = None,
        engine: Literal["auto", "traveler", "kairos", "incremental"] = "auto",
        repair: Literal["auto", "always", "never"] = "auto",
        collapse: float = 0,
        memory: int | None = None,
        progress: Progress | None = None,
        **settings: Value,
    ) -> Table:
        """`version, time, vertex, value` for each version of a range, such as "::main".

        The algorithms are pagerank, tunkrank, bfs, sssp, wcc, scc, triangles, kcore, lcc, cdlp,
        matching and degree; `settings` are theirs, as in `source="ann"`. A long range has very
        many rows, unless `top`, `vertex`, `summary` or `changes` picks some.
        """
        return noted(_native.run(self._native, **self._given(locals())))

    def bisect(
        self,
        algorithm: str,
        range: str = "::HEAD",
        *,
        scan: bool = False,
        top: int | None = None,
        vertex: Key | Iterable[Key] | None = None,
        summary: bool = False,
        type: str | Iterable[str] | None = None,
        progress: Progress | None = None,
        **settings: Value,
    ) -> Table:
        """A version at which `run` answers otherwise than before it, or with `scan` all of them.

        The rows are `version, time, before, after, name`: one for each value that changed.
        """
        return bisected(*_native.bisect(self._native, **self._given(locals())), scan)

    def query(
        self,
        text: str,
        parameters: Mapping[str, object] | None = None,
        *,
        at: str | None = None,
        over: str | None = None,
        timeout: float | None = None,
        memory: int | None = None,
        branch: str | None = None,
        message: str | None = None,
        author: str | None = None,
        date: Date = None,
        progress: Progress | None = None,
    ) -> Table:
        """One statement, `at` a revision or `over` a range. One that writes commits a version.

        Pass values as `parameters`, named `$name` in the text. `timeout` is in seconds.
        """
        return query(self._native, parameters, **self._given(locals()))

    def bisect_query(
        self,
        text: str,
        parameters: Mapping[str, object] | None = None,
        *,
        over: str = "::HEAD",
        scan: bool = False,
        timeout: float | None = None,
        progress: Progress | None = None,
    ) -> Table:
        """As `bisect`, for a query's answer."""
        parameters = dict(parameters or {})
        return bisected(_native.bisect_query(self._native, **self._given(locals())), [], scan)

    def report(
        self,
        range: str = "::HEAD",
        *,
        run: Run | Sequence[Run] = (),
        vertex: Key | Iterable[Key] | None = None,
        title: str | None = None,
        progress: Progress | None = None,
    ) -> Report:
        """A page with the timeline, the version graph, each run, and each `vertex` through time.

        A run is an algorithm's name, or the arguments of `run` with any `title`, as in
        `{"algorithm": "bfs", "source": "ann"}`.
        """
        return Report(*_native.report(self._native, runs=runs_of(run), **self._given(locals())))

    def pull(
        self,
        remote: PathLike = "origin",
        remote_branch: str | None = None,
        *,
        prefer: Side = None,
        resolve: Iterable[Conflict] = (),
        branch: str | None = None,
        token: str | None = None,
        tls_ca: PathLike | None = None,
        tls_name: str | None = None,
        insecure: bool = False,
        timeout: float | None = None,
        progress: Progress | None = None,
    ) -> Version:
        """Fetches from a remote or an address, and merges as `merge` does."""
        return merged(_native.pull(self._native, remote, **self._given(locals())))

    def push(
        self,
        remote: PathLike = "origin",
        refs: str | Iterable[str] = (),
        *,
        force: bool = False,
        token: str | None = None,
        tls_ca: PathLike | None = None,
        tls_name: str | None = None,
        insecure: bool = False,
        timeout: float | None = None,
        progress: Progress | None = None,
    ) -> Transfer:
        """Moves the remote's branches or tags, all or none."""
        return Transfer(*_native.push(self._native, remote, **self._given(locals())))

    @property
    def _native(self) -> _native.Database:
        if self._handle is None:
            raise misuse("the database is closed", "open it again")
        return self._handle

    def _given(self, arguments: dict[str, Any]) -> dict[str, Any]:
        """A method's arguments, for the native function of its name."""
        return arguments | {"threads": self._threads}

    def __repr__(self) -> str:
        if self._handle is None:
            return f"<Database {str(self.path)!r}, closed>"
        status = self.status()
        branch = status.branch or "no branch"
        return f"<Database {str(self.path)!r}: {status.versions:,} versions, on {branch}>"

    def _repr_html_(self) -> str:
        newest = self.log(limit=5)._repr_html_() if self._handle else ""
        return f"<p><code>{html.escape(repr(self)[1:-1])}</code></p>{newest}"
