"""K2 to K4, the grid of change against number of versions, and every algorithm on a history."""

import json
import math
import shutil
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from harness import BUILD, Workloads, check, gap_time, micro, report, show_time, varve, varve_rows
from kernel_targets import values_of

SIBLINGS = 20


@dataclass
class Run:
    """Of a whole process, but for its output."""

    seconds: float
    kernel_seconds: float
    peak_bytes: int
    rows: list[dict[str, Any]]


def run_once(database: Path, *arguments: object) -> Run:
    command = [BUILD / "varve", "--db", database, "run", *arguments, "--summary", "--timings"]
    with tempfile.NamedTemporaryFile("r") as peak:
        words = ["/usr/bin/time", "-f%M", "-o", peak.name, *map(str, command), "--format=jsonl"]
        done = subprocess.run(words, capture_output=True, text=True, check=True)
        peak_bytes = int(peak.read()) * 1024
    times = dict(line.split(": ", 1) for line in done.stderr.splitlines())
    seconds = sum(float(times[stage]) for stage in ("open", "switch", "compute"))
    rows = list(map(json.loads, done.stdout.splitlines()))
    return Run(seconds, float(times["compute"]), peak_bytes, rows)


def run_thrice(database: Path, *arguments: object) -> Run:
    return sorted((run_once(database, *arguments) for _ in range(3)), key=lambda r: r.seconds)[1]


def check_same(found: list[dict[str, Any]], expected: list[dict[str, Any]]) -> None:
    for a, b in zip(found, expected, strict=True):
        for name in a.keys() - {"pairs", "top"}:
            near = isinstance(a[name], float) and math.isclose(a[name], b[name], rel_tol=1e-4)
            check(a[name] == b[name] or near, f"{name} of {a['version']}")


def flags_for(algorithm: str, database: Path) -> list[object]:
    if algorithm in ("bfs", "sssp"):
        return [
            algorithm,
            "--source",
            varve_rows(database, "run", "degree", "--top", 1000)[-1]["vertex"],
        ]
    return [algorithm, *(["--left", "even"] if algorithm == "matching" else [])]


def whole_history(work: Workloads) -> None:
    together = run_thrice(work.kronecker, "pagerank", "--all", "--engine", "kairos")
    apart = run_once(work.kronecker, "pagerank", "--all", "--engine", "traveler")
    check_same(together.rows, apart.rows)
    exact = values_of(work.kronecker, "pagerank", "--tolerance", 1e-10)
    found = values_of(work.kronecker, "pagerank", "HEAD~3::HEAD", "--engine", "kairos")
    check(np.abs(found[-len(exact) :] - exact).sum() < 1e-5, "the ranks")
    ours = show_time(together.seconds)
    figures = f"{ours}; our kernel 64 times {show_time(apart.kernel_seconds)}"
    report("K2 pagerank, 64 versions", figures, apart.kernel_seconds / together.seconds, "≥", 6)
    flags = ["-sf", work.kronecker_text, "-t", 1e-6, "-i", 1000, "-n", 5]
    loop = 64 * (work.gap_read_and_build[1] + gap_time(work.gap("pr", *flags), "Trial"))
    report(
        "K2 against the GAP loop",
        f"{ours}; GAP {show_time(loop)}",
        loop / together.seconds,
        "≥",
        12,
    )


def programs(work: Workloads) -> None:
    for name, label in (("empty", "empty program"), ("heavy", "heavy program, 100 versions")):
        result = micro(work.folder / "programs", f"program_{name}")[0]
        alone, together = result["alone_seconds"], result["kairos_seconds"]
        figures = f"{show_time(together)}; one version {show_time(alone)}"
        if name == "empty":
            report(f"K3 {label}", figures, together / alone, "≤", 1.5)
        else:
            report(f"K3 {label}", figures, 100 * alone / together, "≥", 90)


def make_siblings(folder: Path, scale: int, change: str, weights: bool) -> Path:
    """Each branch makes one of a generated history's changes, on its first version."""
    database = folder / "siblings"
    shutil.rmtree(database, ignore_errors=True)
    flags = ["--scale", scale, "--versions", SIBLINGS + 1, "--change", change, "--undirected"]
    varve(database, "generate", "kronecker", *flags, *(["--weights"] if weights else []))
    for i in range(SIBLINGS):
        varve(database, "branch", f"s{i}", f"main~{SIBLINGS}")
        varve(database, "cherry-pick", f"main~{i}", "--branch", f"s{i}", "--theirs")
    return database


