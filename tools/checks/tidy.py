"""Runs clang-tidy on each unit of a build, unless that very content has passed before.

Usage: tidy.py BUILD_FOLDER CACHE_FOLDER    (from the top of the checkout)
"""

import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TIDY = "clang-tidy-16"
ROOT = Path.cwd()


def output_of(command: list[str], folder: Path = ROOT) -> bytes:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE).stdout


def content_key(unit: dict[str, str], settings: bytes) -> str:
    """A hash of the flags and of every file that the unit reads, wherever the checkout is."""
    words = shlex.split(unit["command"])
    flags = words[: words.index("-o")]
    folder = Path(unit["directory"])
    rule = output_of([*flags, "-M", unit["file"]], folder).decode().replace("\\\n", " ")
    digest = hashlib.sha256(settings)
    for part in [
        " ".join(flags).encode(),
        *((folder / f).read_bytes() for f in shlex.split(rule)[1:]),
    ]:
        digest.update(part.replace(bytes(ROOT), b""))
    return digest.hexdigest()


def check(unit: dict[str, str], build: Path, cache: Path, settings: bytes) -> bool:
    passed = cache / content_key(unit, settings)
    if passed.exists():
        return True
    command = [TIDY, "--quiet", "--config-file=.clang-tidy", "-p", str(build), unit["file"]]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode == 0:
        passed.touch()
    else:
        print(done.stdout + done.stderr, flush=True)
    return done.returncode == 0


def main(build: Path, cache: Path) -> int:
    cache.mkdir(parents=True, exist_ok=True)
    units = json.loads((build / "compile_commands.json").read_text())
    ours = [unit for unit in units if Path(unit["file"]).is_relative_to(ROOT)]
    units = [unit for unit in ours if not unit["file"].endswith(".capnp.c++")]
    settings = output_of([TIDY, "--version"]) + Path(".clang-tidy").read_bytes()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(lambda unit: check(unit, build, cache, settings), units))
    print(f"clang-tidy accepts {sum(results)} of {len(results)} units.")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
