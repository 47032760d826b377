import io
import json
import zipfile

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.reports.cases import MARKUP, UNCOVERED, by_hand, dossier, pages


def show(dashboard, exported):
    return dashboard.open("plan", run=dashboard.store.save_run(exported.case, exported.outcome.plan, "A run"))


def test_every_export_downloads(dashboard):
    exported = dossier()
    outcome = exported.outcome
    show(dashboard, exported)
    assert f"{outcome.cost:,.0f}" in pages(dashboard.download("PDF report"))[0]
    assert len(pages(dashboard.download("Run sheets"))) == len(outcome.routes)
    book = openpyxl.load_workbook(io.BytesIO(dashboard.download("Excel workbook")))
    assert book["Summary"]["A2"].value == pytest.approx(outcome.cost)
    assert "deliveries.csv" in zipfile.ZipFile(io.BytesIO(dashboard.download("CSV files"))).namelist()
    assert json.loads(dashboard.download("GeoJSON"))["type"] == "FeatureCollection"


def test_names_stay_text_on_the_map_in_the_charts_and_on_the_page(dashboard):
    show(dashboard, dossier(names=MARKUP))
    hospitals = dashboard.map().locator("path.prip-hospital")
    expect(hospitals).to_have_count(len(MARKUP))
    tips = set()
    for hospital in hospitals.all():
        hospital.dispatch_event("mouseover")
        tips.update(dashboard.map().locator(".leaflet-tooltip bdi").all_text_contents())
    assert tips == set(MARKUP)
    labels = dashboard.page.locator(".st-key-plan-shortage .ytick")
    expect(labels.first).to_be_attached()
    assert {"<b>x</b>", "${x}", "![](x)"} < set(labels.all_text_contents()) < set(MARKUP)
    dashboard.see("![](x)")
    expect(dashboard.page.locator('img[src="x"]')).to_have_count(0)


def test_a_case_without_coordinates_is_sketched_and_has_no_geojson(dashboard):
    show(dashboard, by_hand({"center.name": UNCOVERED}))
    expect(dashboard.map().locator("path.prip-route")).to_be_visible()
    expect(dashboard.map().locator(".prip-stop")).to_have_text(["1", "2"])
    expect(dashboard.button("GeoJSON")).to_be_disabled()
    dashboard.see("No font at hand covers the name of C")
    assert dashboard.blocked == []
