"""Clone, pull and push between real processes."""

import re
import signal
import subprocess

import pytest
from hosts import Processes, until

MIB = 1 << 20


@pytest.fixture
def processes(varve):
    with Processes(varve) as started:
        yield started


def add_edge(varve, database, source, target):
    varve(
        "--db",
        database,
        "query",
        f"MERGE (a {{_key: {source}}}) CREATE (a)-[:E]->({{_key: {target}}})",
    )


def head(varve, database):
    return varve.json("--db", database, "status")[0]["version"]


def bytes_in(done):
    return int(re.search(r"in ([\d,]+) bytes", done.stderr)[1].replace(",", ""))


def spooled(folder):
    return sum(file.stat().st_size for file in folder.glob("generation-*/incoming-*"))


def assert_same(varve, *databases):
    assert len({head(varve, database) for database in databases}) == 1
    for database in databases:
        varve("--db", database, "verify")


def test_a_backup_goes_on_with_the_import(varve, data):
    rows = subprocess.run(
        ["zcat", "-f", *(data / "collegemsg").glob("CollegeMsg*")], capture_output=True, check=True
    ).stdout.splitlines(True)
    flags = ["--time", 3, "--every", "1d", "--window", "7d"]
    varve("import", varve.write("m.txt", b"".join(rows[:30000])), *flags)
    varve("clone", ".", "backup")
    varve.write("m.txt", b"".join(rows))
    varve("import", "m.txt", *flags, "--late", "fold")
    varve("clone", ".", "second")
    varve("--db", "backup", "import", "m.txt", *flags, "--late", "fold")
    assert_same(varve, ".varve", "backup", "second")
    assert "Pulled 0 versions" in varve("pull", "--all", cwd=varve.folder / "backup").stderr


def test_diverged_branches_meet_through_merge(varve, processes):
    varve.load("1 2\n")
    server = processes.serve(".varve", "--allow-push")
    for name, weight in [("a", 5), ("b", 6)]:
        varve("clone", server.url, name)
        varve("--db", name, "query", f"MATCH ()-[e]->() SET e.w = {weight}")
    varve("--db", "a", "push")
    assert "varve pull" in varve.error("--db", "b", "push")
    varve("--db", "b", "fetch")
    assert varve.rows("--db", "b", "branch", "-r")[0]["branch"] == "origin/main"
    assert "conflict" in varve("--db", "b", "pull", status=1).stderr
    varve("--db", "b", "pull", "--ours")
    varve("--db", "b", "push")
    varve("--db", "a", "pull")
    assert_same(varve, ".varve", "a", "b")
    assert varve.json("export")[0]["w"] == 6
    assert varve.rows("--db", "a", "remote") == [{"remote": "origin", "url": server.url}]


def test_a_graph_past_the_message_limit_and_then_one_delta(varve, processes):
    varve("generate", "kronecker", "--scale", 20, "--undirected", "--versions", 2)
    varve("reset", "HEAD~1")
    server = processes.serve(".varve")
    assert bytes_in(varve("clone", server.url, "copy")) > 100 * MIB
    varve("reset", varve.json("reflog")[1]["version"])
    assert bytes_in(varve("--db", "copy", "pull")) < 24 * 16_000
    assert_same(varve, ".varve", "copy")


