"""The command line's own promises: columns, formats, exit codes and finding the database."""

import os
import pty
import signal
import subprocess
import time

import networkx as nx
import pytest

EVENTS = "a b 0 2.5\nb c 0 1\nc a 86400 1\nx y 86400 4\n"


@pytest.fixture
def small(varve):
    varve.load(EVENTS, "--time", 3, "--every", "1d", "-m", "days", "--author", "tester")
    return varve


def values(varve, *arguments):
    return [(row["vertex"], row["value"]) for row in varve.json("run", *arguments)]


def test_log_show_and_status(small):
    second, first = small.rows("log")
    assert list(first) == ["version", "parents", "time", "vertices", "edges", "message"]
    assert len(first["version"]) == 64
    assert list(second.values())[1:] == [first["version"], "1970-01-03T00:00:00Z", "5", "4", "days"]
    assert small.rows("log", "-n", 1) == small.rows("log", "HEAD~1..HEAD") == [second]
    shown = small.json("show")[0]
    assert (shown["author"], shown["vertices_added"], shown["edges_added"]) == ("tester", 2, 2)
    assert small.json("show", "HEAD~1")[0]["vertices_added"] == 3
    assert "edges        4 (2 added, 0 removed" in small("show", "--format", "table").stdout
    status = small.json("status")[0]
    assert (status["branch"], status["versions"], status["edges"]) == ("main", 2, 4)


def test_diff_rows(varve):
    people = varve.write("v.csv", "key,labels,seen\nb,Person,2004-04-16T00:00:00Z\n")
    varve.load("a b 1\na c 2\n", "--vertices", people)
    varve.load("a c 3\n", "--replace")
    assert varve("diff", "HEAD~1").stdout == (
        "change,kind,src,dst,type,key,property,old,new\n"
        "remove,vertex,b,,,,,,\n"
        "remove,vertex,b,,,,:label,Person,\n"
        "remove,vertex,b,,,,seen,2004-04-16T00:00:00Z,\n"
        "remove,edge,a,b,,,,,\n"
        "remove,edge,a,b,,,weight,1,\n"
        "change,edge,a,c,,,weight,2,3\n"
    )
    assert varve.json("diff", "HEAD", "HEAD~1")[2]["new"] == {"$timestamp": "2004-04-16T00:00:00Z"}
    assert varve("diff", "HEAD~1", "--stat").stdout == (
        "kind,added,removed,changed\nvertex,0,1,0\nedge,0,1,1\n"
    )


def test_run_rows(small):
    assert list(small.rows("run", "degree")[0]) == ["version", "time", "vertex", "value"]
    assert values(small, "bfs", "--source", "b", "--all") == [
        *[("a", None), ("b", 0), ("c", 1)],
        *[("a", 2), ("b", 0), ("c", 1), ("x", None), ("y", None)],
    ]
    assert values(small, "sssp", "--source", "a", "--top", 2) == [("c", 3.5), ("b", 2.5)]
    assert values(small, "degree", "--direction", "both", "--top", 2) == [("a", 2), ("b", 2)]
    assert values(small, "wcc", "--all", "--vertex", "y", "--vertex", "c") == [
        ("c", "a"),
        ("c", "a"),
        ("y", "x"),
    ]
    assert "no version has the source" in small("run", "bfs", "--source", "-3").stderr


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["bfs", "--source", "x"], {"reached": [0, 2], "farthest": [None, 1]}),
        (["sssp", "--source", "a"], {"reached": [3, 3], "farthest": [3.5, 3.5]}),
        (["wcc"], {"components": [1, 2], "largest": [3, 3]}),
        (["degree", "--direction", "in"], {"max": [1, 1]}),
        (["pagerank", "--iterations", 0], {"top": ["a", "a"], "top_value": [1 / 3, 1 / 5]}),
    ],
)
def test_summaries(small, flags, expected):
    rows = small.json("run", *flags, "--all", "--summary")
    assert list(rows[0]) == ["version", "time", "vertices", "edges", *expected]
    assert {name: [row[name] for row in rows] for name in expected} == expected


