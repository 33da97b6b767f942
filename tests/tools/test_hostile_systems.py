"""Damaged catalogues, full disks, missing rights and tight limits: an error, never a signal."""

import os
import random
import resource
import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

CATALOGUE = "generation-1/catalog"
PAGE = 4096


def call(program, *arguments, **options):
    done = subprocess.run(
        [program, *map(str, arguments)], capture_output=True, timeout=120, check=False, **options
    )
    assert done.returncode == 0 or (done.returncode == 1 and b"error: " in done.stderr), done
    return done


def test_no_flipped_bit_of_the_catalogue_misleads(varve):
    """With $VARVE_SWEEP set, it tries every byte in use instead of a sample."""
    varve.load("a b 1\nb c 2\n")
    varve("tag", "v1")
    varve.load("c d 3\n")
    folder = varve.folder / ".varve"
    whole = (folder / CATALOGUE).read_bytes()
    reads = [["log", "--graph", "--branches"], ["export", "v1"], ["history", "c"]]
    good = [call(varve.program, "--db", folder, *read).stdout for read in reads]

    def is_found(place):
        copy = shutil.copytree(folder, varve.folder / str(place))
        flipped = whole[place] ^ (1 << random.Random(place).randrange(8))
        (copy / CATALOGUE).write_bytes(whole[:place] + bytes([flipped]) + whole[place + 1 :])
        sound = call(varve.program, "--db", copy, "verify").returncode == 0
        for read, expected in zip(reads, good, strict=True):
            done = call(varve.program, "--db", copy, *read)
            assert done.stdout == expected or (done.returncode == 1 and not sound), (place, done)
        assert call(varve.program, "--db", copy, "tag", "v2").returncode == 0 or not sound, place
        shutil.rmtree(copy)
        return not sound

    places = [i for i in range(len(whole)) if i % PAGE < 160 or any(whole[max(i - 3, 0) : i + 4])]
    if not os.environ.get("VARVE_SWEEP"):
        headers = [i for i in places if i % PAGE < 20 or i < 2 * PAGE]
        places = set(random.Random(1).sample(places, 200) + random.Random(1).sample(headers, 200))
    with ThreadPoolExecutor(2) as pool:
        assert sum(pool.map(is_found, places)) > len(places) / 10


def can_start(varve, mebibytes):
    """Below this, it is the system's loader that fails."""
    words = ["prlimit", f"--as={mebibytes << 20}", varve.program, "--version"]
    return subprocess.run(words, capture_output=True, check=False).returncode == 0


@pytest.mark.parametrize("limit", [resource.RLIMIT_AS, resource.RLIMIT_FSIZE])
def test_a_limit_is_an_error_that_changes_nothing(varve, limit):
    varve("generate", "kronecker", "--scale", 15, "--versions", 3)
    good = varve("run", "wcc", "--all", "--summary").stdout
    outcomes = set()
    starts = next(
        n for n in range(24, 400, 4) if limit != resource.RLIMIT_AS or can_start(varve, n)
    )
    for mebibytes in [*range(starts, starts + 76, 4), starts + 150, starts + 250, 4000]:
        size = mebibytes << (20 if limit == resource.RLIMIT_AS else 16)
        for command in (["run", "wcc", "--all", "--summary"], ["gc"]):
            done = call(
                varve.program,
                *command,
                cwd=varve.folder,
                preexec_fn=lambda size=size: resource.setrlimit(limit, (size, size)),
            )
            outcomes.add(done.returncode)
            assert done.returncode == 0 or b"raise the limit" in done.stderr, done.stderr
            assert done.returncode == 1 or done.stdout.decode() in ("", good)
    assert outcomes == {0, 1}
    varve("verify")
    assert varve("run", "wcc", "--all", "--summary").stdout == good


def test_a_user_who_may_not_write_reads(varve):
    with tempfile.TemporaryDirectory() as name:
        program, folder = shutil.copy(varve.program, name), Path(name) / "db"
        varve("generate", "grid", "--scale", 12, "--db", folder)
        subprocess.run(["chmod", "-R", "a+rX,a-w", name], check=True)
        user = {"user": "nobody", "extra_groups": []} if os.getuid() == 0 else {}
        exported = call(program, "--db", folder, "export", **user).stdout.decode()
        assert b"Permission denied" in call(program, "--db", folder, "tag", "v1", **user).stderr
        assert exported == varve("export", "--db", folder).stdout


def test_real_full_and_read_only_disks(varve):
    if subprocess.run(["unshare", "-rm", "true"], check=False).returncode != 0:
        pytest.skip("optional: this system allows no private mounts")
    varve.write("big.txt", "".join(f"{i} {i * 7}\n" for i in range(20_000)))
    script = """
        mkdir disk && mount -t tmpfs -o size=4m tmpfs disk && export VARVE_DB=disk/db
        "$0" generate grid --scale 10 && "$0" export > before
        rm disk/db/*/catalog-lock
        cat /dev/zero > disk/filler || true
        "$0" export | cmp - before
        for room in 8K 80K 200K; do
          truncate -s -$room disk/filler
          "$0" import big.txt 2>&1 | grep 'No space left'
        done
        rm disk/filler && "$0" verify && mount -o remount,ro disk
        "$0" export | cmp - before
        "$0" tag v1 2>&1 | grep Read-only
    """
    assert (
        call(
            "unshare", "-rm", "bash", "-exc", script, varve.program, cwd=varve.folder
        ).stdout.count(b"error:")
        == 4
    )