@pytest.mark.parametrize("victim", ["client", "server"])
@pytest.mark.parametrize("pushes", [False, True])
def test_a_killed_transfer_goes_on_from_where_it_was(varve, processes, victim, pushes):
    varve("generate", "kronecker", "--scale", 16, "--versions", 4)
    whole = bytes_in(varve("clone", ".", "measure"))
    if pushes:
        varve("--db", "copy", "init")
    served = ["copy" if pushes else ".varve", "--allow-push"]

    def command(url):
        return ["push", url] if pushes else ["clone", url, "copy"]

    server = processes.serve(*served)
    relay = processes.relay(server.port, fault="stall", at=whole * 3 // 4, upward=pushes)
    client = processes.start(*command(relay.url))
    until(lambda: spooled(varve.folder / "copy") > whole // 2)
    {"client": client, "server": server}[victim].kill()
    relay.close()
    assert client.wait() in (1, -signal.SIGKILL)
    server.terminate()
    server.wait()
    assert head(varve, "copy") is None
    varve("--db", "copy", "verify")
    assert bytes_in(varve(*command(processes.serve(*served).url))) < whole // 2
    assert_same(varve, ".varve", "copy")
    assert spooled(varve.folder / "copy") == 0


def test_whole_versions_outlast_a_broken_link(varve, processes):
    varve("generate", "kronecker", "--scale", 10, "--versions", 600, "--change", "10%")
    server = processes.serve(".varve")
    relay = processes.relay(server.port, fault="cut", at=3 * MIB // 2)
    varve("clone", relay.url, "copy")
    assert relay.reached.is_set()
    assert_same(varve, ".varve", "copy")


def test_one_of_racing_pushes_wins(varve, processes):
    varve.load("1 2\n")
    server = processes.serve(".varve", "--allow-push")
    names = [f"c{i}" for i in range(8)]
    for i, name in enumerate(names):
        varve("clone", server.url, name)
        add_edge(varve, name, 1, 10 + i)
    pushes = {name: processes.start("--db", name, "push") for name in names}
    winners = [name for name, push in pushes.items() if push.wait() == 0]
    assert len(winners) == 1
    assert sum("left behind" in push.log() for push in pushes.values()) == 7
    assert_same(varve, ".varve", *winners)


def test_32_clients_beside_a_writer_and_gc(varve, processes):
    varve("generate", "kronecker", "--scale", 14, "--versions", 8)
    server = processes.serve(".varve")
    clones = [processes.start("clone", server.url, f"c{i}") for i in range(32)]
    add_edge(varve, ".varve", 1, -1)
    varve("gc")
    assert [clone.wait() for clone in clones] == [0] * 32
    for i in range(32):
        varve("--db", f"c{i}", "pull")
    assert_same(varve, ".varve", *(f"c{i}" for i in range(32)))


def test_a_follower_outlasts_its_host(varve, processes):
    varve.load("1 2\n")
    server = processes.serve(".varve")
    varve("clone", server.url, "copy")
    follower = processes.start("--db", "copy", "pull", "--follow", "--interval", "20ms")

    def count():
        return varve.json("--db", "copy", "query", "MATCH ()-->() RETURN count(*) AS n")[0]["n"]

    add_edge(varve, ".varve", 2, 3)
    until(lambda: count() == 2)
    server.kill()
    until(lambda: follower.log().count("trying again") >= 2)
    add_edge(varve, ".varve", 3, 4)
    processes.serve(".varve", port=server.port)
    until(lambda: count() == 3)
    assert len(varve.rows("--db", "copy", "run", "wcc")) == 4
    follower.send_signal(signal.SIGINT)
    assert follower.wait() == 0
    assert_same(varve, ".varve", "copy")


def test_a_host_without_a_database_fetches_its_parts(varve, processes):
    varve("--db", "db", "generate", "kronecker", "--scale", 15, "--versions", 3)
    flags = ["--parts", 5, "--method", "ginger"]
    local = varve("--db", "db", "partition", *flags, "--anchor", "HEAD~2")
    assert re.search(r"replication factor: \d\.\d+\nbalance: 1\.0", local.stderr)
    fetch = [*flags, "--part", 1, "--part", 4, "--from", processes.serve("db").url, "--cache", "c"]
    whole = bytes_in(varve("partition", "HEAD~2", *fetch))
    patched = varve("partition", *fetch)
    assert bytes_in(patched) < whole / 50
    assert patched.stdout.split() == [local.stdout.split()[i] for i in (0, 2, 5)]
    cached = varve.folder / "c" / "ginger-1-of-5.part"
    cached.write_bytes(cached.read_bytes()[:-9] + b"damaged!!")
    assert varve("partition", *fetch, "--anchor", "HEAD~2").stdout == patched.stdout
    assert "nowhere" in varve.error("partition", "nowhere", *fetch)


def test_mistakes_get_a_next_step(varve):
    varve.load("1 2\n")
    assert "remote add" in varve.error("pull")
    assert "no database" in varve.error("clone", "missing", "copy")
    assert "already" in varve.error("clone", ".", ".varve")
    assert "varve://" in varve.error("clone", "http://127.0.0.1:1", "copy", status=2)
    assert "secret" not in varve.error("clone", "varve://me:secret@127.0.0.1", "copy", status=2)
    assert "port" in varve.error("remote", "add", "a", "varve://127.0.0.1:99999", status=2)
    assert "slash" in varve.error("remote", "add", "a/b", "elsewhere", status=2)
    assert not (varve.folder / "copy").exists()
