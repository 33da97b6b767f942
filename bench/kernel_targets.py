"""K1: single-version kernels beside GAP's, with answers checked against SciPy."""

import statistics
from pathlib import Path
from typing import Any

import numpy as np
from harness import Workloads, check, gap_time, micro, report, show_time, varve, varve_rows
from scipy import sparse
from scipy.sparse import csgraph


def values_of(database: Path, *arguments: object) -> Any:
    """By key, since keys run from 0. An absent value is infinity."""
    lines = varve(database, "run", *arguments).splitlines()[1:]
    return np.array([float(line.rpartition(",")[2] or "inf") for line in lines])


def check_answers(database: Path, text: Path, size: int, source: int) -> None:
    a, b, weight = np.loadtxt(text, dtype=np.int32).T
    lengths = sparse.csr_matrix((np.r_[weight, weight], (np.r_[a, b], np.r_[b, a])), (size, size))
    for name in ("bfs", "sssp"):
        expected = csgraph.dijkstra(lengths, indices=source, unweighted=name == "bfs")
        check(np.array_equal(values_of(database, name, "--source", source), expected), name)
    parts = csgraph.connected_components(lengths)[1]
    smallest = np.unique(parts, return_index=True)[1]
    check(np.array_equal(values_of(database, "wcc"), smallest[parts]), "wcc")

    ranks, degrees = values_of(database, "pagerank"), np.diff(lengths.indptr)
    pulled = (lengths > 0) @ (ranks / np.maximum(degrees, 1)) + ranks[degrees == 0].sum() / size
    check(np.abs(0.15 / size + 0.85 * pulled - ranks).sum() < 1e-6, "pagerank")


def kernels(work: Workloads) -> None:
    plain, weighted = work.generated("kronecker"), work.generated("kronecker", "--weights")
    text = work.edge_list(weighted, "HEAD", "kronecker.wel")
    with text.open() as lines:
        source = int(lines.readline().split()[0])
    check_answers(weighted, text, 2**work.scale, source)

    graph, weighted_graph = work.folder / "kronecker.sg", work.folder / "kronecker.wsg"
    work.gap("converter", "-sf", work.kronecker_text, "-b", graph)
    work.gap("converter", "-swf", text, "-b", weighted_graph)
    converged = ["-f", graph, "-t", 1e-6, "-i", 1000]
    variants: dict[str, list[list[object]]] = {
        "bfs": [["bfs", "-f", graph, "-r", source]],
        "wcc": [["cc", "-f", graph], ["cc_sv", "-f", graph]],
        "pagerank": [["pr", *converged], ["pr_spmv", *converged]],
        "sssp": [["sssp", "-f", weighted_graph, "-r", source, "-d", d] for d in (1, 2, 8)],
        "triangles": [["tc", "-f", graph]],
    }
    ratios = []
    for name, commands in variants.items():
        trials = ["-n", 3, "-a"] if name == "triangles" else ["-n", 7]
        outputs = [work.gap(str(command[0]), *command[1:], *trials) for command in commands]
        theirs = min(gap_time(output, "Trial") for output in outputs)
        if name == "triangles":
            count = varve_rows(plain, "run", name, "--summary")[0]["triangles"]
            check(f"\n{count} triangles" in outputs[0], name)
        database = weighted if name == "sssp" else plain
        ours = micro(database, f"kernel/{name}", VARVE_SOURCE=source)[0]["seconds"]
        ratios.append(ours / theirs)
        report(f"K1 {name}", f"{show_time(ours)}; GAP {show_time(theirs)}", ratios[-1], "≤", 1.1)
    report("K1 geometric mean", "of the above", statistics.geometric_mean(ratios), "≤", 0.9)