@pytest.mark.parametrize("undirected", [False, True])
def test_loops_and_parallel_edges_count_as_in_networkx(varve, undirected):
    edges = [(1, 1), (1, 1), (1, 2), (1, 2), (2, 1), (2, 3), (4, 4), (3, 5)]
    text = "".join(f"{a} {b}\n" for a, b in edges)
    varve.load(text, "--repeats", "keep", *["--undirected"] * undirected)
    graph = (nx.MultiGraph if undirected else nx.MultiDiGraph)(edges)
    assert dict(values(varve, "degree", "--direction", "both")) == dict(graph.degree)
    exact = nx.pagerank(graph, tol=1e-13, max_iter=500)
    assert dict(values(varve, "pagerank")) == pytest.approx(exact, abs=1e-5)


def test_timings(small):
    lines = small("run", "wcc", "--timings", "--threads", 3).stderr.splitlines()
    timings = dict(line.split(": ") for line in lines)
    assert timings.pop("engine") == "traveler"
    assert list(timings)[:4] == ["open", "switch", "compute", "output"]
    assert all(float(seconds) >= 0 for seconds in timings.values())


def test_checkout_and_branches(small):
    small("checkout", "HEAD~1")
    assert small.json("status")[0]["branch"] is None
    assert "not on a branch" in small.error("import", small.write("more.txt", "q r\n"))
    small("checkout", "-b", "side")
    small("import", "more.txt")
    small("import", small.write("main.txt", "s t\n"), "--branch", "main")
    assert [(row["time"][:10], row["edges"]) for row in small.json("log", "side,main")] == [
        ("1970-01-03", 5),
        ("1970-01-02", 3),
    ]
    assert "did you mean 'main'?" in small.error("checkout", "mian")


def test_the_database_is_found(small):
    below = small.folder / "a" / "b"
    below.mkdir(parents=True)
    assert small("log", cwd=below).stdout == small("log").stdout
    small("--db", "other", "init", "--undirected")
    assert small.rows("log", "--db", "other") == []
    assert "no version yet" in small.error("run", "wcc", "--db", "other")
    small.environment["VARVE_DB"] = "other"
    assert small.json("status")[0]["directed"] is False
    assert small.json("status", "--db", ".varve")[0]["directed"] is True
    assert "'a' is not a Varve database" in small.error("log", "--db", "a")
    assert "'a' is not a Varve database" in small.error("import", "edges.txt", "--db", "a")
    assert "already" in small.error("init")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["lgo"], "did you mean 'log'?"),
        (["run", "pagernak"], "did you mean 'pagerank'?"),
        (["run", "wcc", "--sumary"], "did you mean '--summary'?"),
        (["run", "bfs"], "--source is required"),
        (["run", "wcc", "--damping", "0.5"], "wcc does not take --damping"),
        (["run", "wcc", "--top", "-1"], "--top cannot be '-1'"),
        (["run", "wcc", "HEAD", "--all"], "exclude each other"),
        (["run", "pagerank", "--damping", "nan"], "out of range"),
        (["log", "--format", "xml"], "choose from table, csv, jsonl"),
        (["log", "a", "b"], "unexpected argument 'b'"),
        (["diff"], "A is required"),
        (["import"], "no file"),
        (["import", "edges.txt", "--time", "3"], "--time needs --every"),
        (["import", "edges.txt", "--time", "3", "--every", "1 day"], "not a span"),
        (["import", "edges.txt", "--tz", "Mars/Olympus"], "unknown time zone"),
        (["export", "-o", "graph.xyz"], "names no format"),
        (["status", "--db", ""], "--db is empty"),
    ],
)
def test_wrong_usage_exits_2(small, arguments, message):
    assert message in small.error(*arguments, status=2)


