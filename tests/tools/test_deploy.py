"""Real deployments on this machine, whose workers, hosts and controller are taken away."""

import os
import re
import signal

import pytest
from hosts import Processes, isolated, needs_isolation, until, workers_of

pytestmark = needs_isolation

START = """#!/bin/sh
printf '%s|' "$@" >>asked; echo >>asked
[ ! -e "sold-out-$3" ] || [ "$5" != spot ] || { echo 'no capacity' >&2; exit 1; }
touch "hosts/$2"; echo 'booting'; echo "$2"
"""
# It stands in for ssh, to hosts that are all this one.
AGENT = """#!/bin/sh
while [ "${1#-}" != "$1" ]; do shift; done
[ -e "$HOSTS/$1" ] || exit 255
export TMPDIR="$HOSTS/../tmp-$1"; mkdir -p "$TMPDIR"; shift; exec sh -c "$*"
"""


class Deployment:
    def __init__(self, varve, processes):
        self.varve, self.processes, self.edits = varve, processes, 0
        varve(
            "generate",
            "grid",
            "--scale",
            8,
            "--undirected",
            "--weights",
            "--versions",
            2,
            "--change",
            "2%",
        )
        varve.write("m.csv", "type,memory_gib,on_demand_price\nsmall,1,1\nlarge,3,2.9\n")
        self.price(small=0.1, large=0.9)

    def price(self, **prices):
        self.varve.write(
            "p.new",
            "type,time,price\n"
            + "".join(f"{kind},2024-01-01,{price}\n" for kind, price in prices.items()),
        )
        (self.varve.folder / "p.new").rename(self.varve.folder / "p.csv")

    def command(self, run, *flags):
        self.run = run.split()
        return [
            "deploy",
            "main",
            "--run",
            run,
            "--out",
            "out",
            "--machines",
            "m.csv",
            "--prices",
            "p.csv",
            *flags,
        ]

    def start(self, run, *flags):
        self.process = self.processes.start(*self.command(run, *flags))

    def commit(self):
        self.edits += 1
        n = self.edits
        self.varve.load(
            f"add {n} {255 - 3 * n} {n}\nremove {7 * n} {7 * n + 1}\nadd {n} new-{n} 2\n", "--op", 1
        )

    def wait(self, condition):
        def holds():
            assert self.process.poll() is None, self.process.log()
            return condition()

        until(holds)

    def says(self, text, times=1):
        self.wait(lambda: self.process.log().count(text) >= times)

    def catch_up(self):
        self.wait((self.varve.folder / "out" / f"{self.varve.history()[-1]['version']}.csv").exists)

    def machines(self):
        return re.findall(r"started (\S+)", self.process.log())

    def give_notice(self, machine):
        self.varve.write(f"out/.deployment/notices/{machine}", "")

    def stop(self):
        self.catch_up()
        self.process.terminate()
        assert self.process.wait(120) == 0, self.process.log()
        self.check()

    def check(self):
        for version in (row["version"] for row in self.varve.history()):
            found = (self.varve.folder / "out" / f"{version}.csv").read_text().splitlines()
            expected = self.varve("run", *self.run, version).stdout.splitlines()
            if self.run[0] != "pagerank":
                assert found == expected
                continue
            pairs = [
                (a.rpartition(","), b.rpartition(","))
                for a, b in zip(found[1:], expected[1:], strict=True)
            ]
            assert all(a[0] == b[0] for a, b in pairs)
            assert sum(abs(float(a[2]) - float(b[2])) for a, b in pairs) < 2e-5


@pytest.fixture
def deployment(varve):
    with Processes(isolated(varve)) as processes:
        yield Deployment(varve, processes)


@pytest.mark.parametrize(
    ("run", "goal"), [("sssp --source 0", "cost"), ("pagerank", "balanced"), ("wcc", "cost")]
)
def test_no_version_is_missed_while_workers_are_killed(deployment, run, goal):
    deployment.price(small=0.1, large=0.4)
    deployment.start(run, "--size", "3GiB", "--goal", goal, "--checkpoint-every", "1s")
    deployment.says("checkpoint at")
    for turn in range(3):
        deployment.commit()
        if turn != 1:
            deployment.catch_up()
        deployment.commit()
        workers = workers_of(deployment.process.pid)
        os.kill(workers[turn % len(workers)], signal.SIGKILL)
        deployment.commit()
        deployment.says("went on from the checkpoint", turn + 1)
    deployment.stop()
    assert deployment.process.log().count("wrote ") == 11


