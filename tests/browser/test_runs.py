"""Saved runs: naming, comparing, downloading, deleting, the queue, and a restart."""

import io
import zipfile

from playwright.sync_api import expect

from prip_core.intake.samples import load_sample
from prip_core.model.files import parse_case, parse_plan
from prip_core.model.plan import Options
from prip_core.model.replay import replay_valid
from prip_core.reports import text
from tests.browser.harness import Server
from tests.support import fixture


def press(dashboard, run_id, label):
    dashboard.page.locator(f".st-key-run-{run_id}").get_by_role("button", name=label).click()
    return dashboard.settle()


def test_a_named_run_is_reopened_after_a_restart(visit, tmp_path):
    server = Server(tmp_path)
    with server:
        before = visit(server).open("runs").see("There are no saved runs yet")
        before.go("Plan").slide("(λ)", -10).choose("Time limit", "2 s").click("Plan").finish()
        run = before.run()
        press(before.go("Saved runs"), run.id, "Rename").page.get_by_label("Name", exact=True).fill("Board meeting")
        before.click("Save").see("Board meeting")

    with server:
        after = visit(server).open("runs").see("shared by everyone").see("Board meeting")
        press(after, run.id, "Open").see(text.money(replay_valid(run.case, run.plan).cost, short=True))
        expect(after.page.get_by_test_id("stSlider").filter(has_text="(λ)")).to_contain_text("0.50")
        expect(after.page.get_by_text("Out of date")).to_have_count(0)


def test_two_runs_are_compared(dashboard):
    run_ids = [dashboard.store.save_run(*fixture(name)) for name in ("small-base", "small-cheap-shortage")]
    dashboard.open("runs")
    for run_id in run_ids:
        expect(dashboard.button("Compare")).to_be_disabled()
        dashboard.page.locator(f".st-key-runs-tick-{run_id} label").click()
        dashboard.settle()

    dashboard.click("Compare").see("Cost of one missing unit").see("Money spent").see("No visit")

    expect(dashboard.page.locator("iframe")).to_have_count(2)
    dashboard.click("Back to the list").see("2 ticked")


def test_a_run_is_downloaded_and_then_deleted_for_everyone(dashboard, visit, server):
    case, plan = fixture("small-base")
    run_id = dashboard.store.save_run(case, plan)
    colleague = visit(server).open("plan", run=run_id)

    files = zipfile.ZipFile(io.BytesIO(dashboard.open("runs").download("Download")))
    assert (parse_case(files.read("case.json"), ""), parse_plan(files.read("plan.json"), "")) == (case, plan)

    press(dashboard, run_id, "Delete").click("Keep it")
    assert dashboard.store.run(run_id)
    press(dashboard, run_id, "Delete").click("Delete for everyone")
    expect(dashboard.page.locator(f".st-key-run-{run_id}")).to_have_count(0)
    colleague.slide("(λ)", 1).see("has been deleted")


def test_opening_a_run_loses_no_unplanned_edit(dashboard):
    run_id = dashboard.store.save_run(*fixture("small-base"))
    dashboard.open().click("Vans").page.get_by_role("spinbutton", name="Vans").first.fill("3")
    dashboard.page.keyboard.press("Enter")
    dashboard.settle().click("Done").see("3 vans")

    press(dashboard.go("Saved runs"), run_id, "Open").see("5 hospitals").click("Bring them back")

    dashboard.see("3 vans").see("Out of date")


def test_a_dialog_stays_open_while_the_queue_moves(dashboard):
    at_work = dashboard.store.submit_plan(load_sample(), Options(), time_limit=600)
    press(dashboard.open("runs").see("Queue"), at_work, "Rename").page.get_by_label("Name", exact=True).fill("Typed")

    dashboard.store.stop(dashboard.store.run(at_work).job_id)

    dashboard.finish().click("Save")
    assert dashboard.store.run(at_work).name == "Typed"


def test_a_waiting_run_shows_its_place_and_can_be_cancelled(dashboard):
    _, ahead = (dashboard.store.submit_plan(load_sample(), Options(), time_limit=600) for _ in range(2))
    dashboard.open().click("Plan").see("number 2 in the queue")

    dashboard.store.delete(ahead)
    dashboard.see("number 1 in the queue").button("Cancel").click()

    dashboard.see("Cancelled before it started")
    assert dashboard.run().status == "cancelled"
