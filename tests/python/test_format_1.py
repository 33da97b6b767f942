"""A database in format 1, which every release must open whole.

`format-1.tar.gz` was made by running this file, and must never be made again.
"""

import copy
import subprocess
import sys
import tarfile
import tempfile
from datetime import UTC, datetime
from pathlib import Path

import varvedb

ARCHIVE = Path(__file__).with_name("format-1.tar.gz")
NOON = datetime(2024, 5, 1, 12, 0, 0, 250, tzinfo=UTC)
VALUES = {
    "bool": True,
    "int": -(2**63),
    "real": 0.1,
    "text": "é\n",
    "empty": "",
    "time": NOON,
    "list": [1, "a", NOON],
}
EVENTS = "src,dst,at\nx,y,2024-06-01\nx,y,2024-06-02\ny,z,2024-06-02\n"
WINDOW = {"time": "at", "every": "1d", "window": "2d", "repeats": "count", "branch": "events"}


def chain(first, last):
    return {(i, i + 1, "", ""): {} for i in range(first, last)}


# A version's message, its branch, its parent's message, and what it sets; None removes.
STORY = [
    (
        "Values",
        "main",
        None,
        {"ann": ({"A", "B"}, VALUES), "007": (set(), {}), "k" * 600: (set(), {})},
        {
            ("ann", 7, "PAYS", "1"): VALUES,
            ("ann", 7, "PAYS", "2"): {},
            ("ann", 7, "", ""): {"w": 1},
            (7, 7, "", ""): {},
        },
    ),
    ("Grow", "main", "Values", {}, chain(100, 2300)),
    ("Side", "side", "Grow", {"bob": ({"A"}, {"n": 1})}, {("ann", 7, "PAYS", "2"): None}),
    ("Grow again", "main", "Grow", {}, chain(2300, 5000)),
    ("Merge", "main", "Grow again", {"bob": ({"A"}, {"n": 1})}, {("ann", 7, "PAYS", "2"): None}),
    (
        "After the repack",
        "main",
        "Merge",
        {"007": None},
        {("ann", 7, "", ""): {"w": 2.0}, (100, 101, "", ""): None},
    ),
]


def graphs():
    made = {None: ({}, {})}
    for message, _, parent, *edits in STORY:
        vertices, edges = made[message] = copy.deepcopy(made[parent])
        for elements, changes in zip((vertices, edges), edits, strict=True):
            for name, value in changes.items():
                elements.pop(name) if value is None else elements.update({name: value})
        vertices |= {end: (set(), {}) for edge in edges for end in edge[:2] if end not in vertices}
    return made


def graph_in(snapshot):
    graph = snapshot.to_networkx()
    vertices = {key: (set(data.pop(":label", [])), data) for key, data in graph.nodes(data=True)}
    return vertices, {(u, v, *key): data for u, v, key, data in graph.edges(keys=True, data=True)}


def test_it_opens_whole_and_goes_on(varve):
    with tarfile.open(ARCHIVE) as archive:
        archive.extractall(varve.folder)
    expected = graphs()
    ids = (varve.folder / "ids").read_text()
    for _ in ("as it was written", "repacked"):
        varve("verify")
        db = varvedb.open(varve.folder / ".varve")
        assert "\n".join(db.log("events")["version"]) == ids
        assert {
            row["message"]: graph_in(db.snapshot(row["version"])) for row in db.log("main")
        } == {message: expected[message] for message, *_ in STORY}
        assert (list(db.branches()), list(db.tags())) == (["events", "main", "side"], ["v1"])
        assert repr(db.history("ann", 7)["new"][-1]) == "2.0"
        assert varve.json("remote") == [{"remote": "backup", "url": "varve://127.0.0.1:7447"}]
        varve("gc")
    # The window goes on from its stored events, and knows the rows that it has taken.
    db.import_data(varve.folder / varve.write("grown.csv", EVENTS + "x,y,2024-06-03\n"), **WINDOW)
    assert [
        db.snapshot(at).edge("x", "y").properties["weight"]
        for at in ("events~2", "events~1", "events")
    ] == [1, 2, 2]


def write(folder, program):
    db = varvedb.create(folder / ".varve")
    for message, branch, _, vertices, edges in STORY:
        if message == "Merge":
            db.merge("side", message=message, author="Varve")
            subprocess.run([program, "--db", db.path, "gc"], check=True)
            continue
        if branch == "side":
            db.create_branch("side")
            db.create_tag("v1")
        with db.transaction(message, branch=branch, author="Varve", date=NOON) as tx:
            for key, value in vertices.items():
                tx.remove_vertex(key) if value is None else tx.add_vertex(
                    key, value[1], labels=value[0]
                )
            for (u, v, kind, key), value in edges.items():
                tx.remove_edge(u, v, type=kind, key=key) if value is None else tx.add_edge(
                    u, v, value, type=kind, key=key
                )
    db.create_branch("events")
    db.query("MATCH (n) DETACH DELETE n", branch="events", author="Varve")
    (folder / "events.csv").write_text(EVENTS)
    db.import_data(folder / "events.csv", author="Varve", **WINDOW)
    subprocess.run(
        [program, "--db", db.path, "remote", "add", "backup", "varve://127.0.0.1:7447"], check=True
    )
    (folder / "ids").write_text("\n".join(db.log("events")["version"]))
    with tarfile.open(ARCHIVE, "x:gz") as archive:
        for name in (".varve", "ids"):
            archive.add(folder / name, name)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        write(Path(scratch), sys.argv[1])
