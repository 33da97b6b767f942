"""The query and shell commands, and answers beside Ladybug's."""

import csv
import os
import pty
import signal
import subprocess

import ladybug
import pytest


@pytest.fixture
def friends(varve):
    varve.load(
        "ann bob 1 2004-04-16\nbob cy 2 2004-04-17\nann cy 3 2004-04-18\n",
        "--time",
        4,
        "--every",
        "1d",
    )
    return varve


def test_at_over_and_bisect(friends):
    count = "MATCH ({_key: $who})-->(b) RETURN count(b) AS n"
    assert friends("query", count, "--param", "who=ann", "--at", "HEAD~1").stdout == "n\n1\n"
    rows = friends.json("query", count, "--param", "who=ann", "--over", "::HEAD")
    assert [list(row.values()) for row in rows] == [
        [v["version"], v["time"], n] for v, n in zip(friends.history(), (1, 1, 2), strict=True)
    ]
    [found] = friends.json("bisect", "::HEAD", "--", "query", count, "--param", "who=ann")
    assert (found["version"], found["before"], found["after"]) == (rows[2]["version"], 1, 2)
    assert "--at" in friends.error("query", "CREATE ()", "--at", "HEAD~1", status=2)


def test_parameters_are_values(friends):
    values = ["a=007", "b=7", 'c="7"', "d=') DETACH DELETE n //", 'e={"k":[1,null]}', "f==1+1"]
    flags = [word for value in values for word in ("--param", value)]
    [row] = friends.json("query", "RETURN $a, $b, $c, $d, $e, $f", *flags)
    assert list(row.values()) == ["007", 7, "7", "') DETACH DELETE n //", {"k": [1, None]}, "=1+1"]
    assert friends("query", "RETURN $f AS f", *flags).stdout == "f\n'=1+1\n"


def test_errors_point_at_their_place(friends):
    message = friends.error("query", "MATCH (é)\nWHERE é.x = 1 RETRUN é")
    assert "line 2, column 15" in message
    assert (
        "  WHERE é.x = 1 RETRUN é\n                ^^^^^^\nhint: did you mean 'RETURN'?" in message
    )
    assert "no version has the label 'Persn'" in friends("query", "MATCH (n:Persn) RETURN n").stderr


def test_explain_starts_from_the_selective_end(friends):
    plan = friends.json(
        "query", "EXPLAIN MATCH (a)-->(b)-->(c) WHERE key(c) = 'cy' AND b.x = 1 RETURN a"
    )
    assert [row["plan"].split()[0] for row in plan] == [
        "Look",
        "Filter",
        "Expand",
        "Filter",
        "Expand",
        "Compute",
    ]


def test_made_up_keys_do_not_collide_across_branches(friends):
    friends("branch", "other")
    for branch in ("main", "other"):
        friends("query", "MATCH (a {_key: 'ann'}) CREATE (a)-[:OWNS]->(:Car)", "--branch", branch)
    friends("merge", "other")
    assert friends("query", "MATCH (c:Car) RETURN count(c) AS n").stdout == "n\n2\n"


def test_a_script(friends):
    script = (
        ":begin\nCREATE ({_key: 'a;b'});\nMATCH (n)\n  RETURN count(n); // "
        ";\n:commit Two\n:at HEAD~1\nMATCH (n) RETURN count(n)"
    )
    assert friends("shell", stdin=script).stdout == "count(n)\n4\ncount(n)\n3\n"
    assert friends.history()[-1]["message"] == "Two"
    friends("shell", stdin=":begin\nCREATE ();\n", status=1)
    assert len(friends.history()) == 4


def test_a_terminal_with_history_and_ctrl_c(friends):
    near, far = pty.openpty()
    environment = friends.environment | {"HOME": str(friends.folder), "TERM": "xterm"}
    shell = subprocess.Popen(
        [friends.program, "shell", "--timeout", "60s"],
        stdin=far,
        stdout=far,
        stderr=far,
        cwd=friends.folder,
        env=environment,
    )
    os.close(far)

    def wait_for(*parts):
        seen = b""
        while not all(part in seen for part in parts) or (
            b"main> " in parts and not seen.endswith(b"main> ")
        ):
            seen += os.read(near, 4096)

    try:
        wait_for(b"main> ")
        os.write(near, b"RETURN 6 *\n7 AS x;\n")
        wait_for(b"42", b"main> ")
        os.write(near, b"\x1b[A\n")
        wait_for(b"42", b"main> ")
        os.write(
            near,
            b"RETURN 5 * 11; WITH range(1, 99999) AS n UNWIND n AS a UNWIND n AS b RETURN "
            b"max(a);\n",
        )
        wait_for(b"55")
        shell.send_signal(signal.SIGINT)
        wait_for(b"cancelled", b"main> ")
        os.write(near, b":quit\n")
        assert shell.wait() == 0
    finally:
        shell.kill()
        os.close(near)
    assert "RETURN" in (friends.folder / ".varve_history").read_text()


def test_air_routes_as_ladybug_answers(varve, data):
    varve("import", *(data / "air-routes").glob("*.csv"))
    peer = ladybug.Connection(
        ladybug.Database(":memory:", buffer_pool_size=1 << 28, max_db_size=1 << 30)
    )
    peer.execute(
        "CREATE NODE TABLE airport(id INT64 PRIMARY KEY, code STRING, country STRING,"
        " runways INT64)"
    )
    peer.execute("CREATE REL TABLE route(FROM airport TO airport, dist INT64)")
    for table, name, kind, columns in (
        ("airport", "nodes", 1, (0, 3, 10, 7)),
        ("route", "edges", 3, (1, 2, 4)),
    ):
        with (data / "air-routes" / f"air-routes-latest-{name}.csv").open() as lines:
            rows = [
                ",".join(row[i] for i in columns) for row in csv.reader(lines) if row[kind] == table
            ]
        path = varve.folder / varve.write(f"{table}.csv", "\n".join(rows))
        peer.execute(f"COPY {table} FROM '{path}' (header=false)")
    for text in (
        "MATCH (a:airport)-[:route]->() RETURN a.code, count(*) AS n ORDER BY n DESC,"
        " a.code LIMIT 20",
        "MATCH (a:airport {code: 'AUS'})-[:route]->()-[:route]->(c) RETURN count(*), "
        "count(DISTINCT c)",
        "MATCH (a:airport)-[r:route]->(b) WHERE a.country <> b.country AND r.dist > "
        "7000 RETURN a.country, max(r.dist), sum(r.dist) ORDER BY a.country",
        "MATCH (a:airport) WHERE NOT EXISTS { MATCH (a)-[:route]->(:airport) } "
        "RETURN a.code ORDER BY a.code",
        "MATCH (a:airport {code: 'WLG'})-[:route*1..3]->(b) RETURN count(DISTINCT b.country)",
        "MATCH (a:airport {country: 'NZ'}) OPTIONAL MATCH (a)-[:route]->(b:airport "
        "{country: 'AU'}) RETURN a.code, count(b) ORDER BY a.code",
        "MATCH (a:airport {code: 'LHR'})-[:route]->(b)-[:route]->(c)-[:route]->(a) RETURN count(*)",
    ):
        assert [list(row.values()) for row in varve.json("query", text)] == peer.execute(
            text
        ).get_all(), text
