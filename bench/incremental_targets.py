"""I1 to I4."""

import random
import shutil
import statistics
from pathlib import Path

from harness import (
    Workloads,
    check,
    gap_time,
    micro,
    report,
    seconds_of,
    show_time,
    varve,
    varve_rows,
)
from kairos_targets import Run, check_same, flags_for, make_siblings, run_once, run_thrice

ENGINES = ("traveler", "kairos", "incremental")
REPAIRED = ("bfs", "sssp", "wcc", "triangles", "pagerank")


def repairs(work: Workloads) -> None:
    """The changes come from the generated history, so they are drawn like the graph."""
    database, changes = work.folder / "repairs", work.folder / "changes.txt"
    varve(database, "generate", "kronecker", "--scale", work.scale, "--undirected")
    rows = varve_rows(work.kronecker, "diff", "HEAD~63", "HEAD")
    random.Random(1).shuffle(rows)
    added, removed = ([row for row in rows if row["change"] == kind] for kind in ("add", "remove"))
    for i in range(5):
        batch = added[i * 9900 : (i + 1) * 9900] + removed[i * 100 : (i + 1) * 100]
        changes.write_text("".join(f"{r['change']} {r['src']} {r['dst']}\n" for r in batch))
        varve(database, "import", changes, "--op", 1)
    source = flags_for("bfs", database)[-1]
    for name, target in (("lcc", 50), ("wcc", 20), ("bfs", 10)):
        result = micro(database, f"repair/{name}", VARVE_SOURCE=source)[0]
        repair, switch, kernel = (result[f"{n}_seconds"] for n in ("repair", "switch", "kernel"))
        figures = (
            f"{show_time(repair)} (and {show_time(switch)} to switch); kernel {show_time(kernel)}"
        )
        report(f"I1 {name}", figures, kernel / repair, "≥", target)


def summaries(work: Workloads) -> None:
    """GAP's loop is 64 times its median build and kernel, on the first version."""
    weighted = work.generated("kronecker", "--versions", 64, "--weights")
    weighted_text = work.edge_list(weighted, "HEAD~63", "first.wel")
    for name, program, target in (
        ("bfs", "bfs", 50),
        ("wcc", "cc", 50),
        ("sssp", "sssp", 30),
        ("triangles", "tc", 30),
    ):
        database, text = (
            (weighted, weighted_text) if name == "sssp" else (work.kronecker, work.kronecker_text)
        )
        flags = flags_for(name, database)
        ours = run_thrice(database, *flags, "--all")
        check_same(ours.rows[-1:], run_once(database, *flags).rows)
        source = ["-r", flags[-1]] if len(flags) > 1 else []
        output = work.gap(program, "-sf", text, *source, "-n", 1 if name == "triangles" else 5)
        build = gap_time(output, "Build") if name == "sssp" else work.gap_read_and_build[1]
        loop = 64 * (build + gap_time(output, "Trial"))
        report(
            f"I2 {name}",
            f"{show_time(ours.seconds)}; GAP {show_time(loop)}",
            loop / ours.seconds,
            "≥",
            target,
        )


def compare_with_auto(database: Path, versions: str, algorithm: str) -> tuple[float, str]:
    """Of auto's time to the best engine's. Only engines that come close are run again."""
    flags = [*flags_for(algorithm, database), versions, "--engine"]
    runs: dict[str, list[Run]] = {e: [run_once(database, *flags, e)] for e in ("auto", *ENGINES)}
    best = min(first.seconds for [first] in runs.values())
    for _ in range(4 if best < 0.2 else 2 if best < 1 else 0):
        for engine, done in runs.items():
            if engine == "auto" or done[0].seconds < 1.5 * best:
                done.append(run_once(database, *flags, engine))
    for done in runs.values():
        check_same(done[0].rows, runs["traveler"][0].rows)
    times = {
        engine: statistics.median(run.seconds for run in done) for engine, done in runs.items()
    }
    winner = min(ENGINES, key=lambda engine: times[engine])
    return times["auto"] / times[winner], f"{show_time(times[winner])} {winner[0]}"


def automatic(work: Workloads) -> None:
    """The synthetic graphs are three scales down, with 16 versions."""
    rows: list[tuple[str, list[tuple[float, str]]]] = []

    def measure(name: str, database: Path, versions: str = "::HEAD") -> None:
        rows.append((name, [compare_with_auto(database, versions, a) for a in REPAIRED]))
        shutil.rmtree(database)

    database = work.folder / "auto"
    for shape in ("kronecker", "grid"):
        for change in ("0.001%", "0.1%", "1%", "10%", "50%"):
            flags = [
                "--scale",
                work.scale - 3,
                "--versions",
                16 if change != "50%" else 4,
                "--change",
                change,
            ]
            varve(database, "generate", shape, *flags, "--undirected", "--weights")
            measure(f"{shape}, {change}", database)
    for change in ("0.1%", "1%"):
        siblings = make_siblings(work.folder, work.scale - 3, change, weights=True)
        measure(f"siblings, {change}", siblings, ",".join(f"s{i}" for i in range(16)))
    for name, window in (("sx-mathoverflow", []), ("with a window", ["--window", "90d"])):
        events = work.data / "sx-mathoverflow" / "sx-mathoverflow.txt.gz"
        varve(database, "import", events, "--time", 3, "--every", "1d", *window)
        measure(name, database, "HEAD~499::HEAD")
    varve(database, "import", *(work.data / "as-733").glob("as*.txt"), "--replace", "--undirected")
    measure("as-733", database)

    ratios = [ratio for _, cells in rows for ratio, _ in cells]
    over = sum(ratio > 1.25 for ratio in ratios)
    figures = f"worst of {len(ratios)}; {over} over; median {statistics.median(ratios):.2f}"
    report("I3 auto", figures, max(ratios), "≤", 1.25)
    print(f"\n| Workload | {' | '.join(REPAIRED)} |\n" + "|---" * 6 + "|")
    for name, cells in rows:
        print(f"| {name} | {' | '.join(f'{ratio:.2f} ({best})' for ratio, best in cells)} |")


def streaming(work: Workloads) -> None:
    text, times = work.kronecker_text, {}
    stream = ["stream", text, "--no-follow", "--batch", 1_000_000, "--run", "wcc --summary"]
    for name, command in (("import", ["import", text]), ("stream", stream)):
        seconds = []
        for _ in range(3):
            shutil.rmtree(work.folder / name, ignore_errors=True)
            seconds.append(seconds_of(lambda: varve(work.folder / name, *command, "--undirected")))  # noqa: B023
        times[name] = statistics.median(seconds)
    shown = [varve_rows(work.folder / name, "show")[0] for name in times]
    check(shown[0]["fingerprint"] == shown[1]["fingerprint"], "the streamed graph")
    rates = {name: shown[0]["edges"] / seconds / 1e6 for name, seconds in times.items()}
    figures = f"{rates['stream']:.2f} M rows a second; import {rates['import']:.2f} M"
    report("I4 stream with wcc", figures, rates["stream"] / rates["import"], "≥", 0.5)
