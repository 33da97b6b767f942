"""Measures Varve against its targets, and prints the tables of docs/performance.md."""

import argparse
import os
import tempfile
from pathlib import Path

import distributed_targets
import growth_targets
import history_targets
import incremental_targets
import kairos_targets
import kernel_targets
import query_targets
import replica_targets
import store_targets
from harness import BUILD, Workloads

GROUPS = {
    "S1": store_targets.import_text,
    "S2-4": store_targets.switching,
    "S5": store_targets.first_read,
    "S6": store_targets.size,
    "S7": store_targets.commits,
    "S8": store_targets.version_control,
    "K1": kernel_targets.kernels,
    "K2": kairos_targets.whole_history,
    "K3": kairos_targets.programs,
    "K4": kairos_targets.siblings,
    "I1": incremental_targets.repairs,
    "I2": incremental_targets.summaries,
    "I3": incremental_targets.automatic,
    "I4": incremental_targets.streaming,
    "H1": history_targets.whole_job,
    "Q1": query_targets.queries,
    "R1": replica_targets.clone_and_pull,
    "D1": distributed_targets.against_bsp,
    "D2": distributed_targets.price,
    "P1": distributed_targets.plans,
    "hot-cold": distributed_targets.hot_cold,
    "frames": history_targets.data_frames,
    "ten-times": growth_targets.ten_times,
    "ten-times-loads": growth_targets.loads,
    "partitions": replica_targets.partitions,
    "grid": kairos_targets.grid,
    "algorithms": kairos_targets.every_algorithm,
    "collapse": kairos_targets.collapsing,
    "job": store_targets.main_job,
    "stars": store_targets.stars,
}


def main() -> None:
    default_data = os.environ.get("VARVE_TEST_DATA", BUILD.parent.parent / "shared" / "data")
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"of {', '.join(GROUPS)}: all")
    parser.add_argument("--gap", type=Path, help="the folder of the GAP Benchmark Suite's programs")
    parser.add_argument("--data", type=Path, default=default_data, help="the real data sets")
    parser.add_argument("--scale", type=int, default=20, help="of the synthetic graphs: 20")
    parser.add_argument("--work", type=Path, default=BUILD, help="a folder on the disk to measure")
    options = parser.parse_args()
    if unknown := set(options.groups) - set(GROUPS):
        parser.error(f"unknown group {', '.join(unknown)}")

    with tempfile.TemporaryDirectory(prefix="bench-", dir=options.work) as folder:
        work = Workloads(Path(folder), options.scale, options.data, options.gap)
        print("| Measure | Figures | Ratio | Target | |\n|---|---|---|---|---|")
        for name in options.groups or GROUPS:
            GROUPS[name](work)


if __name__ == "__main__":
    main()
