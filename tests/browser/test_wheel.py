"""The wheel carries all that the dashboard needs."""

import subprocess
import sys
import zipfile

from prip_core.ui.page import PAGES
from tests.browser.harness import Server
from tests.support import ROOT


def test_the_wheel_serves_every_page_and_plans_a_sample_outside_the_checkout(visit, tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    with Server(tmp_path / "home", env={"PYTHONPATH": str(site)}) as server:
        where = [sys.executable, "-c", "from prip_core.ui.page import DASHBOARD; print(DASHBOARD)"]
        assert subprocess.check_output(where, env=server.env, cwd=server.home, text=True).startswith(str(site))

        dashboard = visit(server, dark=True).open("runs").see("There are no saved runs yet")  # a deep link first
        dashboard.go("Plan").choose("Time limit", "2 s").click("Plan").finish()
        dashboard.map().locator(".prip-stop").first.wait_for()
        assert dashboard.download("PDF report").startswith(b"%PDF")
        for title, _ in PAGES.values():
            assert not dashboard.go(title).unexpected_errors(), title
        assert all("tile.openstreetmap.org" in address for address in dashboard.blocked)