def test_every_command_has_help_with_examples(varve):
    listing = varve("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
    names = [line.split()[0] for line in listing.splitlines()]
    assert len(names) >= 10
    for name in names:
        assert f"Examples:\n  varve {name}" in varve(name, "--help").stdout


def test_a_terminal_gets_a_table(varve):
    varve.load("".join(f"k{i:03},\x1b[31m\n" for i in range(300)))
    reader, writer = pty.openpty()
    subprocess.run([varve.program, "export"], cwd=varve.folder, stdout=writer, check=True)
    os.close(writer)
    lines = os.read(reader, 65536).decode().splitlines()
    os.close(reader)
    assert lines[:3] == ["src   dst", "----  --------", "k000  \\x1b[31m"]
    assert lines[52].startswith("... 200 rows left out")
    assert lines[-1].startswith("k299")


def test_generate_is_seeded(varve):
    flags = ["--scale", 8, "--versions", 5, "--change", "2%", "--weights", "--undirected"]
    for name, seed, threads in (("a", 1, 1), ("b", 1, 4), ("c", 2, 1)):
        varve("generate", "kronecker", *flags, "--seed", seed, "--db", name, "--threads", threads)
    assert varve.rows("log", "--db", "a") == varve.rows("log", "--db", "b")
    assert varve.edges("--db", "a") != varve.edges("--db", "c")
    assert varve.keys("--db", "a") == set(range(256))
    assert {row["weight"] for row in varve.json("export", "--db", "a")} <= set(range(1, 256))
    change = round(varve.history("--db", "a")[0]["edges"] * 0.02)
    shown = varve.json("show", "HEAD~3", "--db", "a")[0]
    assert (shown["edges_added"], shown["edges_removed"]) == (change - change // 4, change // 4)


def test_a_grid_has_only_lattice_edges(varve):
    varve("generate", "grid", "--scale", 10, "--versions", 9, "--change", "1%", "--undirected")
    lattice = {(32 * a + b, 32 * c + d) for (a, b), (c, d) in nx.grid_2d_graph(32, 32).edges}
    assert varve.edges() <= lattice
    assert len(varve.edges("HEAD~8")) / len(lattice) == pytest.approx(0.9, abs=0.03)


def test_a_closed_pipe_is_quiet_and_a_full_disk_is_not(varve):
    varve("generate", "kronecker", "--scale", 12)
    command = [varve.program, "export"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=varve.folder, **pipes) as process:
        assert process.stdout.readline() == b"src,dst\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
    with open("/dev/full", "w") as full:
        pipes["stdout"] = full
        done = subprocess.run(command, cwd=varve.folder, check=False, **pipes)
    assert done.returncode == 1
    assert b"No space left" in done.stderr


def test_an_interrupt_leaves_no_new_database(varve):
    command = [varve.program, "generate", "grid", "--scale", "12", "--versions", "2000000"]
    with subprocess.Popen(command, cwd=varve.folder, stderr=subprocess.PIPE) as process:
        while not (varve.folder / ".varve" / "current").exists() and process.poll() is None:
            time.sleep(0.005)
        process.send_signal(signal.SIGINT)
        assert process.wait() == -signal.SIGINT
    assert list(varve.folder.iterdir()) == []


def test_a_folder_that_only_looks_like_a_database(varve):
    (varve.folder / "c").mkdir()
    varve.write("c/current", "hi\n")
    assert "is not a Varve database" in varve.error("--db", "c", "log")


def test_a_tag_cannot_take_the_name_of_a_branch_without_versions(varve):
    varve("--db", "other", "import", varve.write("e.csv", "1,2\n"))
    varve("init")
    varve("remote", "add", "o", "other")
    varve("fetch", "o")
    assert "there is a branch 'main'" in varve.error("tag", "main", "o/main")


def test_a_list_of_branches_shows_their_names_and_parents_are_an_array(varve):
    varve.load("1,2\n")
    varve("branch", "old")
    varve.load("2,3\n")
    first, second = varve.history()
    assert (first["parents"], second["parents"]) == ([], [first["version"]])
    table = varve("run", "wcc", "old,main", "--summary", "--format", "table").stdout
    assert f"{first['version'][:12]} old" in table
    assert varve.json("run", "degree", "--type", "", "--summary")[0]["max"] == 1
    assert "csm" in varve.error("run", "wcc", "--timeout", "5s", status=2)


def test_changes_follow_a_slow_drift(varve):
    rows = "".join(f"1,2,{100 + day},{day}\n1,3,100,{day}\n" for day in range(60))
    varve.load("src,dst,w,at\n" + rows, "--time", "at", "--every", "1s")
    run = ["run", "pagerank", "--all", "--weight", "w", "--tolerance", 1e-3, "--vertex", 2]
    assert varve.json(*run, "--changes")[-1]["value"] == pytest.approx(
        varve.json(*run)[-1]["value"], abs=1e-3
    )
