"""Runs on real MPI ranks."""

import contextlib
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import networkx
import pytest
from hosts import ISOLATE, Processes, descendants, isolated, needs_isolation, until

pytestmark = needs_isolation
CSM = ["--engine", "csm"]
SSSP = ["run", "sssp", "--source", 0]


@pytest.fixture
def roads(varve):
    varve(
        "generate",
        "grid",
        "--scale",
        10,
        "--undirected",
        "--weights",
        "--versions",
        3,
        "--change",
        "1%",
    )
    return isolated(varve)


def state_of(pid):
    with contextlib.suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return ["Z"]


def ranks_of(launcher, count):
    until(lambda: len(descendants(launcher.pid)) == 1 + count)
    return descendants(launcher.pid)[1:]


def start_slowly(processes, *flags):
    """Each round takes a while and leaves a checkpoint. Returns once there is one."""
    processes.varve.environment["VARVE_LINK_DELAY_US"] = "5000"
    saving = ["--checkpoint", "saved", "--checkpoint-every", "1ms"]
    launcher = processes.start(*SSSP, "--all", *CSM, "--sync", "bsp", *saving, *flags)
    until(lambda: len(list(processes.varve.folder.glob("saved/*.checkpoint"))) >= 4)
    return launcher


def rows_in(log):
    return [line for line in log.splitlines() if not line.startswith("note: ")]


@pytest.mark.parametrize(
    ("ranks", "flags"),
    [
        (1, "--parts 3 --threads 2"),
        (2, "--partition grid --sync bsp"),
        (3, "--partition hybrid --switching deferred"),
        (4, "--local sync --parts 2"),
    ],
)
def test_output_is_that_of_the_other_engines(varve, ranks, flags):
    varve("generate", "kronecker", "--scale", 9, "--weights", "--versions", 3, "--change", "5%")
    varve("query", "MATCH (a {_key: 3}) CREATE (a)-[:T {weight: 0}]->({_key: 'a,\"b'})")
    hub = varve.json("run", "degree", "--top", 1)[0]["vertex"]
    csm = [*CSM, "--ranks", ranks, *flags.split()]
    for words in [
        f"sssp --source {hub}",
        f"bfs --source {hub} --summary",
        "wcc --changes",
        "wcc --type T --top 3",
    ]:
        command = ["run", *words.split(), "--all"]
        assert isolated(varve)(*command, *csm).stdout == varve(*command).stdout
    for words in ["pagerank --weight weight --top 9", "tunkrank --summary"]:
        command = ["run", *words.split(), "--all"]
        expected = [
            {k: pytest.approx(v, rel=1e-4) if isinstance(v, float) else v for k, v in row.items()}
            for row in varve.json(*command)
        ]
        assert isolated(varve).json(*command, *csm) == expected


def test_workers_under_ones_own_mpirun(roads):
    def mpirun(program, *arguments):
        command = [*ISOLATE, "mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "3"]
        words = [roads.program.with_name(program), *map(str, arguments)]
        return subprocess.run(
            [*command, *words],
            cwd=roads.folder,
            capture_output=True,
            text=True,
            timeout=200,
            check=False,
        )

    assert mpirun("varve-worker", *SSSP[1:], "--all").stdout == roads(*SSSP, "--all").stdout
    wrong = mpirun("varve-worker", "lcc")
    assert (wrong.returncode, wrong.stderr.count("runs only")) == (2, 1)

    graph = networkx.Graph((e["src"], e["dst"], e) for e in roads.json("export"))
    tree = networkx.maximum_spanning_tree(graph)
    path = networkx.shortest_path(tree, 0, 1000)
    widest = min(tree.edges[edge]["weight"] for edge in networkx.utils.pairwise(path))
    assert mpirun("csm_example", "--vertex", 1000).stdout.endswith(f",1000,{widest}.0\n")
    own = roads.program.with_name("csm_example")
    assert roads.json("run", own, *CSM, "--vertex", 1000)[0]["value"] == widest


@pytest.mark.parametrize("moment", ["any", "checkpoint"])
def test_a_killed_rank_is_outlived(roads, moment):
    expected = roads(*SSSP, "--all").stdout.splitlines()

    def is_writing(rank):
        os.kill(rank, signal.SIGSTOP)
        until(lambda: state_of(rank)[0] == "T")
        if any(os.readlink(f).endswith(".partial") for f in Path(f"/proc/{rank}/fd").iterdir()):
            return True
        os.kill(rank, signal.SIGCONT)
        return False

    with Processes(roads) as processes:
        launcher = start_slowly(processes, "--ranks", 2, "--parts", 16, "--restart-ranks", 3)
        until(lambda: len(list(roads.folder.glob("saved/*.checkpoint"))) > 24)
        ranks = ranks_of(launcher, 2)
        while moment == "checkpoint":
            assert launcher.poll() is None
            files = [file.suffix for file in roads.folder.glob("saved/*")]
            if ".partial" in files and len(files) > 17 and is_writing(ranks[0]):
                break
        os.kill(ranks[0 if moment == "checkpoint" else 1], signal.SIGKILL)
        assert launcher.wait() == 0, launcher.log()
    assert rows_in(launcher.log()) == expected
    assert "started again on 3 ranks" in launcher.log()
    assert "went on from its checkpoint" in launcher.log()
    assert not list(roads.folder.glob("saved/*"))
    assert [state_of(rank)[0] for rank in ranks] == ["Z", "Z"]


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL, "rank"])
def test_no_process_stays_behind_and_the_checkpoint_does(roads, ending):
    with Processes(roads) as processes:
        launcher = start_slowly(processes, "--restarts", 0)
        ranks = ranks_of(launcher, 2)
        everyone = descendants(launcher.pid)
        os.kill(*((ranks[0], signal.SIGKILL) if ending == "rank" else (launcher.pid, ending)))
        assert launcher.wait() == (1 if ending == "rank" else -ending)
        until(lambda: all(state_of(pid)[0] == "Z" for pid in everyone))
    assert ("a rank died" in launcher.log()) == (ending == "rank")
    if ending != "rank":
        return
    del roads.environment["VARVE_LINK_DELAY_US"]
    assert "another run" in roads.error("run", "wcc", *CSM, "--checkpoint", "saved")
    again = roads(*SSSP, "--all", *CSM, "--sync", "bsp", "--checkpoint", "saved", "--ranks", 3)
    assert again.stdout == roads(*SSSP, "--all").stdout
    assert "went on from its checkpoint" in again.stderr


