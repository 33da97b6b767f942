"""The jobs of docs/examples.md print what the page says."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[2] / "docs/examples.md").read_text()
JOBS = re.findall(r"```(sh|python)\n([^`]*)```\s*```text\n([^`]*)```", PAGE)


@pytest.mark.parametrize("job", range(PAGE.count("\n## ")))
def test_a_job(varve, data, job):
    language, code, printed = JOBS[job]
    for folder in data.iterdir():
        (varve.folder / folder.name).symlink_to(folder)
    build = varve.program.parent
    paths = {"PATH": f"{build}:{os.environ['PATH']}", "PYTHONPATH": str(build / "python")}
    done = subprocess.run(
        [*(["bash", "-eo", "pipefail"] if language == "sh" else [sys.executable]), "-c", code],
        cwd=varve.folder,
        env=varve.environment | paths,
        capture_output=True,
        text=True,
        check=False,
    )
    assert (done.returncode, done.stdout) == (0, printed), done.stderr
