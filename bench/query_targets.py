"""Q1: queries beside Ladybug's, each on a database that is open and warm."""

import json
import random
import statistics
import time
from typing import Any

import ladybug
from harness import Workloads, check, micro, report, show_time, varve

START = "MATCH (a {_key: $a})"
PEER_START = "MATCH (a:V {id: $a})"
# Ladybug's patterns may take an edge twice, so these count only what is the same either way.
QUERIES = {
    "point": (f"{START} RETURN key(a)", f"{PEER_START} RETURN a.id"),
    "one hop": (
        f"{START}--(b) RETURN count(b), max(key(b))",
        f"{PEER_START}-[:E]->(b) RETURN count(b), max(b.id)",
    ),
    "two hops": (
        f"{START}--()--(c) RETURN count(DISTINCT c) + 1",
        f"{PEER_START}-[:E]->()-[:E]->(c) RETURN count(DISTINCT c.id)",
    ),
    "three hops": (
        f"{START}-[*1..3]-(d) WHERE d <> a RETURN count(DISTINCT d)",
        f"{PEER_START}-[:E* SHORTEST 1..3]->(d) RETURN count(d)",
    ),
    "shortest path": (
        "MATCH p = shortestPath(({_key: $a})-[*..10]-({_key: $b})) RETURN length(p)",
        f"{PEER_START}-[e:E* SHORTEST 1..10]->(b:V {{id: $b}}) RETURN length(e)",
    ),
    "top degrees": (
        "MATCH (a)--() RETURN key(a) AS k, count(*) AS n ORDER BY n DESC, k LIMIT 10",
        "MATCH (a:V)-[:E]->() RETURN a.id AS k, count(*) AS n ORDER BY n DESC, k LIMIT 10",
    ),
    "count edges": ("MATCH ()--() RETURN count(*)", "MATCH ()-[:E]->() RETURN count(*)"),
}


def load_peer(work: Workloads) -> Any:
    """Each edge goes in both ways, since Ladybug is faster along one direction than along both."""
    peer = ladybug.Connection(ladybug.Database(str(work.folder / "ladybug")))
    peer.execute("CREATE NODE TABLE V(id INT64 PRIMARY KEY)")
    peer.execute("CREATE REL TABLE E(FROM V TO V)")
    vertices, edges = work.folder / "vertices.csv", work.folder / "edges.csv"
    varve(work.kronecker, "export", "--vertices", "-o", vertices)
    varve(work.kronecker, "export", "-o", edges)
    peer.execute(f"COPY V FROM '{vertices}' (header=true)")
    rows = f"LOAD FROM '{edges}' (header=true)"
    peer.execute(
        f"COPY E FROM ({rows} UNWIND [true, false] AS f RETURN CASE WHEN f THEN src "
        f"ELSE dst END AS s, CASE WHEN f THEN dst ELSE src END AS t)"
    )
    return peer


def time_peer(peer: Any, text: str, pairs: list[tuple[int, int]]) -> tuple[float, list[Any]]:
    """The median of three passes after a first; but of one, where that takes over ten seconds."""
    passes: list[float] = []
    while len(passes) < 4 and not (passes and passes[0] * len(pairs) > 10):
        started = time.perf_counter()
        answers = [
            peer.execute(text.replace("$a", str(a)).replace("$b", str(b))).get_all()
            for a, b in pairs
        ]
        passes.append((time.perf_counter() - started) / len(pairs))
    return statistics.median(passes[1:] or passes), answers


def queries(work: Workloads) -> None:
    peer = load_peer(work)
    degrees = varve(work.kronecker, "run", "degree").splitlines()[1:]
    linked = [int(line.split(",")[2]) for line in degrees if int(line.split(",")[3]) >= 4]
    keys = random.Random(1).sample(linked, 20)
    speeds, ages = [], []
    for name, (own, theirs) in QUERIES.items():
        pairs = list(zip(keys[:10], keys[10:], strict=True))[: 10 if "$a" in own else 1]
        words = " ".join(f"{a} {b}" for a, b in pairs)
        head, old = (
            micro(work.kronecker, "run_queries", VARVE_QUERY=own, VARVE_KEYS=words, VARVE_AT=at)[0]
            for at in ("HEAD", "HEAD~32")
        )
        seconds, answers = time_peer(peer, theirs, pairs)
        check(json.loads(head["label"]) == answers, name)
        speeds.append(seconds / head["seconds"])
        ages.append(old["seconds"] / head["seconds"])
        report(
            f"Q1 {name}",
            f"{show_time(head['seconds'])}; Ladybug {show_time(seconds)}",
            speeds[-1],
            "≥",
            0.5,
        )
    report("Q1 geometric mean", "of the above", statistics.geometric_mean(speeds), "≥", 2)
    report(
        "Q1 an old version",
        f"geometric mean; worst {max(ages):.2f}",
        statistics.geometric_mean(ages),
        "≤",
        1.25,
    )
