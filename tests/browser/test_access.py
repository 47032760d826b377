"""Sign-in, against real servers."""

import sys

import psutil
import pytest
from playwright.sync_api import expect

from prip_core.ui.access.password import set_password
from tests.browser.harness import Server, status_of
from tests.browser.oidc_provider import Provider
from tests.support import ROOT, fixture

PASSWORD = "platelets last five days"
RUN_NAME = "Next week's supply"
STREAMLIT_RUN = [
    sys.executable,
    "-m",
    "streamlit",
    "run",
    ROOT / "app.py",
    "--server.headless=true",
    "--server.port={port}",
]


def download_address(dashboard):
    with dashboard.page.expect_download() as started:
        dashboard.button("Download").click()
    assert started.value.path().read_bytes().startswith(b"PK")
    return started.value.url


def type_password(dashboard, password):
    dashboard.page.get_by_label("Password").fill(password)
    with dashboard.page.expect_navigation():
        dashboard.button("Sign in").click()


def test_a_password_guards_deep_links_and_downloads_under_streamlit_run(visit, tmp_path):
    set_password(tmp_path, PASSWORD)
    with Server(tmp_path, command=STREAMLIT_RUN, env={"PRIP_SIGN_IN": "1"}) as server:
        server.store.save_run(*fixture("small-base"), RUN_NAME)
        listening = [each for each in psutil.Process(server.process.pid).net_connections() if each.status == "LISTEN"]
        assert [each.laddr.ip for each in listening] == ["127.0.0.1"]
        dashboard = visit(server)
        dashboard.page.goto(f"{server.url}/runs")  # the fresh server's first visit
        assert RUN_NAME not in dashboard.page.content()

        type_password(dashboard, "not the password")
        dashboard.see("That is not the password.")
        while dashboard.page.get_by_label("Password").count():  # until the wait after the failure is over
            type_password(dashboard, PASSWORD)
        dashboard.settle().see(RUN_NAME)
        dashboard.page.reload()
        dashboard.settle().see(RUN_NAME)

        download = download_address(dashboard)
        assert status_of(download) == 401

        dashboard.go("Sign out").page.get_by_role("link", name="Sign in again").click()
        expect(dashboard.page.get_by_label("Password")).to_be_visible()
        assert dashboard.context.request.get(download).status == 401


@pytest.fixture(scope="module")
def oidc(browser, tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("oidc"), "--sign-in")
    with Provider() as provider:
        (server.home / ".streamlit").mkdir()
        (server.home / ".streamlit/secrets.toml").write_text(provider.secrets_toml(server.url, ["Manager@example.org"]))
        server.store.save_run(*fixture("small-base"), RUN_NAME)
        with server:
            yield server, provider


def test_oidc_lets_in_a_listed_person_and_guards_their_downloads(visit, oidc):
    server, provider = oidc
    provider.claims = {"email": "manager@example.org", "email_verified": True}
    dashboard = visit(server).open("runs")
    assert RUN_NAME not in dashboard.page.content()

    dashboard.button("Sign in").click()
    dashboard.see("Saved runs").open("runs").see(RUN_NAME)
    assert status_of(download_address(dashboard)) == 401

    dashboard.go("Sign out")
    expect(dashboard.button("Sign in")).to_be_visible()


@pytest.mark.parametrize(
    "claims", [{"email": "visitor@example.org"}, {"email": "manager@example.org", "email_verified": False}]
)
def test_oidc_turns_away_the_unlisted_and_the_unverified(visit, oidc, claims):
    server, provider = oidc
    provider.claims = claims
    dashboard = visit(server).open("plan", run=1)

    dashboard.button("Sign in").click()

    dashboard.see("on this server's list").open("runs").see("on this server's list")
    assert RUN_NAME not in dashboard.page.content()


def test_a_server_without_sign_in_refuses_what_comes_through_a_proxy(server):
    assert status_of(server.url) == 200
    assert status_of(server.url, {"X-Forwarded-For": "127.0.0.1"}) == 403
    assert status_of(server.url, {"Host": "prip.example.org"}) == 403