def on_siblings(
    database: Path, algorithm: str, counts: list[int], repeats: bool
) -> list[tuple[Run, Run]]:
    """For each count: one sibling alone, and that many with kairos."""
    flags = flags_for(algorithm, database)
    alone = run_thrice(database, *flags, "s0", "--engine", "traveler")
    pairs = []
    for count in counts:
        names = ",".join(f"s{i}" for i in range(count))
        together = (run_thrice if repeats else run_once)(
            database, *flags, names, "--engine", "kairos"
        )
        check_same(together.rows[:1], alone.rows)
        pairs.append((alone, together))
    return pairs


def siblings(work: Workloads) -> None:
    for change, target in (("0.1%", 3), ("1%", 1)):
        for weights, algorithms in ((False, ["pagerank", "triangles"]), (True, ["sssp"])):
            database = make_siblings(work.folder, work.scale, change, weights)
            for algorithm in algorithms:
                [(alone, together)] = on_siblings(database, algorithm, [SIBLINGS], repeats=True)
                speed = SIBLINGS * alone.kernel_seconds / together.seconds
                memory = together.peak_bytes / alone.peak_bytes
                figures = (
                    f"{show_time(together.seconds)}: {speed:.1f}× the speed in {memory:.2f}× the "
                    f"memory"
                )
                report(f"K4 {algorithm}, {change}", figures, speed / memory, "≥", target)


def grid(work: Workloads) -> None:
    """Two scales down, as the largest changes would take long to make."""
    counts = [5, 10, 15, 20]
    print(
        f"\n| Algorithm | Change | One version | {' | '.join(map(str, counts))} |\n"
        + "|---" * 7
        + "|"
    )
    lines = []
    for change in ("0.00001%", "0.0001%", "0.001%", "0.01%", "0.1%", "1%", "10%"):
        database = make_siblings(work.folder, work.scale - 2, change, weights=True)
        for algorithm in ("pagerank", "sssp", "triangles"):
            pairs = on_siblings(database, algorithm, counts, repeats=False)
            runs = [pairs[0][0]] + [together for _, together in pairs]
            cells = [f"{show_time(run.seconds)}, {run.peak_bytes >> 20} MiB" for run in runs]
            lines.append((algorithm, f"| {algorithm} | {change} | {' | '.join(cells)} |"))
    print("\n".join(line for _, line in sorted(lines, key=lambda line: line[0])))


def every_algorithm(work: Workloads) -> None:
    real = work.folder / "by-day"
    varve(
        real,
        "import",
        work.data / "sx-mathoverflow" / "sx-mathoverflow.txt.gz",
        "--time",
        3,
        "--every",
        "1d",
    )
    histories = [(real, "HEAD~499::HEAD")]
    for shape, flags in (("kronecker", []), ("grid", ["--undirected"])):
        database = work.folder / f"small-{shape}"
        varve(
            database,
            "generate",
            shape,
            "--scale",
            work.scale - 2,
            "--versions",
            32,
            "--weights",
            *flags,
        )
        histories.append((database, "::HEAD"))
    print("\n| Algorithm | sx-mathoverflow | Kronecker | Grid |\n|---|---|---|---|")
    names = "pagerank tunkrank bfs sssp wcc scc triangles lcc kcore cdlp matching degree"
    for algorithm in names.split():
        cells = []
        for database, versions in histories:
            words = [*flags_for(algorithm, database), versions, "--engine"]
            apart, together = (run_once(database, *words, e) for e in ("traveler", "kairos"))
            check_same(together.rows, apart.rows)
            cells.append(f"{show_time(together.seconds)} ({apart.seconds / together.seconds:.1f}×)")
        print(f"| {algorithm} | {' | '.join(cells)} |", flush=True)


def collapsing(work: Workloads) -> None:
    print("\n| `--collapse` | Time | L1 error |\n|---|---|---|")
    exact = values_of(work.kronecker, "pagerank", "--tolerance", 1e-10)
    for share in (0, 1e-4, 1e-2):
        flags = ["pagerank", "HEAD~19::HEAD", "--collapse", share]
        error = np.abs(values_of(work.kronecker, *flags)[-len(exact) :] - exact).sum()
        seconds = statistics.median(run_once(work.kronecker, *flags).seconds for _ in range(3))
        print(f"| {share:g} | {show_time(seconds)} | {error:.1e} |")
