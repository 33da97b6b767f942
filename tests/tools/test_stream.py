"""Streams from pipes and growing files, as real processes."""

import gzip
import json
import random
import signal
import subprocess
import time

import pytest


@pytest.fixture
def start(varve):
    started = []

    def start_stream(*arguments):
        command = [varve.program, "stream", "--format", "jsonl", *map(str, arguments)]
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        started.append(subprocess.Popen(command, cwd=varve.folder, env=varve.environment, **pipes))
        return started[-1]

    yield start_stream
    for process in started:
        process.kill()
        process.communicate()


def send(process, text):
    process.stdin.write(text.encode())
    process.stdin.flush()


def next_row(process):
    return json.loads(process.stdout.readline())


def append(varve, text):
    with (varve.folder / "log.txt").open("a") as log:
        log.write(text)


def fingerprint(varve, *arguments):
    return varve.json("show", *arguments)[0]["fingerprint"]


def random_rows(count):
    rng = random.Random(count)
    return "".join(f"{rng.randrange(30)} {rng.randrange(30)}\n" for _ in range(count))


def test_each_batch_gives_what_a_run_gives(varve):
    rng = random.Random(1)
    rows = "".join(
        f"{rng.choice('++-')} k{rng.randrange(25)} k{rng.randrange(25)}\n" for _ in range(950)
    )
    runs = ["wcc --summary", "bfs --source 'k1' --changes", "kcore --top 2", "lcc --vertex k3"]
    flags = [word for run in runs for word in ("--run", run)]
    printed = varve(
        "stream", "--op", 1, "--batch", 100, "--format", "jsonl", *flags, stdin=rows
    ).stdout
    printed = list(map(json.loads, printed.splitlines()))
    assert len(varve.history()) == 10
    for run in runs:
        fresh = varve.json("run", *run.replace("'", "").split(), "--all", "--engine", "traveler")
        assert [row for row in printed if row["run"] == run] == [
            {**row, "run": run} for row in fresh
        ]
    varve.load(rows, "--op", 1, "--db", "whole")
    assert fingerprint(varve) == fingerprint(varve, "--db", "whole")


def test_several_runs_share_one_csv_header(varve):
    lines = varve(
        "stream", "--run", "wcc --summary", "--run", "degree --top 1", stdin="1 2\n"
    ).stdout.splitlines()
    assert lines[0] == "version,time,vertices,edges,components,largest,vertex,value,run"
    assert [line.split(",", 2)[2] for line in lines[1:]] == [
        "2,1,1,2,,,wcc --summary",
        ",,,,1,1,degree --top 1",
    ]


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_time_commits_and_a_signal_commits_the_rest(varve, start, ending):
    stream = start("--interval", "30ms", "--run", "wcc --summary")
    send(stream, "src,dst\n")
    time.sleep(0.1)
    send(stream, "1,2\n3,")
    assert next_row(stream)["edges"] == 1
    send(stream, "4\n")
    assert next_row(stream)["edges"] == 2
    stream.stdin.close()
    stream.stdin = None
    assert stream.wait() == 0

    stream = start("--batch", 2, "--interval", "1h", "--run", "wcc --summary")
    send(stream, "5 6\n6 7\n7 8\n8 9")
    assert next_row(stream)["edges"] == 4
    stream.send_signal(ending)
    assert stream.wait() == 0
    assert next_row(stream)["edges"] == 5
    assert b"line 4: it has no end yet" in stream.stderr.read()


@pytest.mark.parametrize("repeats", ["count", "keep"])
def test_after_kill_no_row_is_lost_or_applied_twice(varve, start, repeats):
    append(varve, random_rows(3000))
    flags = ["log.txt", "--batch", 37, "--repeats", repeats]
    for batches in (1, 7, 3, 11):
        stream = start(*flags, "--run", "degree --summary")
        for _ in range(batches):
            next_row(stream)
        stream.kill()
        stream.wait()
        append(varve, random_rows(500 + batches))
    assert "going on after line" in varve("stream", *flags, "--no-follow").stderr
    varve("import", "log.txt", "--repeats", repeats, "--db", "whole")
    assert fingerprint(varve) == fingerprint(varve, "--db", "whole")
    varve("gc")
    assert "0 versions" in varve("stream", *flags, "--no-follow").stderr
    varve("verify")


