"""Branching, merging and asking about the past, from the command line."""

import csv
import io
import json

import pytest


def edit(varve, text, *flags):
    varve.load("op,src,dst,weight\n" + text, "--op", "op", *flags)


def weights(varve, *arguments):
    return {(row["src"], row["dst"]): row.get("weight") for row in varve.json("export", *arguments)}


def fingerprint(varve, *arguments):
    return varve.json("show", *arguments)[0]["fingerprint"]


@pytest.fixture
def forked(varve):
    """Two branches that disagree on a weight, and on whether a changed edge stays."""
    edit(varve, "add,a,b,1\nadd,b,c,2\nadd,c,d,3\n", "-m", "base")
    varve("branch", "side")
    edit(varve, "add,a,b,10\nremove,b,c,\nadd,x,y,5\n", "-m", "ours")
    edit(varve, "add,a,b,20\nadd,b,c,7\nadd,d,e,4\nadd,x,y,5\n", "-m", "theirs", "--branch", "side")
    return varve


def test_branches_and_tags(forked):
    forked("tag", "v1", "HEAD~1")
    assert [(r["branch"], r["current"]) for r in forked.json("branch")] == [
        ("main", True),
        ("side", False),
    ]
    assert [(r["tag"], r["message"]) for r in forked.json("tag")] == [("v1", "base")]
    assert len(forked.edges("v1")) == 3
    assert "a tag 'v1' already" in forked.error("branch", "v1")
    assert "current branch" in forked.error("branch", "-d", "main")
    assert "did you mean 'side'" in forked.error("branch", "-d", "sied")
    forked.error("tag", "a b", status=2)
    forked("branch", "-d", "side")
    lost = forked.json("reflog", "side")[0]
    assert (lost["action"], lost["version"]) == ("delete branch", None)
    forked("branch", "back", lost["previous"])
    assert ("d", "e") in forked.edges("back")


def test_conflicts_are_listed_and_change_nothing(forked):
    before = forked.json("reflog")
    done = forked("merge", "side", status=1)
    assert done.stdout == (
        "conflict,kind,src,dst,type,key,property,base,ours,theirs,take,value\n"
        "property,edge,a,b,,,weight,1,10,20,,\n"
        "removed,edge,b,c,,,,,removed,changed,,\n"
    )
    assert "2 conflicts" in done.stderr
    assert forked.json("reflog") == before


@pytest.mark.parametrize(("flag", "ab", "bc"), [("--ours", 10, None), ("--theirs", 20, 7)])
def test_one_side_settles_them_all(forked, flag, ab, bc):
    forked("merge", "side", flag)
    found = weights(forked)
    assert (found["a", "b"], found.get(("b", "c")), found["d", "e"]) == (ab, bc, 4)
    assert "changes nothing" in forked("merge", "side").stderr
    assert "Moved forward" in forked("merge", "main", "--branch", "side").stderr


@pytest.mark.parametrize("form", ["csv", "jsonl", "spreadsheet"])
def test_an_edited_list_resolves_them(forked, form):
    rows = list(csv.DictReader(io.StringIO(forked("merge", "side", status=1).stdout)))
    rows[0]["value"], rows[1]["take"] = 15.5, "theirs"
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0], delimiter=";" if form == "spreadsheet" else ",")
    writer.writeheader()
    writer.writerows(rows)
    contents = {
        "csv": text.getvalue(),
        "spreadsheet": text.getvalue().encode("utf-16"),
        "jsonl": "".join(json.dumps({k: v or None for k, v in r.items()}) + "\n" for r in rows),
    }
    forked("merge", "side", "--resolve", forked.write("decided", contents[form]))
    assert (weights(forked)["a", "b"], weights(forked)["b", "c"]) == (15.5, 7)


def test_bad_resolutions_are_named(forked):
    for row, message in [
        ("a,b,weight,mine", "line 2: take cannot be 'mine'"),
        ("a,z,weight,ours", "is not in conflict"),
    ]:
        decided = forked.write("decided.csv", f"src,dst,property,take\n{row}\n")
        assert message in forked.error("merge", "side", "--resolve", decided)
    half = forked.write("half.csv", "src,dst,property,take\na,b,weight,ours\n")
    assert "1 conflict left" in forked("merge", "side", "--resolve", half, status=1).stderr


def test_a_slip_in_the_list_is_never_committed(forked):
    listed = forked("merge", "side", status=1).stdout
    for old, new, message in [
        ("20,,", "20,,theirs", "would be stored as text"),
        ("20,,", "21,theirs,", "takes '21', but that side has '20'"),
        (listed, "", "lists no conflict"),
    ]:
        slip = forked.write("slip.csv", listed.replace(old, new))
        assert message in forked.error("merge", "side", "--ours", "--resolve", slip)
    quoted = "".join('"' + line.replace(",", '";"') + '"\r\n' for line in listed.splitlines())
    forked("merge", "side", "--theirs", "--resolve", forked.write("q.csv", "sep=;\r\n" + quoted))
    assert weights(forked)["a", "b"] == 20
    assert "in the future" in forked.error("gc", "--drop-before", "2904-01-01", status=2)


