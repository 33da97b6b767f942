"""The package's calls, beside the command's."""

import inspect
import pickle
import re
from datetime import UTC, date, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
import varvedb


def commit(db, source, target, branch=None, **properties):
    with db.transaction("Edit", branch=branch) as tx:
        tx.add_edge(source, target, properties)
    return tx.committed


def test_a_transaction_commits_whole_or_not_at_all(db):
    with db.transaction("First", author="Ann", date="2024-01-01") as tx:
        tx.add_vertex("a", {"n": 1}, labels="Person")
        tx.add_edge("a", np.int64(2), type="T", key="k")
        tx.query("MATCH (p:Person) SET p.n = p.n + $more", {"more": 1})
        assert tx.vertex("a") == varvedb.Vertex("a", {"Person"}, {"n": 2})
    assert (tx.committed.author, tx.committed.time) == ("Ann", datetime(2024, 1, 1, tzinfo=UTC))
    with pytest.raises(varvedb.InputError, match="has ended"):
        tx.remove_vertex("a")
    with pytest.raises(ZeroDivisionError), db.transaction("Second") as tx:
        tx.remove_edge("a", 2, type="T", key="k") / 0
    slow = db.transaction("Slow")
    assert (slow.remove_label("a", "Person"), slow.remove_vertex("b")) == (True, False)
    commit(db, "a", "z")
    with pytest.raises(varvedb.ConflictError):
        slow.commit()
    assert db.log()["message"] == ["Edit", "First"]
    assert db.snapshot().neighbors("a") == [2, "z"]
    assert db.snapshot("HEAD~1").neighbors("2", "in") == ["a"]


@pytest.mark.parametrize(
    ("given", "text"),
    [
        (
            datetime(2024, 10, 27, 2, 30, fold=1, tzinfo=ZoneInfo("Europe/Paris")),
            "2024-10-27T01:30:00Z",
        ),
        (date(1, 1, 1), "0001-01-01T00:00:00Z"),
        (pd.Timestamp("1969-12-31 23:59:59.000000007"), "1969-12-31T23:59:59.000000007Z"),
        (np.datetime64("1969-12-31T23:59:59.000000007"), "1969-12-31T23:59:59.000000007Z"),
        (np.float32(0.5), 0.5),
        (np.array([True, False]), [True, False]),
        ("a\0b", "a\0b"),
        (pd.NaT, None),
    ],
)
def test_values_go_in_and_come_back(db, varve, given, text):
    commit(db, 1, 2, p=given)
    commit(db, 3, 4, **pickle.loads(pickle.dumps(db.snapshot().edge(1, 2).properties)))
    assert [row["p"] for row in varve.json("query", "MATCH ()-[e]->() RETURN e.p AS p")] == [
        text,
        text,
    ]


def test_what_is_no_value_is_refused(db):
    endless = []
    endless.append(endless)
    for value, error in [
        ({1}, TypeError),
        ({"a": 1}, TypeError),
        (np.timedelta64(1, "ns"), TypeError),
        (2**63, varvedb.InputError),
        ([[1]], varvedb.InputError),
        (endless, varvedb.Error),
        ("\ud800", UnicodeError),
    ]:
        with pytest.raises(error):
            commit(db, 1, 2, p=value)
    for key in (1.0, True, None):
        with pytest.raises(TypeError):
            commit(db, key, 2)
    assert db.status().head is None


def test_tables_are_those_of_the_command(db, varve):
    varve.load(
        "a b 1 1700000000\nb c 2 1700090000\na c 9 1700090000\na c 1 1700190000\n",
        "--time",
        4,
        "--every",
        "1d",
    )
    for table, command in [
        (db.run("sssp", "::main", source="a"), "run sssp --all --source a"),
        (
            db.run("degree", "::main", top=1, direction="in"),
            "run degree --all --top 1 --direction in",
        ),
        (db.run("wcc", "::main", summary=True, engine="kairos"), "run wcc --all --summary"),
        (
            db.run("bfs", "::main", source="a", vertex=["b", "c"], changes=True),
            "run bfs --all --source a --vertex b --vertex c --changes",
        ),
        (db.diff("HEAD~2"), "diff HEAD~2"),
        (db.diff("HEAD~2", "HEAD~1", stat=True), "diff HEAD~2 HEAD~1 --stat"),
        (db.history("a", "c"), "history a c"),
        (db.snapshot("HEAD~1").edges(), "export HEAD~1"),
    ]:
        rows = [{k: f"{v:%FT%TZ}" if k == "time" else v for k, v in row.items()} for row in table]
        assert rows
        assert rows == varve.json(*command.split())
    assert db.query("MATCH ()-->() RETURN count(*) AS n", over="::main")["n"] == [1, 3, 3]
    [change] = db.bisect("sssp", "HEAD~1::HEAD", source="a", vertex="c")
    assert list(change.values())[2:] == [3, 1, "c"]
    with pytest.warns(UserWarning, match="scan=True"):
        assert len(db.bisect_query("RETURN 1")) == 0
    assert db.bisect_query("MATCH (n) RETURN count(n)", scan=True)["version"] == [
        db.log()["version"][1]
    ]
    [path] = db.query("MATCH p = ()-->()-->() RETURN p")["p"]
    assert path.edges[1] == varvedb.Edge("b", "c", "", "", {"weight": 2})


