"""Runs Varve and GAP on shared workloads, and prints figures beside their targets."""

import json
import os
import re
import statistics
import subprocess
import time
from collections.abc import Callable
from functools import cache, cached_property
from pathlib import Path
from typing import Any

BUILD = Path(__file__).resolve().parent.parent / "build"
REPEATS = 5


def run(*command: object, **environment: object) -> str:
    done = subprocess.run(
        [str(word) for word in command],
        env=os.environ | {name: str(value) for name, value in environment.items()},
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return done.stdout


def seconds_of(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def check(holds: bool, what: str) -> None:
    if not holds:
        raise SystemExit(f"wrong answer: {what}")


def varve(database: Path, *arguments: object) -> str:
    return run(BUILD / "varve", "--db", database, *arguments)


def varve_rows(database: Path, *arguments: object) -> list[dict[str, Any]]:
    return list(map(json.loads, varve(database, *arguments, "--format", "jsonl").splitlines()))


def micro(database: Path, name: str, **environment: object) -> list[dict[str, Any]]:
    """The results of the C++ benchmarks whose names start so, from a process of their own."""
    flags = [f"--benchmark_filter=^{name}", "--benchmark_format=json"]
    output = run(BUILD / "varve_bench", *flags, VARVE_DB=database, **environment)
    results: list[dict[str, Any]] = json.loads(output)["benchmarks"]
    for result in results:
        check(not result.get("error_occurred"), f"{name}: {result.get('error_message')}")
    return results


def show_time(seconds: float) -> str:
    if seconds >= 0.9995:
        return f"{seconds:.2f} s"
    return f"{seconds * 1e3:.3g} ms" if seconds >= 0.9995e-3 else f"{seconds * 1e6:.3g} µs"


def report(name: str, figures: str, ratio: float, bound: str, target: float) -> None:
    """Prints a row of a Markdown table. `bound` is ≤ or ≥."""
    met = ratio <= target if bound == "≤" else ratio >= target
    shown = f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.2f}"
    print(
        f"| {name} | {figures} | {shown}× | {bound} {target:g}× | {'met' if met else 'MISSED'} |",
        flush=True,
    )


class Workloads:
    """Each is made when first asked for."""

    def __init__(self, folder: Path, scale: int, data: Path, gap_folder: Path | None) -> None:
        self.folder = folder
        self.scale = scale
        self.data = data
        self.gap_folder = gap_folder
        self.generated = cache(self._generate)

    def _generate(self, shape: str, *flags: object) -> Path:
        database = self.folder / "-".join(map(str, [shape, *flags]))
        varve(database, "generate", shape, "--scale", self.scale, "--undirected", *flags)
        return database

    @property
    def kronecker(self) -> Path:
        return self.generated("kronecker", "--versions", 64)

    @property
    def long_history(self) -> Path:
        return self.generated("kronecker", "--versions", 100_000, "--change", 1e-9)

    def edge_list(self, database: Path, revision: str, name: str) -> Path:
        """A version as text without a header, in random order, which both programs read."""
        table, path = self.folder / "export.tsv", self.folder / name
        varve(database, "export", revision, "-o", table)
        run("bash", "-c", 'tail -n +2 "$0" | shuf --random-source="$0" > "$1"', table, path)
        table.unlink()
        return path

    @cached_property
    def kronecker_text(self) -> Path:
        return self.edge_list(self.kronecker, "HEAD~63", "kronecker.el")

    def gap(self, program: str, *arguments: object) -> str:
        if self.gap_folder is None:
            raise SystemExit("this target is measured against GAP: give --gap FOLDER")
        return run(self.gap_folder / program, *arguments)

    @cached_property
    def gap_read_and_build(self) -> tuple[float, float]:
        outputs = [self.gap("bfs", "-sf", self.kronecker_text, "-n", 1) for _ in range(REPEATS)]
        return gap_time("".join(outputs), "Read"), gap_time("".join(outputs), "Build")


def gap_time(output: str, stage: str) -> float:
    return statistics.median(map(float, re.findall(rf"^{stage} Time:\s+(\S+)", output, re.M)))