def test_the_graph_of_a_merge(forked):
    forked("merge", "side", "--ours")
    rows = forked.json("log", "--graph")
    assert [(row["graph"], row["refs"]) for row in rows] == [
        ("*─╮", "HEAD main"),
        ("│ *", "side"),
        ("* │", None),
        ("*─╯", None),
    ]


def test_revert_cherry_pick_and_reset(forked):
    forked("revert", "HEAD")
    assert fingerprint(forked) == fingerprint(forked, "HEAD~2")
    forked("cherry-pick", "side")
    assert fingerprint(forked) == fingerprint(forked, "side")
    assert "reflog keeps" in forked("reset", "HEAD~2").stderr
    assert [row["action"] for row in forked.json("reflog", "-n", 3)] == [
        "reset",
        "cherry-pick",
        "revert",
    ]


def test_apply_keeps_every_type(varve):
    values = [
        1,
        1.0,
        -0.0,
        "",
        "1",
        True,
        [1, "x"],
        2**63 - 1,
        {"$double": "NaN"},
        {"$timestamp": "2004-04-16T00:00:00.500Z"},
    ]
    own = {"change": "add", "kind": "vertex", "src": "007"}
    rows = [own] + [own | {"property": f"p{i}", "new": value} for i, value in enumerate(values)]
    varve.load("a b\n")
    varve("apply", "-", stdin="".join(json.dumps(row) + "\n" for row in rows))
    assert repr([row["new"] for row in varve.json("diff", "HEAD~1")[1:]]) == repr(values)


def test_apply_refuses_what_does_not_match(forked):
    patch = forked.write("p.jsonl", forked("diff", "side~1", "side", "--format", "jsonl").stdout)
    assert "line 2: the vertex 'x' is there already" in forked.error("apply", patch)
    stale = '{"change":"change","src":"a","dst":"b","property":"weight","old":1,"new":2}'
    assert "is '10', and not '1'" in forked.error("apply", forked.write("stale.jsonl", stale))
    assert "not JSON Lines" in forked.error("apply", forked.write("p.csv", "change,src\nadd,a\n"))
    for line in ('{"change":"add","src":"q"', '{"change":"add","scr":"q"}', '{"a":' + "[" * 5000):
        assert "line 1" in forked.error("apply", forked.write("bad.jsonl", line + "\n"))
    forked("reset", "HEAD~1")
    forked("apply", patch)
    assert fingerprint(forked) == fingerprint(forked, "side")


def test_history_and_blame(forked):
    forked("merge", "side", "--theirs")
    rows = forked.json("history", "a", "b")
    assert [(row["change"], row["new"]) for row in rows] == [
        ("add", None),
        ("add", 1),
        ("change", 10),
        ("change", 20),
    ]
    assert "no version up to HEAD has the vertex 'zz'" in forked("history", "zz").stderr
    blamed = {
        (row["src"], row["dst"]): row["message"] for row in forked.json("blame", "--vertex", "d")
    }
    assert blamed == {("c", "d"): "base", ("d", "e"): "theirs"}


def test_bisect(varve):
    varve.load(
        "".join(f"{i} {i + 1} 2020-01-{i:02}\n" for i in range(1, 29)), "--time", 3, "--every", "1d"
    )
    run = ["--", "run", "bfs", "--source", 1, "--vertex", 12]
    assert [(r["time"], r["before"], r["after"]) for r in varve.json("bisect", "::HEAD", *run)] == [
        ("2020-01-12T00:00:00Z", None, 11)
    ]
    assert len(varve.rows("bisect", "--scan", "--", "run", "wcc", "--summary")) == 27
    assert not varve.rows(
        "bisect", "--scan", "--only", "components", "--", "run", "wcc", "--summary"
    )
    assert "-- run" in varve.error("bisect", "::HEAD", status=2)
    assert "before '--'" in varve.error("bisect", "--", "run", "wcc", "--all", status=2)
    assert "not a range" in varve.error("bisect", "HEAD", *run, status=2)


def test_a_window_goes_on_after_a_cut(varve):
    days = [f"{i % 7} {i * 3 % 11} 2020-01-{i:02}\n" for i in range(1, 29)]
    flags = ["--time", 3, "--every", "1d", "--window", "9d", "--repeats", "count"]
    varve.load("".join(days), *flags, "--db", "whole")
    varve.load("".join(days[:20]), *flags)
    assert "dropped 17 versions" in varve("gc", "--drop-before", "2020-01-19").stderr
    assert "past the cut" in varve.error("export", "HEAD~3")
    assert varve.json("show", "HEAD~2")[0]["edges_added"] is None
    varve.load("".join(days), *flags)
    assert varve.json("log") == varve.json("log", "--db", "whole", "-n", 11)
    varve("verify")


def test_real_history_survives_gc_and_replays_as_patches(varve, data):
    events = next((data / "collegemsg").glob("*.txt*"))
    varve("import", events, "--time", 3, "--every", "1d", "--window", "7d")
    before = varve.json("run", "wcc", "--all", "--summary")
    varve("gc")
    varve("verify")
    assert varve.json("run", "wcc", "--all", "--summary") == before
    varve("branch", "replay", "HEAD~150")
    varve(
        "apply",
        "-",
        "--branch",
        "replay",
        stdin=varve("diff", "replay", "--format", "jsonl").stdout,
    )
    assert fingerprint(varve, "replay") == fingerprint(varve)
