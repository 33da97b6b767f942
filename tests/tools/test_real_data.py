"""Public graphs against a plain replay of their files, NetworkX and published answers."""

import datetime
import gzip
import math

import networkx as nx
import pytest
from hosts import CAN_ISOLATE, isolated

DAY = 86400


def iso(seconds):
    return datetime.datetime.fromtimestamp(seconds, datetime.UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def read_events(path):
    with gzip.open(path, "rt") as lines:
        return [tuple(map(int, line.split())) for line in lines]


def ends_of(edges):
    return {key for edge in edges for key in edge}


@pytest.mark.parametrize("window", [None, 7])
def test_every_version_of_collegemsg(varve, data, window):
    path = data / "collegemsg" / "CollegeMsg.txt.gz"
    varve("import", path, "--time", 3, "--every", "1d", *(["--window", "7d"] if window else []))
    events = read_events(path)
    days = [time // DAY for _, _, time in events]
    expected = []
    for day in range(min(days) + 1, max(days) + 2):
        start = (day - window) * DAY if window else 0
        edges = {(a, b) for a, b, time in events if start <= time < day * DAY}
        if not expected or edges != expected[-1][1]:
            expected.append((iso(day * DAY), edges))

    versions = varve.history()
    assert [version["time"] for version in versions] == [time for time, _ in expected]
    for version, (_, edges) in zip(versions, expected, strict=True):
        assert varve.edges(version["version"]) == edges
        assert varve.keys(version["version"]) == ends_of(edges)

    # The kernels read another structure than export does.
    summaries = varve.json("run", "wcc", "--all", "--summary")
    for summary, (_, edges) in zip(summaries, expected, strict=True):
        sizes = [len(part) for part in nx.connected_components(nx.Graph(list(edges)))]
        assert (summary["components"], summary["largest"]) == (len(sizes), max(sizes))


def test_every_version_of_as_733(varve, data):
    files = sorted((data / "as-733").glob("as*.txt"))
    varve("import", *reversed(files), "--replace", "--undirected")
    versions = varve.history()
    summaries = varve.json("run", "bfs", "--all", "--source", 701, "--summary")
    assert len(files) == 90
    for path, version, summary in zip(files, versions, summaries, strict=True):
        graph = nx.read_edgelist(path, nodetype=int)
        assert version["time"].replace("-", "")[:8] == path.stem[2:]
        assert varve.edges(version["version"]) == {tuple(sorted(edge)) for edge in graph.edges}
        assert varve.keys(version["version"]) == set(graph)
        hops = nx.single_source_shortest_path_length(graph, 701)
        assert (summary["reached"], summary["farthest"]) == (len(hops), max(hops.values()))


def test_the_main_job_on_mathoverflow(varve, data):
    path = data / "sx-mathoverflow" / "sx-mathoverflow.txt.gz"
    summary = varve("import", path, "--time", 3, "--every", "1d").stderr
    assert "506,550 rows" in summary
    assert "2,350 versions; now 24,818 vertices and 239,978 edges" in summary

    events = read_events(path)
    graph = nx.DiGraph([(a, b) for a, b, _ in events])
    exact = nx.pagerank(graph, tol=1e-14, max_iter=500)
    rows = varve.json("run", "pagerank", "HEAD~1::HEAD")[-len(graph) :]
    assert sum(abs(row["value"] - exact[row["vertex"]]) for row in rows) < 1e-5
    assert math.isclose(sum(row["value"] for row in rows), 1)

    week_ago = (max(time for _, _, time in events) // DAY - 6) * DAY
    before = {(a, b) for a, b, time in events if time < week_ago}
    added = [row["added"] for row in varve.json("diff", "HEAD~7", "HEAD", "--stat")]
    assert added == [len(graph) - len(ends_of(before)), len(graph.edges) - len(before)]


def expect_published(varve, path, algorithm, *flags):
    """Kairos needs versions that differ, so it gets the graph beside one with other edges."""
    if not any(row["branch"] == "other" for row in varve.json("branch")):
        edges = varve.json("export")
        rows = [f"remove,{e['src']},{e['dst']}" for e in edges[::300]]
        rows += [f"add,{e['src']},new" for e in edges[:3]]
        varve("branch", "other")
        varve.load("op,src,dst\n" + "\n".join(rows), "--op", "op", "--branch", "other")
    head = varve.json("show")[0]["version"]
    for engine, versions in (("traveler", "HEAD"), ("kairos", "other,HEAD")):
        rows = varve.json("run", algorithm, versions, "--engine", engine, *flags)
        compare(path, algorithm, {r["vertex"]: r["value"] for r in rows if r["version"] == head})
    if "p2p-31" in path.name and algorithm in ("bfs", "sssp", "wcc", "pagerank") and CAN_ISOLATE:
        for ranks, method in enumerate(["hybrid", "ginger", "grid", "ginger"], 1):
            modes = ["--partition", method, "--sync", "bsp" if ranks == 2 else "csm"]
            csm = ["run", algorithm, *flags, "--engine", "csm", "--ranks", ranks, *modes]
            compare(path, algorithm, {r["vertex"]: r["value"] for r in isolated(varve).json(*csm)})


def compare(path, algorithm, found):
    published = {int(v): float(x) for v, x in map(str.split, path.read_text().splitlines())}
    assert found.keys() == published.keys()
    if algorithm == "wcc":
        pairs = {(found[v], published[v]) for v in found}
        assert len(pairs) == len(set(found.values())) == len(set(published.values()))
        return
    for vertex, value in published.items():
        slack = {"bfs": {"abs": 0}, "cdlp": {"abs": 0}, "lcc": {"abs": 1e-6}}.get(algorithm)
        expected = None if value >= 2**63 else pytest.approx(value, **(slack or {"rel": 1e-4}))
        assert found[vertex] == expected, vertex


def import_graphalytics(varve, stem, undirected):
    flags = ["--undirected"] if undirected else []
    if stem.with_suffix(".e").exists():
        varve("import", stem.with_suffix(".e"), "--vertices", stem.with_suffix(".v"), *flags)
        return
    lists = [line.split() for line in stem.read_text().splitlines()]
    vertices = varve.write("vertices.txt", "".join(f"{row[0]}\n" for row in lists))
    edges = "".join(f"{row[0]} {other}\n" for row in lists for other in row[1:])
    varve.load(edges, "--vertices", vertices, *flags)


@pytest.mark.parametrize("undirected", [False, True])
@pytest.mark.parametrize("example", [False, True])
@pytest.mark.parametrize("name", ["bfs", "sssp", "wcc", "pr", "cdlp", "lcc"])
def test_graphalytics(varve, data, name, example, undirected):
    folder = data / "graphalytics"
    if example:
        stem = folder / "example" / ("example-undirected" if undirected else "example-directed")
        answer = stem.with_name(f"{stem.name}-{name.upper()}")
        source, rounds = (2 if undirected else 1), 2
    else:
        way = "undir" if undirected else "dir"
        stem, answer = folder / name / f"{way}-input", folder / name / f"{way}-output"
        source, rounds = 1, (26 if undirected else 14)
    import_graphalytics(varve, stem, undirected)
    flags = {"pr": ["--iterations", rounds], "cdlp": ["--iterations", 2 if example else 5]}
    flags = (flags | {"wcc": [], "lcc": []}).get(name, ["--source", source])
    expect_published(varve, answer, "pagerank" if name == "pr" else name, *flags)


@pytest.mark.parametrize("undirected", [False, True])
def test_p2p_31_and_its_delta(varve, data, undirected):
    folder = data / "p2p-31"
    flags = ["--vertices", folder / "p2p-31.v", *(["--undirected"] if undirected else [])]
    varve("import", folder / "p2p-31.e.mutable_base", *flags)
    varve("import", folder / "p2p-31.e.mutable_delta", "--op", 1)
    varve("import", folder / "p2p-31.e", *flags, "--db", "final")
    assert varve("export").stdout == varve("export", "--db", "final").stdout
    fingerprints = [varve.json("show", "--db", db)[0]["fingerprint"] for db in (".varve", "final")]
    assert fingerprints[0] == fingerprints[1]

    suffix = "" if undirected else "-directed"
    expect_published(varve, folder / f"p2p-31-BFS{suffix}", "bfs", "--source", 6)
    expect_published(varve, folder / f"p2p-31-SSSP{suffix}", "sssp", "--source", 6)
    expect_published(varve, folder / "p2p-31-WCC", "wcc")
    if undirected:
        expect_published(varve, folder / "p2p-31-PR", "pagerank", "--iterations", 10)
        expect_published(varve, folder / "p2p-31-CDLP", "cdlp")
        expect_published(varve, folder / "p2p-31-LCC", "lcc")