def test_a_notice_brings_a_checkpoint_and_a_replacement(deployment):
    deployment.price(small=0.1, large=0.15)
    deployment.start("bfs --source 0", "--size", "5GiB", "--checkpoint-every", "1h")
    deployment.catch_up()

    deployment.give_notice(deployment.machines()[0])
    deployment.says("replayed 0 versions")
    assert re.search(
        r"notice of.*checkpoint at.*1 new machine.*from the checkpoint",
        deployment.process.log(),
        re.S,
    )
    assert len(workers_of(deployment.process.pid)) == 2
    deployment.commit()
    deployment.stop()


def test_parts_move_when_prices_do_and_a_grown_graph_is_cut_anew(deployment):
    deployment.start("wcc --summary", "--size", "3GiB", "--period", "1s")
    deployment.catch_up()
    deployment.price(small=0.5, large=0.2)
    deployment.says("went on from the checkpoint")
    assert len(workers_of(deployment.process.pid)) == 1
    deployment.varve.load("".join(f"a{i} b{i}\n" for i in range(200)))
    deployment.says("cut anew")
    deployment.commit()
    deployment.catch_up()
    deployment.varve("reset", "HEAD~2")
    deployment.commit()
    deployment.stop()


def test_hosts_come_from_the_users_commands_and_outlive_a_crash(deployment):
    varve = deployment.varve
    hosts = varve.folder / "hosts"
    hosts.mkdir()
    for name, text in {
        "start": START,
        "agent": AGENT,
        "stop": '#!/bin/sh\nrm -f "hosts/$1"\n',
    }.items():
        (varve.folder / varve.write(name, text)).chmod(0o755)
    varve.environment |= {
        "HOSTS": str(hosts),
        "OMPI_MCA_plm_rsh_agent": str(varve.folder / "agent"),
        "OMPI_MCA_plm_rsh_no_tree_spawn": "1",
        "OMPI_MCA_pml": "ob1",
        "OMPI_MCA_btl": "self,tcp",
        "OMPI_MCA_btl_tcp_if_include": "lo",
        "OMPI_MCA_oob_tcp_if_include": "lo",
    }
    job = [
        "sssp --source 0",
        "--size",
        "2GiB",
        "--start-host",
        "./start '$(a b); c'",
        "--stop-host",
        "./stop",
    ]
    deployment.start(*job)
    deployment.catch_up()
    first, second = deployment.machines()
    assert (
        (varve.folder / "asked")
        .read_text()
        .startswith(
            f"$(a b); c|{first}|small||spot||{varve.folder}/out/.deployment/notices/{first}|\n"
        )
    )
    assert "another deployment is running" in isolated(varve).error(*deployment.command(*job))

    varve.write("sold-out-small", "")
    (hosts / second).unlink()
    os.kill(workers_of(deployment.process.pid)[0], signal.SIGKILL)
    deployment.commit()
    deployment.catch_up()
    assert re.search(
        f"lost {second}.*no capacity.*large, spot.*replayed 1 version",
        deployment.process.log(),
        re.S,
    )

    held = set(hosts.iterdir())
    deployment.process.kill()
    deployment.process.wait()
    deployment.commit()
    deployment.start(*job)
    deployment.catch_up()
    assert set(hosts.iterdir()) == held
    assert deployment.process.log().count("wrote ") <= 2
    deployment.stop()
    assert list(hosts.iterdir()) == []


def test_gc_may_drop_the_version_of_the_cut(deployment):
    deployment.start("wcc", "--size", "2GiB")
    for day in ("2001-01-01", "2001-01-02"):
        deployment.catch_up()
        deployment.varve.load(f"a {day}\n", "--date", day)
    deployment.catch_up()
    deployment.varve("gc", "--drop-before", "2001-01-02", "--expire-reflog", "now")
    deployment.commit()
    deployment.stop()


def test_once_since_and_refusals(deployment):
    varve = isolated(deployment.varve)
    job = ["bfs --source 0 --top 2", "--once"]
    varve(*deployment.command(*job, "--since", "HEAD"))
    assert len(list(varve.folder.glob("out/*.csv"))) == 1
    deployment.commit()
    assert "went on from the checkpoint" in varve(*deployment.command(*job)).stderr
    assert len(list(varve.folder.glob("out/*.csv"))) == 2
    assert "another branch, algorithm" in varve.error(*deployment.command("wcc"))
    assert "runs only" in varve.error(*deployment.command("kcore"), status=2)
    assert "does not take --changes" in varve.error(*deployment.command("wcc --changes"), status=2)
    state = varve.folder / "out/.deployment/state"
    state.write_bytes(state.read_bytes()[:-1])
    assert "is damaged" in varve.error(*deployment.command(*job))


def test_a_bad_version_ends_it_and_the_machines_go_back(deployment):
    deployment.varve.load("0 1 -5\n")
    said = isolated(deployment.varve).error(
        *deployment.command("sssp --source 0", "--size", "2GiB")
    )
    assert (said.count("wrote "), said.count("gave back")) == (2, 2)
    assert "-5" in said
