"""S1 to S8, the main job, and the three entry modes."""

import shutil
import statistics
from functools import partial
from pathlib import Path

from harness import (
    BUILD,
    REPEATS,
    Workloads,
    check,
    micro,
    report,
    run,
    seconds_of,
    show_time,
    varve,
    varve_rows,
)


def import_text(work: Workloads) -> None:
    database, text, times = work.folder / "imported", work.kronecker_text, []
    for _ in range(REPEATS):
        shutil.rmtree(database, ignore_errors=True)
        times.append(seconds_of(lambda: varve(database, "import", text, "--undirected")))
    same = varve(database, "export") == varve(work.kronecker, "export", "HEAD~63")
    check(same, "the imported edges")
    ours, theirs = statistics.median(times), sum(work.gap_read_and_build)
    report("S1 import", f"{show_time(ours)}; GAP {show_time(theirs)}", ours / theirs, "≤", 1.25)


def switching(work: Workloads) -> None:
    build = work.gap_read_and_build[1]
    runs = {
        deltas: [micro(work.kronecker, f"switch_versions/{deltas}/")[0] for _ in range(3)]
        for deltas in (0, 10, 63)
    }
    for deltas in (10, 63):
        switch = statistics.median(result["real_time"] for result in runs[deltas]) / 1e9
        figures = f"{show_time(switch)}; GAP's build {show_time(build)}"
        report(f"S2 switch, {deltas} deltas cached", figures, build / switch, "≥", 200)

    rounds = micro(work.kronecker, "pagerank_round")[0]
    hybrid, plain = rounds["hybrid_seconds"], rounds["plain_seconds"]
    setup = show_time(rounds["setup_seconds"])
    figures = f"{show_time(hybrid)} (and {setup} once a run); plain CSR {show_time(plain)}"
    report("S3 PageRank round, 10 deltas on", figures, hybrid / plain, "≤", 1.15)

    one, ten = (statistics.median(r["peak_bytes"] for r in runs[n]) / 2**20 for n in (0, 10))
    report(
        "S4 memory, 10 deltas", f"{ten:.0f} MiB; one version {one:.0f} MiB", ten / one, "≤", 1.12
    )


def first_read(work: Workloads) -> None:
    """The slowest of the first, a middle and the last version, for a typical vertex and the hub."""
    build = work.gap_read_and_build[1]
    with work.kronecker_text.open() as lines:
        typical = lines.readline().split()[0]
    hub = varve_rows(work.kronecker, "run", "degree", "--top", 1)[0]["vertex"]
    for name, database, key, versions in (
        ("an edge's end", work.kronecker, typical, 64),
        ("the largest hub", work.kronecker, hub, 64),
        ("an edge's end, 100,000 versions", work.long_history, typical, 100_000),
    ):
        slowest = 0.0
        for back in (versions - 1, versions // 2 - 1, 0):
            revision = f"HEAD~{back}"
            read = partial(
                run, BUILD / "varve_bench", "neighbors", revision, key, VARVE_DB=database
            )
            degree = varve_rows(database, "run", "degree", revision, "--vertex", key)
            check(len(read().split()) == degree[0]["value"], "the number of neighbours")
            slowest = max(slowest, statistics.median(seconds_of(read) for _ in range(11)))
        figures = f"{show_time(slowest)}; GAP's build {show_time(build)}"
        report(f"S5 new process, {name}", figures, build / slowest, "≥", 20)


def report_size(name: str, database: Path) -> None:
    counts = micro(database, "stored_changes")[0]
    changes, versions = counts["edge_changes"], counts["versions"]
    size = varve_rows(database, "status")[0]["bytes"] - counts["import_state_bytes"]
    figures = f"{size / 1e6:.1f} MB for {changes:,.0f} changes in {versions:,.0f} versions"
    report(f"S6 size, {name}", figures, size / (40 * changes + 1024 * versions), "≤", 1)


def size(work: Workloads) -> None:
    report_size("Kronecker", work.kronecker)
    small = work.folder / "small-versions"
    varve(small, "generate", "kronecker", "--scale", 10, "--versions", 100_000, "--change", 1e-9)
    report_size("100,000 one-edge versions", small)
    events = work.data / "sx-mathoverflow" / "sx-mathoverflow.txt.gz"
    for name, flags in (("sx-mathoverflow", []), ("with a 90-day window", ["--window", "90d"])):
        varve(work.folder / name, "import", events, "--time", 3, "--every", "1d", *flags)
        report_size(name, work.folder / name)


def commits(work: Workloads) -> None:
    results = [micro(work.folder / "commits", "commit_one_edge")[0] for _ in range(3)]
    early, late, sync = (
        statistics.median(result[f"{name}_seconds"] for result in results)
        for name in ("early", "late", "fdatasync")
    )
    figures = f"{show_time(early)}; fdatasync {show_time(sync)}"
    report("S7 commit one edge", figures, early / sync, "≤", 4)
    figures = f"{show_time(late)}; at version 100 {show_time(early)}"
    report("S7 at version 100,000", figures, late / early, "≤", 1.5)


def version_control(work: Workloads) -> None:
    for benchmark, growth, operations in (
        ("by_graph_size", "17× the edges", ("diff", "merge", "history")),
        ("by_version_count", "10× the versions", ("history",)),
    ):
        runs = [micro(work.folder / "control", benchmark) for _ in range(3)]
        for name in operations:
            small, large = (
                statistics.median(r[i][f"{name}_seconds"] for r in runs) for i in (0, 1)
            )
            figures = f"{show_time(large)}; small case {show_time(small)}"
            report(f"S8 {name}, {growth}", figures, large / small, "≤", 2)


def main_job(work: Workloads) -> None:
    events = work.data / "sx-mathoverflow" / "sx-mathoverflow.txt.gz"
    steps = [
        ["import", str(events), "--time", "3", "--every", "1d"],
        ["run", "pagerank", "--all", "--top", "3"],
        ["run", "wcc", "--all", "--summary"],
        ["diff", "HEAD~7", "HEAD", "--stat"],
    ]
    print("\n| Command | Time |\n|---|---|")
    for step in steps:
        times = [seconds_of(partial(varve, work.folder / f"job{i}", *step)) for i in range(3)]
        shown = " ".join(step).replace(str(events), events.name)
        print(f"| `{shown}` | {show_time(statistics.median(times))} |")


def stars(work: Workloads) -> None:
    print("\n| Edges a centre | Full | Shared | Chained |\n|---|---|---|---|")
    cells: dict[int, list[str]] = {}
    for result in micro(work.folder, "stars"):
        times = ", ".join(show_time(result[f"{name}_seconds"]) for name in ("switch", "read"))
        cell = f"{times}, {result['delta_bytes'] / 1e3:,.0f} kB"
        cells.setdefault(int(result["name"].split("/")[2]), []).append(cell)
    for gain, row in cells.items():
        print(f"| {gain:+} | {' | '.join(row)} |")
