"""The main job as each peer does it best: from the file to one answer for every day.

Each gets the edges without repeats, in order of time and numbered densely, and grows one graph
where it can. A day holds the events before its end, as a version does.
"""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import igraph
import networkit
import numpy
import pandas
import raphtory

DAY = 86_400
Answer = tuple[float, ...]
Peer = Callable[[Path, int], Iterator[Answer]]


def read_edges(file: Path, simple: bool) -> Any:
    """With `simple`, a loop or the reverse of an earlier edge only brings its vertices."""
    events = pandas.read_csv(file, sep=" ", names=["src", "dst", "time"], engine="pyarrow")
    edges = events.sort_values("time", kind="stable").drop_duplicates(["src", "dst"])
    ends = pandas.factorize(edges[["src", "dst"]].to_numpy().ravel())[0].reshape(-1, 2)
    edges = pandas.DataFrame(numpy.sort(ends) if simple else ends, columns=["src", "dst"]).assign(
        time=edges["time"].to_numpy()
    )
    edges["counts"] = (
        ~(edges.duplicated(["src", "dst"]) | (edges["src"] == edges["dst"])) if simple else True
    )
    return edges


def days(edges: Any, stride: int) -> Iterator[tuple[int, int, Any]]:
    """For each `stride`th day that adds something: its end, its vertices, and its new edges."""
    day = edges["time"].to_numpy() // DAY
    ends, counts = edges[["src", "dst"]].to_numpy(), edges["counts"].to_numpy()
    vertices = numpy.maximum.accumulate(ends.max(axis=1)) + 1
    first = 0
    for last in numpy.flatnonzero(numpy.diff(day, append=day[-1] + 1))[stride // 2 :: stride] + 1:
        yield (
            int(day[last - 1] + 1) * DAY,
            int(vertices[last - 1]),
            ends[first:last][counts[first:last]],
        )
        first = last


def networkit_graphs(file: Path, stride: int, directed: bool) -> Iterator[Any]:
    graph = networkit.Graph(directed=directed)
    for _, vertices, new in days(read_edges(file, not directed), stride):
        graph.addNodes(vertices - graph.numberOfNodes())
        if len(new):
            graph.addEdges(tuple(numpy.ascontiguousarray(new.T)))
        yield graph


def igraph_graphs(file: Path, stride: int, directed: bool) -> Iterator[Any]:
    graph = igraph.Graph(directed=directed)
    for _, vertices, new in days(read_edges(file, not directed), stride):
        graph.add_vertices(vertices - graph.vcount())
        graph.add_edges(new.tolist())
        yield graph


def raphtory_graphs(file: Path, stride: int) -> Iterator[Any]:
    edges, graph = read_edges(file, False), raphtory.Graph()
    graph.load_edges(edges.astype({"src": "uint64", "dst": "uint64"}), "time", "src", "dst")
    return (graph.before(end) for end, _, _ in days(edges, stride))


def networkit_pagerank(file: Path, stride: int) -> Iterator[Answer]:
    for graph in networkit_graphs(file, stride, True):
        sinks = networkit.centrality.SinkHandling.DistributeSinks
        ranks = networkit.centrality.PageRank(graph, tol=1e-6, distributeSinks=sinks)
        ranks.norm = networkit.centrality.Norm.L1_NORM
        yield (max(ranks.run().scores()),)


def igraph_pagerank(file: Path, stride: int) -> Iterator[Answer]:
    return ((max(graph.pagerank()),) for graph in igraph_graphs(file, stride, True))


def raphtory_pagerank(file: Path, stride: int) -> Iterator[Answer]:
    for graph in raphtory_graphs(file, stride):
        # It multiplies its tolerance by the number of vertices.
        ranks = raphtory.algorithms.pagerank(graph, 200, 1e-6 / graph.count_nodes(), False)
        yield (next(iter(ranks.top_k({"pagerank_score": "desc"}, 1).values()))["pagerank_score"],)


def networkit_wcc(file: Path, stride: int) -> Iterator[Answer]:
    for graph in networkit_graphs(file, stride, False):
        sizes = networkit.components.ConnectedComponents(graph).run().getComponentSizes()
        yield len(sizes), max(sizes.values())


def networkit_dynamic_wcc(file: Path, stride: int) -> Iterator[Answer]:
    """It takes no new vertices, so all are there from the start, and are then taken off."""
    edges = read_edges(file, True)
    graph = networkit.Graph(int(edges["dst"].max()) + 1)
    components = networkit.components.DynConnectedComponents(graph).run()
    event = networkit.dynamics.GraphEvent
    for _, vertices, new in days(edges, stride):
        if len(new):
            graph.addEdges(tuple(numpy.ascontiguousarray(new.T)))
        added = networkit.dynamics.GraphEventType.EDGE_ADDITION
        components.updateBatch([event(added, u, v, 1) for u, v in new.tolist()])
        sizes = components.getComponentSizes()
        yield (
            components.numberOfComponents() - graph.numberOfNodes() + vertices,
            max(sizes.values()),
        )


def igraph_wcc(file: Path, stride: int) -> Iterator[Answer]:
    for graph in igraph_graphs(file, stride, False):
        sizes = numpy.bincount(igraph.GraphBase.connected_components(graph))
        yield len(sizes), sizes.max()


def raphtory_wcc(file: Path, stride: int) -> Iterator[Answer]:
    for graph in raphtory_graphs(file, stride):
        groups = raphtory.algorithms.weakly_connected_components(graph).groups(["component_id"])
        yield len(groups), max(len(nodes) for _, nodes in groups)


def networkit_triangles(file: Path, stride: int) -> Iterator[Answer]:
    for graph in networkit_graphs(file, stride, False):
        shares = networkit.centrality.LocalClusteringCoefficient(graph, turbo=True).run().scores()
        degrees = numpy.array(networkit.centrality.DegreeCentrality(graph).run().scores())
        yield (round(numpy.dot(shares, degrees * (degrees - 1)) / 6),)


def igraph_triangles(file: Path, stride: int) -> Iterator[Answer]:
    for graph in igraph_graphs(file, stride, False):
        degrees = numpy.array(graph.degree())
        yield (round(graph.transitivity_undirected("zero") * numpy.dot(degrees, degrees - 1) / 6),)


def raphtory_triangles(file: Path, stride: int) -> Iterator[Answer]:
    for graph in raphtory_graphs(file, stride):
        share = raphtory.algorithms.global_clustering_coefficient(graph)
        yield (round(share * raphtory.algorithms.triplet_count(graph) / 3),)


PEERS: dict[str, dict[str, Peer]] = {
    "pagerank": {
        "NetworKit": networkit_pagerank,
        "igraph": igraph_pagerank,
        "Raphtory": raphtory_pagerank,
    },
    "wcc": {"NetworKit": networkit_wcc, "igraph": igraph_wcc, "Raphtory": raphtory_wcc},
    "triangles": {
        "NetworKit": networkit_triangles,
        "igraph": igraph_triangles,
        "Raphtory": raphtory_triangles,
    },
}
