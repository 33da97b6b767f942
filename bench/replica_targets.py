"""R1, and how well each method cuts a graph."""

import re
import shutil
import statistics
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from harness import (
    BUILD,
    REPEATS,
    Workloads,
    check,
    report,
    run,
    seconds_of,
    show_time,
    varve,
    varve_rows,
)

BYTES_PER_PLAIN_CHANGE = 12


@contextmanager
def serving(database: Path) -> Iterator[tuple[str, int]]:
    """The address, and the server's process id."""
    command = [str(BUILD / "varve"), "--db", str(database), "serve", "--listen", "127.0.0.1:0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert server.stderr is not None
            yield server.stderr.readline().split()[-1], server.pid
        finally:
            server.terminate()


def said(*arguments: object) -> str:
    command = [str(word) for word in (BUILD / "varve", *arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stderr


def heap_mib(pid: int) -> float:
    found = re.search(r"RssAnon:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) / 1024 if found else 0


def peak_heaps(url: str, server: int, copy: Path) -> tuple[float, float]:
    command = [str(BUILD / "varve"), "clone", url, str(copy)]
    peaks = (0.0, 0.0)
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as client:
        while client.poll() is None:
            peaks = max(peaks[0], heap_mib(client.pid)), max(peaks[1], heap_mib(server))
            time.sleep(0.002)
    return peaks


def clone_and_pull(work: Workloads) -> None:
    source, copy = work.kronecker, work.folder / "copy"
    times: dict[str, list[float]] = {"cp": [], "clone": []}
    with serving(source) as (url, server):
        ways = {
            "cp": ["sh", "-c", 'cp -r "$0" "$1" && sync', source, copy],
            "clone": [BUILD / "varve", "clone", url, copy],
        }
        for name in [*ways] * REPEATS:
            shutil.rmtree(copy, ignore_errors=True)
            run("sync")
            times[name].append(seconds_of(lambda name=name: run(*ways[name])))  # type: ignore[misc]
        check(varve(copy, "log") == varve(source, "log"), "clone")
        varve(copy, "verify")
        ours, theirs = statistics.median(times["clone"]), statistics.median(times["cp"])
        shutil.rmtree(copy)
        heaps = "heap {:.0f} MiB, and the host's {:.0f}".format(*peak_heaps(url, server, copy))
        report(
            "R1 clone",
            f"{show_time(ours)}; cp and sync {show_time(theirs)}; {heaps}",
            ours / theirs,
            "≤",
            3,
        )

        behind = work.folder / "behind"
        varve(behind, "init", "--undirected")
        varve(source, "push", behind, "HEAD~1:main")
        sent = int(said("--db", behind, "pull", url, "--timings").split("bytes: ")[1].split()[0])
        delta = BYTES_PER_PLAIN_CHANGE * len(varve_rows(source, "diff", "HEAD~1", "HEAD"))
        report("R1 pull", f"{sent:,} bytes; the delta has {delta:,}", (sent - 4096) / delta, "≤", 2)


def partitions(work: Workloads) -> None:
    print("\n| Graph | Parts | grid | hybrid | ginger |\n|---|---|---|---|---|")
    for name, database in [("Kronecker", work.kronecker), ("Grid", work.generated("grid"))]:
        for parts in (4, 16, 64):
            cells = []
            for method in ("grid", "hybrid", "ginger"):
                text = said("--db", database, "partition", "--parts", parts, "--method", method)
                factor, balance = map(float, re.findall(r"\d+\.\d+", text))
                cells.append(f"{factor:.2f} ({balance:.2f})")
            print(f"| {name} | {parts} | {' | '.join(cells)} |", flush=True)
