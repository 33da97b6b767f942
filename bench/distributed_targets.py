"""D1, D2 and P1. Open MPI listens on every interface, so ranks get a network of their own."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

from harness import BUILD, Workloads, check, report, run, seconds_of, show_time, varve_rows
from kairos_targets import check_same, flags_for, run_thrice

ISOLATE = ["unshare", "-rn", "sh", "-c", '/usr/sbin/ip link set lo up && exec "$@"', "-"]


def run_csm(
    database: Path, flags: list[object], delay_us: int = 0, runs: int = 3
) -> dict[str, Any]:
    """The timings of the run with the median time of computing, on one thread a rank."""
    words = [*ISOLATE, BUILD / "varve", "--db", database, "run", *flags, "--engine", "csm"]
    words += ["--threads", 1, "--summary", "--timings", "--format", "jsonl"]
    environment = os.environ | {"VARVE_LINK_DELAY_US": str(delay_us)}
    found = []
    for _ in range(runs):
        done = subprocess.run(
            list(map(str, words)), env=environment, capture_output=True, text=True, check=True
        )
        lines = (line.split(": ") for line in done.stderr.splitlines()[1:])
        found.append(
            {name: float(value) for name, value in lines} | {"rows": [json.loads(done.stdout)]}
        )
    return sorted(found, key=lambda timings: timings["compute"])[runs // 2]


def figures(timings: dict[str, Any]) -> str:
    traffic = f"{timings['rounds']:,.0f} rounds, {timings['bytes'] / 1e6:.1f} MB"
    return f"{show_time(timings['compute'])}, {traffic}"


def against_bsp(work: Workloads) -> None:
    for shape in ("grid", "kronecker"):
        database = work.generated(shape, "--weights")
        for name in ("sssp", "wcc"):
            flags = flags_for(name, database)
            csm = run_csm(database, flags, 1000)
            bsp = run_csm(database, [*flags, "--sync", "bsp"], 1000, 1 if shape == "grid" else 3)
            for found in (csm, bsp):
                check_same(found["rows"], varve_rows(database, "run", *flags, "--summary"))
            both = f"{figures(csm)}; bsp {figures(bsp)}"
            if shape == "kronecker":
                report(f"D1 Kronecker {name}", both, csm["compute"] / bsp["compute"], "≤", 1.1)
                continue
            report(f"D1 Grid {name}", both, bsp["compute"] / csm["compute"], "≥", 3.5)
            eager = run_csm(database, [*flags, "--sync", "bsp", "--local", "async"], 1000, 1)
            aside = f"bsp with `--local async`: {figures(eager)}"
            report(f"D1 Grid {name}, rounds", aside, bsp["rounds"] / csm["rounds"], "≥", 10)


def price(work: Workloads) -> None:
    database = work.generated("kronecker")
    local = run_thrice(database, "pagerank", "--threads", 2)
    two = run_csm(database, ["pagerank", "--ranks", 2])
    check_same(two["rows"], local.rows)
    text = f"{figures(two)}, after {show_time(two['open'])} to cut and load"
    text += f"; local {show_time(local.kernel_seconds)}"
    report("D2 pagerank", text, two["compute"] / local.kernel_seconds, "≤", 3)
    one, four = (
        run_csm(database, ["pagerank", "--ranks", n], runs=1)["rank_memory"] / 2**20 for n in (1, 4)
    )
    report("D2 memory at 4 ranks", f"{four:.0f} MiB; one rank {one:.0f} MiB", four / one, "≤", 0.45)


def plans(work: Workloads) -> None:
    files = [
        "--machines",
        work.data / "ec2-d2-machines.csv",
        "--prices",
        work.data / "ec2-spot-2016",
    ]
    job = ["plan", *files, "--market", "auction"]
    rows = {
        row["strategy"]: row
        for row in varve_rows(work.folder, *job, "--size", "488GiB", "--simulate")
    }
    ours, single = rows["hourglass"], rows["best-past"]
    report(
        "P1 saving",
        f"${ours['cost']:,.0f}; on demand ${rows['on-demand']['cost']:,.0f}",
        ours["saving"],
        "≥",
        0.78,
    )
    report(
        "P1 against one type",
        f"the best one of the past ${single['cost']:,.0f}",
        ours["cost"] / single["cost"],
        "≤",
        1,
    )
    report(
        "P1 evictions",
        f"{ours['evicted']:,} machines, at `--risk 0.25`",
        ours["evictions"],
        "≤",
        0.3,
    )
    placed: list[dict[str, Any]] = []
    seconds = seconds_of(
        lambda: placed.extend(varve_rows(work.folder, *job, "--size", "122000GiB"))
    )
    check(sum(row["parts"] for row in placed) == 4000, "4,000 parts")
    report("P1 4,000 parts", f"{show_time(seconds)}; a minute", seconds / 60, "≤", 1)


def hot_cold(work: Workloads) -> None:
    """A rank for each part, which is the most that the small machines can cost."""
    database = work.generated("kronecker")
    heat = work.folder / "heat.csv"
    heat.write_text(run(*ISOLATE, BUILD / "varve", "--db", database, "heat"))
    print("\n| Cut | Parts | Sent in 10 rounds of `pagerank` |\n|---|---|---|")
    for method, parts in [("hot-cold", 10), ("hybrid", 10), ("ginger", 10), ("ginger", 16)]:
        flags: list[object] = [
            "pagerank",
            "--iterations",
            10,
            "--ranks",
            parts,
            "--partition",
            method,
        ]
        sent = run_csm(
            database, flags + (["--heat", heat] if method == "hot-cold" else []), runs=1
        )["bytes"]
        print(f"| `{method}` | {parts} | {sent / 1e6:.0f} MB |", flush=True)