def test_branches_and_conflicts(db):
    commit(db, "a", "b", km=1, toll=1)
    db.create_branch("what-if")
    db.create_tag("start")
    commit(db, "a", "b", km=2, toll=2)
    theirs = commit(db, "a", "b", "what-if", km=3, toll=3)
    with pytest.raises(varvedb.ConflictError, match="2 conflicts left") as raised:
        db.merge("what-if")
    km, toll = pickle.loads(pickle.dumps(raised.value)).conflicts
    assert (km.property, km.base, km.ours, km.theirs) == ("km", 1, 2, 3)
    km.value, toll.take = 2.5, "theirs"
    assert db.merge("what-if", resolve=[km, toll]).parents[1] == theirs.id
    assert db.snapshot().edge("a", "b").properties == {"km": 2.5, "toll": 3}
    assert db.revert("HEAD").fingerprint == db.snapshot("HEAD~2").version.fingerprint
    assert db.cherry_pick("what-if", prefer="theirs").fingerprint == theirs.fingerprint
    db.reset("start")
    assert db.branches() == {"main": db.tags()["start"], "what-if": theirs.id}
    db.checkout("what-if")
    db.delete_branch("main")
    db.delete_tag("start")
    assert (db.status().branch, list(db.branches()), db.tags()) == ("what-if", ["what-if"], {})


def test_clone_pull_and_push(db, tmp_path):
    commit(db, 1, 2)
    copy = varvedb.clone(db.path, tmp_path / "copy")
    commit(db, 2, 3)
    commit(copy, 3, 4)
    with pytest.raises(varvedb.ConflictError):
        copy.push()
    head = copy.pull()
    assert (head.edge_count, copy.push().versions, db.status().head) == (3, 2, head)


def test_errors_have_the_hints_of_the_command(db, varve):
    commit(db, 1, 2)
    with pytest.raises(varvedb.NotFoundError) as raised:
        db.snapshot("mian")
    assert f"error: {raised.value}\n" == varve.error("show", "mian")
    for call, message in [
        (lambda: db.run("pagerang"), "did you mean 'pagerank'"),
        (lambda: db.run("pagerank", dampin=0.5), "did you mean 'damping'"),
        (lambda: db.run("bfs"), "source is required"),
        (lambda: db.run("wcc", top=0), "top cannot be '0'"),
        (lambda: db.run("wcc", summary="no"), "give True or False"),
        (lambda: db.run("wcc", engine="fast"), "choose one of auto"),
        (lambda: db.transaction("x", date="soon"), "date cannot be"),
        (lambda: db.query("MATCH (n RETURN n"), "line 1"),
    ]:
        with pytest.raises(varvedb.InputError, match=message):
            call()
    with pytest.warns(UserWarning, match="no version has the source") as warned:
        db.run("bfs", source="nobody")
    assert warned[0].filename == __file__
    snapshot = db.snapshot()
    db.close()
    with pytest.raises(varvedb.InputError, match="is closed"):
        db.log()
    assert snapshot.neighbors(1) == [2]


def test_text_stays_text_in_a_notebook(db):
    markup = "<img src=x onerror=alert(1)>\x1b[2J"
    db.query(
        "UNWIND range(1, 99) AS i CREATE ({_key: $text + toString(i)})",
        {"text": markup},
        message=markup,
    )
    for shown in (db, db.snapshot(), db.snapshot().vertices()):
        assert "&lt;img" in shown._repr_html_()
        assert "<img" not in shown._repr_html_()
        assert "\x1b" not in repr(shown)
    assert len(repr(db.snapshot().vertices()).splitlines()) == 13


def test_each_public_function_has_a_docstring():
    owners = [varvedb, varvedb.Database, varvedb.Snapshot, varvedb.Table, varvedb.Transaction]
    functions = [
        f
        for owner in owners
        for name, f in inspect.getmembers(owner, inspect.isfunction)
        if name[0] != "_"
    ]
    assert len(functions) > 40
    assert [f for f in functions if not f.__doc__] == []


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_print_what_the_manual_says(page, tmp_path, monkeypatch, capsys):
    text = (Path(__file__).parents[2] / page).read_text()
    monkeypatch.chdir(tmp_path)
    exec("\n".join(re.findall(r"```python\n(.*?)```", text, re.S)), {})
    expected = re.findall(r"```python\n[^`]*```\s*```text\n(.*?)```", text, re.S)
    assert expected
    assert capsys.readouterr().out == "".join(expected)
