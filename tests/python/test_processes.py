"""Threads, signals and forks."""

import multiprocessing
import os
import signal
import threading

import pytest
import varvedb

ENDLESS = "".join(f"UNWIND range(1, 100000) AS {n} " for n in "abc") + "RETURN max(a + b + c)"


@pytest.fixture
def large(varve):
    varve("generate", "grid", "--scale", 18, "--versions", 2)
    return varvedb.open(varve.folder / ".varve")


@pytest.mark.parametrize("threads", [None, 1])
@pytest.mark.parametrize(
    "call",
    [
        lambda db: db.run("pagerank", iterations=1_000_000),
        lambda db: db.query(ENDLESS),
        lambda db: db.query("CALL algo.pagerank({iterations: 1000000})"),
    ],
)
def test_another_thread_runs_meanwhile_and_ctrl_c_stops_it(large, call, threads):
    timer = threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT))
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            call(varvedb.open(large.path, threads=threads))
    finally:
        timer.join()
        signal.signal(signal.SIGINT, usual)
    assert large.query("MATCH (n) RETURN count(n) AS n")["n"] == [2**18]


def test_progress_cancels_by_raising(large, tmp_path):
    def refuse(stage, done, total):
        raise LookupError(stage)

    edges, head = large.snapshot().edges(), large.status().head
    for call in (
        lambda: large.import_data(edges, replace=True, progress=refuse),
        lambda: large.run("wcc", progress=refuse),
        lambda: large.snapshot().export(tmp_path / "out.csv", progress=refuse),
        lambda: large.snapshot().edges(progress=refuse),
    ):
        with pytest.raises(LookupError):
            call()
    assert large.status().head == head
    assert [path.name for path in tmp_path.iterdir()] == [".varve"]


def test_a_forked_child_opens_the_database_anew(large):
    components = large.run("wcc", summary=True)["components"]
    snapshot, transaction = large.snapshot(), large.transaction("Inherited")

    def child():
        for use in (large.log, lambda: snapshot.neighbors(1), transaction.commit):
            with pytest.raises(varvedb.InputError, match="open it again in the child"):
                use()
        own = varvedb.open(large.path)
        assert own.run("wcc", summary=True)["components"] == components
        own.query("CREATE ({_key: 'child'})")

    process = multiprocessing.get_context("fork").Process(target=child, daemon=True)
    process.start()
    process.join(120)
    assert process.exitcode == 0
    assert large.snapshot().vertex("child")
    assert not snapshot.vertex("child")
