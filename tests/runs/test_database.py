"""The file of saved runs: its first version, and each way in which it can fail."""

import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prip_core.model.errors import StorageError
from prip_core.model.plan import Options
from prip_core.model.replay import replay_valid
from prip_core.runs.store import Store
from tests.support import ROOT, fixture, tiny_case

VERSION_1 = Path(__file__).with_name("runs-v1.sql")
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX limits and permissions")


def execute(home, script):
    with closing(sqlite3.connect(home / "runs.sqlite")) as connection:
        connection.executescript(script)


@pytest.fixture
def home(tmp_path):
    execute(tmp_path, VERSION_1.read_text(encoding="utf-8"))
    return tmp_path


def refusal(home):
    """The message that both reading and writing give, having left the file as it was."""
    before = (home / "runs.sqlite").read_bytes()
    with pytest.raises(StorageError) as on_reading:
        Store(home).runs()
    with pytest.raises(StorageError) as on_writing:
        Store(home).save_run(*fixture("small-base"))
    assert (home / "runs.sqlite").read_bytes() == before
    assert str(on_reading.value) == str(on_writing.value)
    return str(on_reading.value)


def save_after(home, hindrance):
    """What another process is told when it lists the runs and then saves one."""
    script = f"""
import os, resource, sys
from pathlib import Path
from prip_core.model.errors import StorageError
from prip_core.runs.store import Store
from tests.support import fixture
case, plan = fixture("city-10")
Store(Path(sys.argv[1], "warm-up")).save_run(case, plan)
{hindrance}
store = Store(Path(sys.argv[1]))
print(len(store.runs()), "runs")
try:
    store.save_run(case, plan)
except StorageError as error:
    print(error)
"""
    return subprocess.check_output([sys.executable, "-c", script, home], cwd=ROOT, text=True)


def test_version_1_still_opens(home):
    store = Store(home)

    assert [(run.name, run.status) for run in store.runs()] == [("Cancelled", "cancelled"), ("هفتهٔ ۱", "done")]
    run = store.run(1)
    assert (run.case, run.options, run.seed, run.time_limit) == (tiny_case(), Options(omega=50), 3, 5)
    assert replay_valid(run.case, run.plan).cost == run.figures["cost"]
    assert store.save_run(*fixture("small-base")) == 3


def test_a_newer_database_is_refused_and_kept(home):
    execute(home, "PRAGMA user_version = 2")
    assert "newer release" in refusal(home)


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"not a database at all " * 100,
        lambda content: content[: len(content) // 2],
        lambda content: content[:8192] + b"\xff" * 8192 + content[16384:],
        lambda content: content[:1],
    ],
    ids=["other file", "cut short", "overwritten pages", "one byte"],
)
def test_a_damaged_database_is_refused_and_kept(home, damage):
    path = home / "runs.sqlite"
    path.write_bytes(damage(path.read_bytes()))
    assert "damaged" in refusal(home)


def test_another_programs_database_is_left_alone(tmp_path):
    execute(tmp_path, "CREATE TABLE donors (name TEXT)")
    assert "not made by PRIP" in refusal(tmp_path)


def test_one_damaged_run_leaves_the_others_usable_and_can_be_deleted(home):
    execute(home, "UPDATE runs SET plan = x'7b7b' WHERE id = 1")
    store = Store(home)
    with pytest.raises(StorageError, match="can't be read"):
        store.run(1)
    assert store.run(2).name == "Cancelled"
    store.delete(1)
    assert len(store.runs()) == 1


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.randoms(use_true_random=False))
def test_random_damage_gives_runs_or_a_clear_error(random):
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        execute(home, "PRAGMA synchronous = OFF;" + VERSION_1.read_text(encoding="utf-8"))
        content = bytearray((home / "runs.sqlite").read_bytes())
        used = [place for place, byte in enumerate(content) if byte]
        for _ in range(3):
            content[random.choice(used)] = random.randrange(256)
        (home / "runs.sqlite").write_bytes(content)
        store = Store(home)
        try:
            for entry in store.runs():
                store.run(entry.id)
            store.jobs("plan")
        except StorageError as error:
            assert "runs.sqlite" in str(error)
        assert (home / "runs.sqlite").read_bytes() == content


@posix_only
def test_a_full_disk_leaves_earlier_runs_whole(home):
    size = (home / "runs.sqlite").stat().st_size

    said = save_after(home, f"resource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size}))")

    assert "2 runs" in said and "the disk is full" in said
    assert len(Store(home).runs()) == 2 and Store(home).run(1).plan


@posix_only
def test_a_read_only_folder_can_be_read_and_says_why_it_takes_no_more():
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        execute(home, VERSION_1.read_text(encoding="utf-8"))
        (home / "runs.sqlite").chmod(0o444)

        # Permissions don't bind root, so the test's own process gives that up.
        said = save_after(home, "os.chmod(sys.argv[1], 0o555)\nif os.geteuid() == 0: os.setuid(65534)")

        home.chmod(0o700)
        assert "2 runs" in said and "read-only" in said
        assert Store(home).run(1).plan


def test_a_home_that_is_a_file_is_explained(tmp_path):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(StorageError, match="PRIP_HOME"):
        Store(tmp_path / "file").runs()
