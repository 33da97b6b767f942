"""The check of layer direction must itself be able to fail."""

import subprocess
import sys
from pathlib import Path

import pytest

CHECK = Path(__file__).resolve().parents[2] / "tools" / "checks" / "layers.py"


@pytest.mark.parametrize(
    ("file", "header", "allowed"),
    [
        ("engines/a.cpp", '"storage/store.h"', True),
        ("storage/a.cpp", '"varve/key.h"', True),
        ("tests/a.cpp", '"tools/cli/context.h"', True),
        ("storage/a.cpp", '"engines/stopwatch.h"', False),
        ("storage/a.cpp", "<src/io/table_writer.h>", False),
        ("storage/a.cpp", '"storage/../src/x.h"', False),
        ("src/a.cpp", '"tests/support/model.h"', False),
        ("include/varve/a.h", '"storage/store.h"', False),
        ("include/varve/a.h", "<fmt/core.h>", False),
    ],
)
def test_includes(tmp_path, file, header, allowed):
    (tmp_path / file).parent.mkdir(parents=True)
    (tmp_path / file).write_text(f"#include {header}\n")
    done = subprocess.run([sys.executable, CHECK, file], cwd=tmp_path, capture_output=True)
    assert (done.returncode == 0) == allowed
