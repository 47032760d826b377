"""Time the plan page's redraw after a change of day or scenario, in Chromium.

The clock runs in the browser, from the click until the new map is painted and the page is at rest.
"""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Locator

sys.path.insert(0, str(Path(__file__).parents[1]))

from prip_core.intake.case_files import read_case
from prip_core.intake.samples import load_sample
from prip_core.model.files import read_plan
from prip_core.solvers import solve
from tests.browser.harness import Dashboard, Server, chromium

TARGET_SECONDS = 1.0
_TIME_THE_NEXT_CLICK = """() => {
    const hospital = () => document.querySelector('iframe')?.contentDocument?.querySelector('.prip-hospital');
    const resting = () => document.querySelector('[data-testid="stApp"]').dataset.testScriptState === 'notRunning';
    const before = hospital();
    window.redraw = new Promise((done) => addEventListener('pointerdown', (click) => {
        const look = () => hospital() && hospital() !== before && resting()
            ? requestAnimationFrame(() => done((performance.now() - click.timeStamp) / 1000))
            : requestAnimationFrame(look);
        look();
    }, { capture: true, once: true }));
}"""


def timed(dashboard: Dashboard, control: Locator) -> float:
    dashboard.page.evaluate(_TIME_THE_NEXT_CLICK)
    control.click()
    seconds = dashboard.page.evaluate("window.redraw")
    dashboard.settle()
    return seconds


def redraws(dashboard: Dashboard, changes: int) -> dict[str, list[float]]:
    page = dashboard.page
    dashboard.map().locator(".prip-hospital").first.wait_for()
    seconds: dict[str, list[float]] = {"day": [], "scenario": []}
    for _ in range(changes):
        seconds["day"].append(timed(dashboard, page.get_by_role("radio", checked=False).first))
        page.get_by_role("combobox", name="Scenario").click()
        seconds["scenario"].append(timed(dashboard, page.get_by_role("option", selected=False).first))
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--case", type=Path, help="a case of 2 to 7 days (default: the 70-hospital sample)")
    parser.add_argument("--plan", type=Path, help="its plan (default: planned here in 10 s)")
    parser.add_argument("--changes", type=int, default=10, help="changes of each picker (default: 10)")
    arguments = parser.parse_args()
    case = read_case(arguments.case) if arguments.case else load_sample("tehran-70")
    plan = read_plan(arguments.plan) if arguments.plan else solve(case, time_limit=10)
    with tempfile.TemporaryDirectory() as home, Server(home) as server, chromium() as browser:
        dashboard = Dashboard(browser, server).open("plan", run=server.store.save_run(case, plan))
        measured = redraws(dashboard, arguments.changes)
    print(f"| redraw of {len(case.hospitals)} hospitals | median | slowest | target | met |\n|---|---|---|---|---|")
    for picker, seconds in measured.items():
        figures = f"{statistics.median(seconds):.2f} s | {max(seconds):.2f} s | under {TARGET_SECONDS:g} s"
        print(f"| change of {picker} | {figures} | {'yes' if max(seconds) < TARGET_SECONDS else 'no'} |")


if __name__ == "__main__":
    main()