def test_a_rank_that_waits_sleeps(roads):
    with Processes(roads) as processes:
        stopped, waiting = ranks_of(start_slowly(processes), 2)
        os.kill(stopped, signal.SIGSTOP)
        states = []
        for _ in range(200):
            time.sleep(0.003)
            states.append(state_of(waiting)[0])
        os.kill(stopped, signal.SIGCONT)
    assert "S" in states[100:]


def test_mistakes_get_a_next_step(roads):
    assert "kairos" in roads.error("run", "lcc", *CSM, status=2)
    assert "csm engine" in roads.error("run", "wcc", "--ranks", 2, status=2)
    assert "not a host" in roads.error("run", "wcc", *CSM, "--hosts", "a,-oProxy=x", status=2)
    assert "unknown revision" in roads.error("run", "wcc", "nowhere", *CSM)
    assert "no worker" in roads.error("run", "./missing", *CSM)
    assert "could not start" in roads.error("run", "wcc", *CSM, "--hosts", "192.0.2.7")
    roads("query", "MATCH ({_key: 5})-[e]-() SET e.weight = -1")
    assert "'-1' is negative" in roads.error(*SSSP, *CSM)
    roads.environment["VARVE_MPIRUN"] = "./none"
    assert "openmpi-bin" in roads.error("run", "wcc", *CSM)


def test_across_hosts_that_have_no_database(roads):
    """Two hosts on a bridge, each with its own network, name and /dev/shm, and no database."""
    roads.write(
        "agent",
        """#!/bin/sh
        while [ "${1#-}" != "$1" ]; do shift; done
        host=$1; shift
        exec ip netns exec "$host" unshare -um sh -c "hostname host-${host##*.}
          mount -t tmpfs none /dev/shm; mount -t tmpfs none .varve; $*"
        """,
    )
    (roads.folder / "agent").chmod(0o755)
    script = """
        set -e; PATH=$PATH:/usr/sbin
        mount -t tmpfs none /run; ip link set lo up
        ip link add hub type bridge || exit 77
        ip address add 192.0.2.1/24 dev hub; ip link set hub up
        for n in 2 3; do
          host=192.0.2.$n; ip netns add $host
          ip link add near$n type veth peer name far netns $host || exit 77
          ip link set near$n master hub up
          ip -n $host address add $host/24 dev far
          ip -n $host link set far up; ip -n $host link set lo up
        done
        export VARVE_TOKEN=a-token-of-some-length OMPI_MCA_btl=self,tcp OMPI_MCA_pml=ob1
        export OMPI_MCA_plm_rsh_agent=$PWD/agent OMPI_MCA_plm_rsh_no_tree_spawn=1
        $0 serve --listen 192.0.2.1:7447 --insecure 2>log & trap "kill $!" EXIT
        until [ -s log ]; do sleep 0.05; done
        $0 run sssp --source 0 --all --engine csm --ranks 4 --hosts 192.0.2.2,192.0.2.3 \
          --from varve://192.0.2.1 --insecure
        for n in 2 3; do ip -j -s link show near$n >&2; done
    """
    done = subprocess.run(
        ["unshare", "-rnm", "sh", "-c", script, roads.program],
        cwd=roads.folder,
        env=roads.environment,
        capture_output=True,
        text=True,
        timeout=200,
        check=False,
    )
    if done.returncode == 77:
        pytest.skip("optional: this machine has no bridges or veth pairs")
    assert done.stdout == roads(*SSSP, "--all").stdout, done.stderr
    links = [json.loads(line)[0] for line in done.stderr.splitlines()[-2:]]
    assert all(link["stats64"]["rx"]["bytes"] > 10_000 for link in links)
