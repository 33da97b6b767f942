"""The incremental engine against fresh runs on real histories, and its flags."""

import pytest

EXACT = ["bfs", "sssp", "wcc", "triangles", "lcc", "degree"]


@pytest.mark.parametrize("name", ["as-733", "sx-mathoverflow"])
def test_repairs_equal_fresh_runs_at_every_version(varve, data, name):
    if name == "as-733":
        varve("import", *(data / name).glob("as*.txt"), "--replace", "--undirected")
    else:
        flags = ["--time", 3, "--every", "1d", "--window", "30d", "--repeats", "count"]
        varve("import", data / name / f"{name}.txt.gz", *flags)
    source = varve.json("run", "degree", "HEAD~80", "--top", 1)[0]["vertex"]
    paths = [["--engine", "traveler"], ["--repair", "always"], ["--repair", "never"], []]
    for algorithm in EXACT:
        run = ["run", algorithm, *(["--source", source] if algorithm in ("bfs", "sssp") else [])]
        for rows in (["--all", "--summary"], ["HEAD~89::HEAD", "--changes"]):
            assert len({varve(*run, *rows, *path).stdout for path in paths}) == 1, algorithm
    for algorithm in ("pagerank", "tunkrank"):
        fresh, repaired = (
            [row["top_value"] for row in varve.json("run", algorithm, "--all", "--summary", *path)]
            for path in paths[:2]
        )
        assert repaired == pytest.approx(fresh, rel=1e-4)


def test_changes_are_those_from_the_version_before(varve):
    varve.load("a b\nb c\n")
    varve.load("+ a c\n+ x a\n", "--op", 1)
    varve.load("- a b\n", "--op", 1)
    for engine in ("traveler", "kairos", "incremental"):
        run = ["run", "bfs", "--source", "a", "--all", "--changes", "--engine", engine]
        rows = [(row["vertex"], row["value"]) for row in varve.json(*run)]
        assert rows == [("a", 0), ("b", 1), ("c", 2), ("c", 1), ("x", None), ("b", None)]
        assert [row["value"] for row in varve.json(*run, "--vertex", "c")] == [2, 1]
    assert len(varve.json("run", "pagerank", "--all", "--changes", "--tolerance", 0.9)) == 4
    assert "--changes" in varve.error("run", "wcc", "--changes", "--summary", status=2)


@pytest.mark.parametrize(
    ("shape", "algorithm", "engine"),
    [
        ("kronecker", "wcc", "kairos"),
        ("kronecker", "degree", "incremental"),
        ("grid", "wcc", "incremental"),
    ],
)
def test_auto_groups_components_where_long_lists_lose_edges(varve, shape, algorithm, engine):
    varve("generate", shape, "--scale", 15, "--versions", 6, "--change", "0.3%", "--undirected")
    said = varve("run", algorithm, "--all", "--summary", "--explain").stderr
    assert f"explain: {engine} ran 6 versions" in said


def test_explain_and_engines_that_cannot(varve):
    varve("generate", "kronecker", "--scale", 10, "--versions", 20)
    said = varve("run", "wcc", "--all", "--summary", "--explain", "--timings").stderr
    assert "explain: incremental ran 20 versions" in said
    assert "engine: incremental\n" in said
    assert (
        "explain: kairos ran" in varve("run", "pagerank", "--all", "--summary", "--explain").stderr
    )
    assert "explain: traveler ran 1 version" in varve("run", "wcc", "--summary", "--explain").stderr
    for run in (["scc"], ["pagerank", "--iterations", 3]):
        assert "traveler, kairos" in varve.error("run", *run, "--engine", "incremental", status=2)
