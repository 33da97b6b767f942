"""H1, and the import of a data frame."""

import statistics
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

from harness import Workloads, check, report, seconds_of, show_time, varve, varve_rows

# To find the fastest, each first answers for one day in so many.
STRIDES = {"NetworKit": 25, "igraph": 25, "Raphtory": 800}
COLUMNS = {"pagerank": ["top_value"], "wcc": ["components", "largest"], "triangles": ["triangles"]}


def own_job(work: Workloads, file: Path, name: str) -> tuple[float, list[Any]]:
    times = []
    for _ in range(5):
        with tempfile.TemporaryDirectory(dir=work.folder) as folder:
            started = time.perf_counter()
            varve(Path(folder), "import", file, "--time", 3, "--every", "1d")
            rows = varve_rows(Path(folder), "run", name, "--all", "--summary")
            times.append(time.perf_counter() - started)
    return statistics.median(times), [[row[column] for column in COLUMNS[name]] for row in rows]


def peers_job(title: str, peer: Any, file: Path, stride: int, expected: list[Any]) -> float:
    """Its time for all days. Reading the file, and the first answer, count only once."""
    started = time.perf_counter()
    answers = peer(file, stride)
    found = [next(answers)]
    first = time.perf_counter()
    found += answers
    seconds = first - started + (time.perf_counter() - first) * stride
    for theirs, ours in zip(found, expected[stride // 2 :: stride], strict=True):
        check(
            all(abs(a - b) < 1e-5 for a, b in zip(theirs, ours, strict=True)),
            f"{title}: {theirs}, and not {ours}",
        )
    return seconds


def whole_job(work: Workloads) -> None:
    import history_peers

    file = work.data / "sx-mathoverflow" / "sx-mathoverflow.txt.gz"
    for name, peers in history_peers.PEERS.items():
        own, expected = own_job(work, file, name)
        reckoned = {
            title: peers_job(title, peer, file, STRIDES[title], expected)
            for title, peer in peers.items()
        }
        best = min(reckoned, key=reckoned.__getitem__)
        theirs = peers_job(best, peers[best], file, 1, expected)
        others = ", ".join(
            f"{title} about {show_time(t)}" for title, t in reckoned.items() if title != best
        )
        figures = f"{show_time(own)}; {best} {show_time(theirs)} ({others})"
        report(f"H1 {name}", figures, theirs / own, "≥", 10 if name == "pagerank" else 20)
        if name == "wcc":
            theirs = peers_job("dynamic", history_peers.networkit_dynamic_wcc, file, 1, expected)
            report(
                "H1 wcc, dynamic",
                f"{show_time(own)}; NetworKit {show_time(theirs)}",
                theirs / own,
                "≥",
                2,
            )


def data_frames(work: Workloads) -> None:
    import pandas
    import varvedb

    def load(source: Any, options: dict[str, Any], fingerprints: set[str]) -> float:
        with tempfile.TemporaryDirectory(dir=work.folder) as folder, varvedb.create(folder) as db:
            seconds = seconds_of(partial(db.import_data, source, **options))
            fingerprints.add(db.snapshot().version.fingerprint)
        return seconds

    events = work.data / "sx-mathoverflow" / "sx-mathoverflow.txt.gz"
    weighted = work.edge_list(work.generated("kronecker", "--weights"), "HEAD", "weighted.el")
    for title, file, third, options in [
        ("Kronecker with weights", weighted, "weight", {}),
        ("sx-mathoverflow", events, "time", {"time": "time", "every": "1d"}),
    ]:
        frame = pandas.read_csv(file, sep=r"\s+", names=["src", "dst", third])
        frame.to_csv(work.folder / "frame.csv", index=False)
        found: set[str] = set()
        pairs = [
            [load(each, options, found) for each in (frame, work.folder / "frame.csv")]
            for _ in range(5)
        ]
        check(len(found) == 1, "the frame's graph is the file's")
        own, text = map(statistics.median, zip(*pairs, strict=True))
        report(
            f"Data frame, {title}", f"{show_time(own)}; CSV {show_time(text)}", own / text, "≤", 1
        )
