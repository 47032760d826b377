"""The plan page, used as a manager would."""

import csv
import io

from playwright.sync_api import expect

from prip_core.intake.samples import FOLDER, load_sample
from prip_core.model.plan import Options
from prip_core.model.replay import replay_valid
from prip_core.reports import text
from tests.browser.harness import wait_for
from tests.support import fixture


def figure(dashboard, label):
    return dashboard.page.get_by_test_id("stMetric").filter(has_text=label).get_by_test_id("stMetricValue")


def test_from_a_hospital_table_to_routes_on_the_map_and_a_csv(dashboard):
    dashboard.open().click("Upload hospitals")
    dashboard.page.locator("input[type=file]").first.set_input_files(FOLDER / "template-hospitals.csv")
    dashboard.click("Use the paper's figures")
    dashboard.slide("(ω)", 2).slide("(λ)", -4).choose("Time limit", "2 s")

    dashboard.click("Plan").finish()

    run = dashboard.run()
    outcome = replay_valid(run.case, run.plan)
    assert run.case != load_sample()
    assert run.options.omega > run.case.risk.omega and run.options.lambda_ == 0.8
    expect(figure(dashboard, "Money spent")).to_have_text(text.money(outcome.cost, short=True))
    dashboard.see("the best possible")

    first_day = [route for route in outcome.routes if route.day == outcome.routes[0].day]
    expect(dashboard.map().locator(".prip-route")).to_have_count(len(first_day))
    expect(dashboard.map().locator(".prip-stop")).to_have_count(sum(len(route.stops) for route in first_day))
    map_box, chart_box = (
        dashboard.page.locator(part).first.bounding_box() for part in ("iframe", ".st-key-plan-costs")
    )
    assert chart_box["x"] >= map_box["x"] + map_box["width"]

    dashboard.page.get_by_role("tab", name="Deliveries").click()
    rows = csv.DictReader(io.StringIO(dashboard.download("Download deliveries (CSV)").decode("utf-8-sig")))
    assert sum(int(row["units"]) for row in rows) == sum(route.load for route in outcome.routes)
    assert all("tile.openstreetmap.org" in address for address in dashboard.blocked)


def test_the_best_plan_so_far_survives_a_reload_and_a_stop(dashboard):
    dashboard.open().choose("Time limit", "10 min").click("Plan").see("best so far")
    dashboard.go("Saved runs").see("Queue")

    dashboard.page.reload()
    dashboard.settle().go("Plan").see("best so far")
    dashboard.button("Stop").click()

    dashboard.finish().see("stopped early")
    assert (dashboard.run().status, dashboard.run().case) == ("stopped", load_sample())


def test_a_slider_puts_the_plan_out_of_date_and_the_next_plan_starts_from_it(dashboard):
    case, plan = fixture("city-10")
    blocker = dashboard.store.submit_plan(load_sample(), Options(), time_limit=600)
    dashboard.open("plan", run=dashboard.store.save_run(case, plan))
    mark = dashboard.page.get_by_text("Out of date")
    expect(mark).to_have_count(0)

    dashboard.slide("(ω)", 1).see("Out of date").slide("(ω)", -1)
    expect(mark).to_have_count(0)

    dashboard.slide("(ω)", 1).choose("Time limit", "2 s").click("Plan").see("number 1 in the queue").see("Out of date")
    assert dashboard.store.job_inputs(dashboard.run().job_id)[1] == plan
    dashboard.store.delete(blocker)
    dashboard.finish()
    expect(mark).to_have_count(0)


def test_a_target_with_another_method_and_no_couriers(dashboard):
    dashboard.open("plan", run=dashboard.store.save_run(*fixture("small-base")))
    dashboard.page.get_by_text("Aim for a service target").click()
    dashboard.settle().page.get_by_label("Demand met, at least").fill("80")
    dashboard.page.keyboard.press("Enter")
    dashboard.settle().choose("Courier transfers", "No couriers").choose("Method", "Exact model")

    dashboard.click("Plan").finish()

    run = dashboard.run()
    assert (run.plan.method, run.plan.transfers) == ("exact", ())
    assert run.options == Options(omega=0, service_target=0.8, transfers="none")
    assert replay_valid(run.case, run.plan).share_met >= 0.8

    dashboard.page.get_by_text("Aim for a service target").click()
    dashboard.see(f"{text.exact(run.case.risk.omega)} toman")


def test_an_impossible_aim_is_explained(dashboard):
    case, _ = fixture("small-base")
    starved = case.replace({"center.max_production": [0] * case.days})
    run_id = dashboard.store.submit_plan(starved, Options(omega=None), time_limit=20)

    dashboard.open("plan", run=run_id).finish().see("No shortage")

    expect(dashboard.page.get_by_test_id("stAlert")).to_contain_text("No plan can meet")


def test_the_pickers_redraw_the_map(dashboard):
    case, plan = fixture("city-10")
    trips = replay_valid(case, plan).trips
    dashboard.open("plan", run=dashboard.store.save_run(case, plan))
    for trip in (trips[0], trips[-1]):
        dashboard.page.get_by_role("radio").nth(trip.day - 1).click()
        dashboard.settle().choose("Scenario", case.scenarios[trip.scenario].name)
        same = [each for each in trips if (each.day, each.scenario) == (trip.day, trip.scenario)]
        expect(dashboard.map().locator(".prip-transfer")).to_have_count(len(same))
        dashboard.see(f"Stock by age, scenario {case.scenarios[trip.scenario].name}")


def test_the_map_follows_a_change_of_theme(dashboard):
    dashboard.open().map().locator(".prip-map:not(.prip-dark)").wait_for()

    dashboard.page.get_by_test_id("stMainMenu").click()
    dashboard.page.get_by_role("menuitemradio", name="Dark").click()

    expect(dashboard.map().locator(".prip-dark")).to_be_visible()


def test_names_stay_text_in_every_tab(dashboard):
    case, plan = fixture("small-guarded")
    name = "![](x) <b>x</b> $x$ ${x}"
    hospitals = [{**each.model_dump(), "name": f"{name} {each.id}"} for each in case.hospitals]
    case = case.replace({"name": name, "currency": name, "hospitals": hospitals, "assumptions": {name: name}})
    asked = []
    dashboard.page.on("request", lambda request: asked.append(request.url))

    dashboard.open("plan", run=dashboard.store.save_run(case, plan))

    expect(dashboard.page.get_by_role("heading", level=1)).to_have_text(name)
    for tab in dashboard.page.get_by_role("tab").all():
        tab.click()
        assert not dashboard.settle().unexpected_errors()
    dashboard.go("Saved runs").see(name)
    assert not [address for address in asked if address.endswith("/x")]


def test_a_link_to_a_run_that_is_gone_opens_the_sample(dashboard):
    dashboard.open("plan", run=999_999).see("There is no run 999999").see("Press Plan to see")
    wait_for(lambda: "run=" not in dashboard.page.evaluate("location.search"))
