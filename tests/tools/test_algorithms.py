"""The algorithms against NetworkX, kairos against traveler on real histories, and run's flags."""

import random

import networkx as nx
import pytest

EXACT = [
    ["bfs"],
    ["sssp"],
    ["wcc"],
    ["scc"],
    ["triangles"],
    ["kcore"],
    ["lcc"],
    ["cdlp"],
    ["degree"],
]


def by_vertex(varve, *arguments):
    return {row["vertex"]: row["value"] for row in varve.json("run", *arguments)}


def summary(varve, *arguments):
    return list(varve.json("run", *arguments, "--summary")[0].values())[4:]


def test_against_networkx_on_a_multigraph(varve):
    rng = random.Random(1)
    edges = [(rng.randrange(60), rng.randrange(60), rng.randrange(4), i) for i in range(260)]
    varve.load(
        "src,dst,w,k\n" + "".join("{},{},{},{}\n".format(*e) for e in edges), "--edge-key", "k"
    )
    graph = nx.MultiDiGraph([(a, b, {"w": w}) for a, b, w, _ in edges])
    simple = nx.Graph(graph.to_undirected())
    simple.remove_edges_from(nx.selfloop_edges(simple))

    assert by_vertex(varve, "triangles") == nx.triangles(simple)
    assert summary(varve, "triangles") == [sum(nx.triangles(simple).values()) // 3]
    assert by_vertex(varve, "kcore") == nx.core_number(simple)
    assert summary(varve, "kcore") == [max(nx.core_number(simple).values())]
    parts = list(nx.strongly_connected_components(graph))
    assert by_vertex(varve, "scc") == {v: min(part) for part in parts for v in part}
    assert summary(varve, "scc") == [len(parts), max(map(len, parts))]
    exact = nx.pagerank(graph, weight="w", tol=1e-13, max_iter=500)
    assert by_vertex(varve, "pagerank", "--weight", "w") == pytest.approx(exact, abs=1e-6)
    pairs = {
        (v, u)
        for v, u in by_vertex(varve, "matching", "--left", "even").items()
        if v % 2 == 0 and u is not None
    }
    assert nx.is_maximal_matching(nx.Graph(e for e in simple.edges if sum(e) % 2), pairs)
    assert summary(varve, "matching", "--left", "even") == [len(pairs)]
    assert summary(varve, "cdlp") == [len(set(by_vertex(varve, "cdlp").values()))]
    assert summary(varve, "lcc") == pytest.approx(
        [sum(by_vertex(varve, "lcc").values()) / len(graph)]
    )


@pytest.mark.parametrize("name", ["collegemsg", "as-733", "sx-mathoverflow"])
def test_kairos_equals_traveler_on_real_histories(varve, data, name):
    if name == "as-733":
        varve("import", *(data / name).glob("as*.txt"), "--replace", "--undirected")
    else:
        path = data / name / {"collegemsg": "CollegeMsg.txt.gz"}.get(name, f"{name}.txt.gz")
        varve("import", path, "--time", 3, "--every", "1d", "--window", "90d", "--repeats", "count")
    versions = "HEAD~89::HEAD" if name == "as-733" else "HEAD~150::HEAD~110"
    source = varve.json("run", "degree", "HEAD~89", "--top", 1)[0]["vertex"]
    for command in EXACT:
        flags = ["--source", source] if command[0] in ("bfs", "sssp") else []
        outputs = [
            varve("run", *command, versions, *flags, "--engine", e).stdout
            for e in ("traveler", "kairos")
        ]
        assert outputs[0].count("\n") > 1000
        assert hash(outputs[0]) == hash(outputs[1]), command
    for command, bound in ((["pagerank"], 1e-5), (["tunkrank"], 2e-2)):
        exact = varve(
            "run", *command, versions, "--tolerance", 1e-10, "--engine", "traveler"
        ).stdout
        found = varve("run", *command, versions, "--engine", "kairos").stdout
        errors = {}
        for a, b in zip(exact.splitlines()[1:], found.splitlines()[1:], strict=True):
            (place, x), (same, y) = a.rsplit(",", 1), b.rsplit(",", 1)
            assert place == same
            errors[a[:64]] = errors.get(a[:64], 0) + abs(float(x) - float(y))
        assert max(errors.values()) < bound


def test_type_keeps_only_such_edges(varve):
    rows = [f"{i % 9},{i * 5 % 13},{'AB'[i % 2]},2020-01-{i:02}\n" for i in range(1, 29)]
    varve.load(
        "src,dst,type,time\n" + "".join(rows), "--type", "type", "--time", "time", "--every", "1d"
    )
    for engine in ("traveler", "kairos"):
        found = varve.json(
            "run", "degree", "--all", "--type", "A", "--vertex", 2, "--engine", engine
        )
        assert [row["value"] for row in found] == [1] * 18 + [2] * 9
    assert "no edge has the type 'C'" in varve("run", "wcc", "--type", "C").stderr


def test_save_commits_the_values(varve):
    varve.load("a b\nb c\nx y\n")
    assert "Committed" in varve("run", "bfs", "--source", "a", "--save", "hops").stderr
    assert [row["hops"] for row in varve.json("export", "--vertices")] == [0, 1, 2, None, None]
    assert "no version was made" in varve("run", "bfs", "--source", "a", "--save", "hops").stderr
    varve("run", "bfs", "main", "--source", "x", "--save", "hops", "-m", "From x")
    assert [row["hops"] for row in varve.json("export", "--vertices")] == [None, None, None, 0, 1]
    assert "head of a branch" in varve.error("run", "wcc", "HEAD~1", "--save", "part", status=2)
    assert [version["message"] for version in varve.history()][1:] == ["Save hops", "From x"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["wcc", "--collapse", 0.1], "only exact answers"),
        (["pagerank", "--collapse", 0.1, "--engine", "traveler"], "only the kairos engine"),
        (["pagerank", "--memory", 512], "with its unit"),
        (["tunkrank", "--p", 1], "out of range"),
        (["matching"], "--left is required"),
        (["wcc", "-m", "x"], "is for --save"),
    ],
)
def test_wrong_settings(varve, flags, message):
    varve.load("a b\n")
    assert message in varve.error("run", *flags, status=2)
