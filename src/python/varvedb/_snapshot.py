"""The graph at one version."""

from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._model import Edge, Key, PathLike, Progress, Version, Vertex
from ._networkx import to_networkx
from ._table import Table, cell_text, html_table

if TYPE_CHECKING:
    import networkx
    import scipy.sparse


class Snapshot:
    """From `Database.snapshot`. It never changes, outlives its database, and is thread-safe."""

    def __init__(self, native: _native.Snapshot) -> None:
        self._native = native

    @property
    def version(self) -> Version:
        return self._native.version()

    @property
    def directed(self) -> bool:
        return self._native.directed()

    def vertex(self, key: Key) -> Vertex | None:
        """The vertex with its labels and properties, if this version has it."""
        return self._native.vertex(key)

    def edge(self, source: Key, target: Key, *, type: str = "", key: str = "") -> Edge | None:
        """The edge with its properties, if this version has it."""
        return self._native.edge((source, target, type, key))

    def neighbors(self, key: Key, direction: Literal["out", "in", "both"] = "out") -> list[Key]:
        """The distinct vertices at the far end of a vertex's edges, in key order."""
        return self._native.neighbors(key, direction=direction)

    def vertices(self, *, progress: Progress | None = None) -> Table:
        """`key`, then `labels` and each property where some vertex uses it."""
        return Table(self._native.elements(vertices=True, progress=progress))

    def edges(self, *, progress: Progress | None = None) -> Table:
        """`src` and `dst`, then `type`, `key` and each property where some edge uses it."""
        return Table(self._native.elements(progress=progress))

    def export(
        self, path: PathLike, *, vertices: bool = False, progress: Progress | None = None
    ) -> None:
        """Writes a .csv, .tsv, .jsonl, .graphml, .gexf or .dot file, or a folder/."""
        self._native.export(path, vertices=vertices, progress=progress)

    def to_networkx(self) -> "networkx.Graph[Any]":
        """A Graph or a DiGraph, with a vertex's labels as its attribute ":label".

        Where some edge has a type or a key, it is a multigraph whose keys are (type, key).
        """
        return to_networkx(self._native)

    def to_scipy(self, weight: str | None = "weight") -> tuple["scipy.sparse.csr_array", list[Key]]:
        """The adjacency matrix, and the key of each of its rows.

        An edge without the property counts 1, and parallel edges add up.
        """
        import numpy
        import scipy.sparse

        keys, sources, targets, weights = self._native.matrix(weight=weight)
        places = numpy.frombuffer(sources, "int64"), numpy.frombuffer(targets, "int64")
        entries = numpy.frombuffer(weights, "float64"), places
        return scipy.sparse.csr_array(entries, shape=(len(keys), len(keys))), keys

    def __repr__(self) -> str:
        return f"<Snapshot of {repr(self.version)[1:]}"

    def _repr_html_(self) -> str:
        version = self.version
        names = ["version", "time", "vertices", "edges", "message"]
        cells = [
            version.id,
            version.time,
            f"{version.vertex_count:,}",
            f"{version.edge_count:,}",
            version.message,
        ]
        kind = "A directed" if self.directed else "An undirected"
        return html_table(names, [list(map(cell_text, names, cells))], f"{kind} snapshot")
