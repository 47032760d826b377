"""Each fault is caused for real, and the page must say what happened."""

import sys
from contextlib import suppress

import psutil
import pytest

from prip_core.intake.samples import load_sample
from prip_core.model.plan import Options
from prip_core.model.replay import replay_valid
from tests.browser.harness import Server, wait_for
from tests.support import fixture

WITH_FILES_NO_LARGER_THAN = """
import resource, sys
from prip_core.cli import main
size = int(sys.argv.pop(1))
resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
main()
"""


def long_run(store):
    run_id = store.submit_plan(load_sample(), Options(), time_limit=600)
    wait_for(lambda: store.run(run_id).plan, "a first plan")
    return run_id


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_the_worker_is_killed(dashboard, server):
    dashboard.open("plan", run=long_run(dashboard.store)).see("best so far")
    [worker] = psutil.Process(server.process.pid).children()

    worker.kill()

    dashboard.see("Interrupted").see("The best that it had found is kept").see("Money spent")


def test_the_server_is_killed_mid_run(visit, tmp_path):
    case, plan = fixture("small-base")
    server = Server(tmp_path)
    with server:
        earlier, at_work = server.store.save_run(case, plan), long_run(server.store)
        workers = psutil.Process(server.process.pid).children(recursive=True)
        assert workers

        server.kill()

        wait_for(lambda: all(map(is_gone, workers)), "the workers to end")
    with server:
        visit(server).open("plan", run=at_work).see("The server was shut down").see("Money spent")
    assert server.store.run(earlier).plan == plan
    assert replay_valid(load_sample(), server.store.run(at_work).plan).valid


@pytest.mark.skipif(sys.platform == "win32", reason="uses a POSIX limit")
def test_the_disk_is_full(visit, tmp_path):
    case, plan = fixture("small-base")
    store = Server(tmp_path).store
    earlier = store.save_run(case, plan, "Last week")
    size = store.database.path.stat().st_size
    command = [sys.executable, "-B", "-c", WITH_FILES_NO_LARGER_THAN, size, "app", "--no-browser", "--port", "{port}"]

    with Server(tmp_path, command=command) as server:
        dashboard = visit(server).open().click("Plan").see("the disk is full")
        dashboard.go("Saved runs").see("Last week")

    assert store.run(earlier).plan == plan


def test_the_database_is_damaged_and_then_moved_away(visit, tmp_path):
    database, damage = tmp_path / "runs.sqlite", b"half a database " * 500
    database.write_bytes(damage)

    with Server(tmp_path) as server:
        dashboard = visit(server).open().click("Plan").see("is damaged").go("Saved runs").see("is damaged")
        assert database.read_bytes() == damage
        assert "is damaged" in server.log.read_text()

        database.rename(tmp_path / "kept.sqlite")
        dashboard.go("Plan").choose("Time limit", "2 s").click("Plan").finish().see("Money spent")


def test_five_browsers_plan_at_once(visit, server):
    case, plan = fixture("small-base")
    shared = server.store.save_run(case, plan)
    visitors = [visit(server).open("plan", run=shared).choose("Time limit", "2 s") for _ in range(5)]
    for steps, visitor in enumerate(visitors, start=1):
        visitor.slide("(λ)", -steps)
    visitors[0].click("Costs").page.get_by_label("Cost of making a unit").fill("12345")
    visitors[0].page.keyboard.press("Enter")
    visitors[0].settle().click("Done")

    for visitor in visitors:
        visitor.button("Plan").click()
    wait_for(lambda: all(visitor.run().id != shared for visitor in visitors), "five new runs")

    runs = [visitor.settle().finish().run() for visitor in visitors]
    assert [run.status for run in runs] == ["done"] * 5
    assert [run.options.lambda_ for run in runs] == [0.95, 0.9, 0.85, 0.8, 0.75]
    assert [run.case == case for run in runs] == [False, True, True, True, True]
    visitors[-1].go("Saved runs")
    for run in runs:
        visitors[-1].see(f"Run {run.id}")
