"""Fixtures for the tests that drive the `varve` command."""

import csv
import io
import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = Path(os.environ.get("VARVE_PROGRAM", ROOT / "build" / "varve")).resolve()
DATA = Path(os.environ.get("VARVE_TEST_DATA", ROOT.parent / "shared" / "data")).resolve()


class Varve:
    """Runs the command in a folder of its own."""

    program = PROGRAM
    prefix = ()

    def __init__(self, folder):
        self.folder = folder
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith("VARVE_")}

    def __call__(self, *arguments, status=0, stdin="", cwd=None):
        done = subprocess.run(
            [*self.prefix, PROGRAM, *map(str, arguments)],
            cwd=cwd or self.folder,
            env=self.environment,
            input=stdin.encode(),
            capture_output=True,
            timeout=300,
            check=False,
        )
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
        assert done.returncode == status, done.stderr
        return done

    def rows(self, *arguments):
        return list(csv.DictReader(io.StringIO(self(*arguments).stdout, newline="")))

    def json(self, *arguments):
        lines = self("--format", "jsonl", *arguments).stdout
        return json.loads("[" + lines.rstrip("\n").replace("\n", ",") + "]")

    def error(self, *arguments, status=1):
        done = self(*arguments, status=status)
        assert done.stdout == ""
        assert "error: " in done.stderr
        assert "\nhint: " in done.stderr
        return done.stderr

    def write(self, name, text):
        (self.folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return name

    def load(self, text, *flags):
        return self("import", self.write("edges.txt", text), *flags).stderr

    def history(self, *arguments):
        """The versions, oldest first."""
        return self.json("log", *arguments)[::-1]

    def edges(self, *arguments):
        return {(row["src"], row["dst"]) for row in self.json("export", *arguments)}

    def keys(self, *arguments):
        return {row["key"] for row in self.json("export", "--vertices", *arguments)}


@pytest.fixture
def varve(tmp_path):
    return Varve(tmp_path)


@pytest.fixture
def data():
    if not DATA.is_dir():
        pytest.skip("no real data: set VARVE_TEST_DATA to its folder")
    return DATA


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    reasons = [report.longrepr[2] for report in reporter.stats.get("skipped", [])]
    if os.environ.get("VARVE_FAIL_ON_SKIP") and any("optional: " not in r for r in reasons):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
