"""Whole graphs to and from NetworkX."""

from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import error_of
from ._model import Edge, Vertex, items_of

if TYPE_CHECKING:
    import networkx

LABELS = ":label"


def to_networkx(snapshot: _native.Snapshot) -> "networkx.Graph[Any]":
    import networkx

    vertices: list[Vertex] = []
    edges: list[Edge] = []
    snapshot.visit(vertices.append, edges.append)
    if any(edge.type or edge.key for edge in edges):
        graph = networkx.MultiDiGraph() if snapshot.directed() else networkx.MultiGraph()
        rows: Any = ((e.source, e.target, (e.type, e.key), e.properties) for e in edges)
    else:
        graph = networkx.DiGraph() if snapshot.directed() else networkx.Graph()
        rows = ((e.source, e.target, e.properties) for e in edges)
    graph.add_nodes_from(
        (v.key, v.properties | ({LABELS: sorted(v.labels)} if v.labels else {})) for v in vertices
    )
    graph.add_edges_from(rows)
    return graph


def type_and_key(key: object) -> tuple[str, str]:
    match key:
        case (str(edge_type), str(edge_key)):
            return edge_type, edge_key
        case 0:
            return "", ""
    return "", str(key)


def require_distinct(names: list[Any], what: str) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise error_of("bad_input", f"two {what} would both be {name!r}", "rename one of them")
        seen.add(name)


def add_networkx(transaction: _native.Transaction, graph: "networkx.Graph[Any]") -> None:
    require_distinct([str(node) for node in graph], "nodes")
    for node, attributes in graph.nodes(data=True):
        properties = dict(attributes)
        transaction.add_vertex(node, items_of(properties.pop(LABELS, None)), properties)
    if graph.is_multigraph():
        edges = [
            ((u, v, *type_and_key(key)), data)
            for u, v, key, data in graph.edges(keys=True, data=True)
        ]
        require_distinct([identity for identity, _ in edges], "edges")
    else:
        edges = [((u, v, "", ""), data) for u, v, data in graph.edges(data=True)]
    for identity, properties in edges:
        transaction.add_edge(identity, properties)
