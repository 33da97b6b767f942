"""How time and memory grow with the job. Each is one whole process."""

import random
import shutil
import statistics
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from harness import BUILD, Workloads, run, show_time

HEADING = "\n| Growth | Command | Before | After | Time | User time | Memory |\n" + "|---" * 7 + "|"
GRAPHML = '<graphml><key id="w" attr.name="w" attr.type="int"/><graph edgedefault="directed">\n'


class Cost(NamedTuple):
    seconds: float
    user_seconds: float
    peak_mib: float


def cost_of(database: Path, *arguments: object) -> Cost:
    """The median of three runs. One that makes the database starts without it each time."""
    figures = database.with_suffix(".time")
    measure = ["/usr/bin/time", "-f", "%e %U %M", "-o", figures]
    costs = []
    for _ in range(3):
        if arguments[0] in ("generate", "import"):
            shutil.rmtree(database, ignore_errors=True)
        run(*measure, BUILD / "varve", "--db", database, *arguments)
        seconds, user_seconds, kibibytes = map(float, figures.read_text().split())
        costs.append(Cost(max(seconds, 0.01), max(user_seconds, 0.01), kibibytes / 1024))
    return Cost(*map(statistics.median, zip(*costs, strict=True)))


def report_growth(growth: str, command: str, small: Cost, large: Cost) -> None:
    figures = [f"{show_time(cost.seconds)}, {cost.peak_mib:,.0f} MiB" for cost in (small, large)]
    ratios = [f"{after / before:.1f}×" for before, after in zip(small, large, strict=True)]
    print(f"| {growth} | {command} | {' | '.join(figures + ratios)} |", flush=True)


def ten_times(work: Workloads) -> None:
    steps: dict[str, list[object]] = {
        "run pagerank": ["run", "pagerank", "--all", "--summary"],
        "run wcc": ["run", "wcc", "--all", "--summary"],
        "report": ["report", "-o", work.folder / "page.html"],
        "verify": ["verify"],
    }
    sizes: dict[str, list[list[object]]] = {
        "8× the edges": [[work.scale + more, "--versions", 16] for more in (0, 3)],
        "10× the versions": [
            [10, "--versions", count, "--change", 1e-9] for count in (10_000, 100_000)
        ],
    }
    print(HEADING)
    databases = [work.folder / "small", work.folder / "large"]
    for growth, flags in sizes.items():
        made = (
            cost_of(database, "generate", "kronecker", "--undirected", "--scale", *size)
            for database, size in zip(databases, flags, strict=True)
        )
        report_growth(growth, "`generate`", *made)
        for name, step in steps.items():
            report_growth(growth, f"`{name}`", *(cost_of(each, *step) for each in databases))
        for database in databases:
            shutil.rmtree(database)


def loads(work: Workloads) -> None:
    """A million random rows in each form, and then ten million. GraphML has a fifth of that."""
    forms: dict[str, tuple[str, Callable[[int, int, int], str], str, list[object]]] = {
        "integers": ("", lambda u, v, i: f"{u} {v}\n", "", []),
        "events": (
            "",
            lambda u, v, i: f"{u} {v} {10**9 + 9 * i}\n",
            "",
            ["--time", 3, "--every", "1d"],
        ),
        "text and quotes": (
            "src,dst,note\n",
            lambda u, v, i: f'u{u},u{v},"no. {i}, paid"\n',
            "",
            [],
        ),
        "JSON Lines": ("", lambda u, v, i: f'{{"src":{u},"dst":{v},"w":{i}}}\n', "", []),
        "GraphML": (
            GRAPHML,
            lambda u, v, i: f'<edge source="{u}" target="{v}"><data key="w">{i}</data></edge>\n',
            "</graph></graphml>\n",
            [],
        ),
    }
    print(HEADING)
    file, database, draw = work.folder / "rows", work.folder / "loaded", random.Random(1).random
    for name, (start, row, end, flags) in forms.items():
        costs = []
        for rows in (200_000, 2_000_000) if name == "GraphML" else (1_000_000, 10_000_000):
            keys = rows // 16
            with file.open("w") as out:
                out.write(start)
                out.writelines(row(int(draw() * keys), int(draw() * keys), i) for i in range(rows))
                out.write(end)
            costs.append(cost_of(database, "import", file, *flags))
            shutil.rmtree(database)
        report_growth("10× the rows", f"`import` of {name}", *costs)
