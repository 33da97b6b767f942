"""The pages that the build makes from the commands' descriptions."""

import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def manual(varve):
    return varve.program.parent / "manual"


def test_the_reference_is_current(manual):
    made = (manual / "reference.md").read_text()
    assert (ROOT / "docs/reference.md").read_text() == made, (
        "copy build/manual/reference.md to docs/"
    )


def test_the_man_page_has_each_flag_of_the_help(varve, manual):
    done = subprocess.run(
        ["groff", "-man", "-Tascii", "-ww", "-P-cbou", "-rHY=0", manual / "varve.1"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stderr == ""
    section = done.stdout.split("varve import [FILE]...")[1].split("varve stream")[0]
    own = varve("import", "--help").stdout.split("Options of every command")[0]
    assert set(re.findall(r"--[a-z-]+", own)) - set(re.findall(r"--[a-z-]+", section)) == {"--help"}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("che", "checkout cherry-pick"),
        ("--db x run t", "tunkrank triangles"),
        ("import --ev", "--every"),
        ("bisect -- run wcc --su", "--summary"),
        ("import fi", ""),
    ],
)
def test_bash_completes(manual, line, words):
    script = 'source "$0"; COMP_WORDS=(varve "$@"); COMP_CWORD=$#; _varve; echo "${COMPREPLY[*]}"'
    assert (
        subprocess.check_output(
            ["bash", "-c", script, manual / "varve.bash", *line.split()], text=True
        )
        == words + "\n"
    )


def test_links_in_the_manual_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for name, anchor in re.findall(
            r"\]\((?!http)([\w./-]*)#?([\w-]*)\)", re.sub(r"`[^`]*`", "x", page.read_text())
        ):
            target = page.parent / name if name else page
            assert target.exists(), f"{page.name}: {name}"
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor else [""]
            assert anchor in [
                re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings
            ], f"{page.name}: {anchor}"