def test_it_follows_a_file_through_other_writers_and_gc(varve, start):
    append(varve, "ann bob\n")
    stream = start("log.txt", "--batch", 1, "--run", "wcc --summary")
    assert next_row(stream)["components"] == 1
    varve.load("x y\n")
    append(varve, "bob cy\n")
    assert next_row(stream)["components"] == 2
    varve("gc")
    append(varve, "cy x\n")
    assert next_row(stream)["components"] == 1
    varve("reset", "HEAD~1")
    append(varve, "d e\n")
    assert stream.wait() == 1
    assert b"another writer" in stream.stderr.read()


def test_a_file_that_was_written_anew_is_refused(varve, start):
    append(varve, "1 2\n")
    stream = start("log.txt", "--batch", 1, "--run", "wcc --summary")
    next_row(stream)
    varve.write("log.txt", "3 4\n5 6\n")
    assert stream.wait() == 1
    assert "--restart" in varve.error("stream", "log.txt", "--no-follow")
    append(varve, "7 8")
    varve("stream", "log.txt", "--no-follow", "--restart")
    assert varve.edges() == {(1, 2), (3, 4), (5, 6), (7, 8)}
    append(varve, "9\n")
    assert "line 3: it was committed without its end" in varve.error(
        "stream", "log.txt", "--no-follow"
    )


def test_a_bad_row_stops_it_after_the_rows_before(varve):
    rows = 'src,dst,n\n1,2,5\n"a\nb",3,6\n\n3,4,7\n4,5,many\n5,6,8\n'
    flags = ["log.txt", "--no-follow", "--batch", 2]
    varve.write("log.txt", rows)
    assert "line 7: 'many' in column 3" in varve.error("stream", *flags)
    assert len(varve.edges()) == 3
    assert "skipped log.txt, line 7" in varve("stream", *flags, "--skip-bad").stderr
    assert [row["n"] for row in varve.json("export")] == [5, 7, 8, 6]


@pytest.mark.parametrize("window", [[], ["--window", "7d", "--repeats", "count"]])
def test_versions_follow_event_time(varve, data, window):
    path = data / "collegemsg" / "CollegeMsg.txt.gz"
    flags = ["--time", 3, "--every", "1d", *window]
    rows = gzip.decompress(path.read_bytes()).decode()
    varve("import", path, *flags, "--db", "whole")
    varve("stream", *flags, "--batch", 500, stdin=rows)
    varve("stream", path, *flags, "--db", "packed")
    for name in (".varve", "packed"):
        sizes = [(v["time"], v["vertices"], v["edges"]) for v in varve.history("--db", name)]
        assert len({time for time, _, _ in sizes}) == len(sizes)
        assert set(sizes) >= {
            (v["time"], v["vertices"], v["edges"]) for v in varve.history("--db", "whole")
        }
        assert fingerprint(varve, "--db", name) == fingerprint(varve, "--db", "whole")


def test_an_interval_closes_with_the_next_and_late_rows_are_bad(varve, start):
    append(varve, "1 2 2004-04-16\n")
    flags = ["--time", 3, "--every", "1d", "--repeats", "count"]
    varve("import", "log.txt", *flags)
    stream = start("log.txt", *flags, "--interval", "20ms", "--run", "wcc --summary")
    append(varve, "1 2 2004-04-17\n")
    time.sleep(0.1)
    append(varve, "2 3 2004-04-17\n3 4 2004-04-19\n")
    assert next_row(stream)["edges"] == 2
    append(varve, "4 5 2004-04-10\n")
    assert stream.wait() == 1
    assert b"line 5: '2004-04-10' in column 3 is late" in stream.stderr.read()
    varve("stream", "log.txt", *flags, "--no-follow", "--late", "fold")
    assert [row["weight"] for row in varve.json("export")] == [2, 1, 1, 1]


def test_json_lines_and_a_type_that_comes_later(varve):
    rows = '{"src":1,"dst":2}\n{"src":2,"dst":3,"type":"PAYS","n":1.5}\n'
    printed = varve(
        "stream", "--batch", 1, "--run", "degree --summary --type PAYS", stdin=rows
    ).stdout
    assert [line[-1] for line in printed.splitlines()] == ["x", "0", "1"]


@pytest.mark.parametrize(
    "flags",
    [
        ["--run", "wcc --all"],
        ["--run", "wcc --engine kairos"],
        ["--run", "'wcc"],
        ["--interval", "soon"],
    ],
)
def test_wrong_usage_leaves_no_database(varve, flags):
    varve.error("stream", *flags, status=2)
    assert not (varve.folder / ".varve").exists()
