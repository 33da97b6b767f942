"""Checks that each file includes only its own layer and those below it.

Usage: layers.py FILE...    (paths from the top of the checkout)
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

TOP_DOWN = ["tools", "src", "query", "engines", "replication", "storage", "include"]
BESIDE = ["tests", "bench"]
INCLUDE = re.compile(r'\s*#\s*include\s*(["<])([^">]+)')


def may_include(layer: str, header: str, quoted: bool) -> bool:
    folder = header.split("/")[0]
    target = "include" if folder == "varve" else folder
    if ".." in header.split("/"):
        return False
    if target not in TOP_DOWN + BESIDE:
        # Ours are named from the top, and the public headers use only the standard library.
        return not quoted and (layer != "include" or "." not in header)
    if layer in BESIDE:
        return target == layer or target in TOP_DOWN
    return target in TOP_DOWN[TOP_DOWN.index(layer) :]


def faults(path: Path) -> Iterator[str]:
    layer = path.parts[0]
    if layer not in TOP_DOWN + BESIDE:
        yield f"{path}: {layer} is not a layer"
        return
    for number, line in enumerate(path.read_text().splitlines(), 1):
        found = INCLUDE.match(line)
        if found and not may_include(layer, found[2], found[1] == '"'):
            yield f"{path}:{number}: {layer}/ may not include {found[2]}"


def main(files: list[str]) -> int:
    found = [fault for file in files for fault in faults(Path(file))]
    print("\n".join(found) or f"The layers of {len(files)} files point one way.")
    return 1 if found or not files else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
