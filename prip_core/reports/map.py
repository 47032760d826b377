"""The Folium map of one day. It carries Leaflet within it, so only the background tiles need the internet."""

import base64
import json
import os
from functools import cache
from importlib.resources import files
from typing import Any

import folium
from folium.template import Template

from ..model.outcome import Figures, Outcome
from . import text
from .palette import SHORTAGE_BANDS, Palette, palette
from .scene import SKETCH_NOTE, RoadShapes, Scene, positions, route_line, scene, sizes

OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
OPENSTREETMAP_CREDIT = '&copy; <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'
MOST_VANS_IN_LEGEND = 6
# A sketch is drawn this many units wide, which suits Leaflet's zoom levels on a plain grid.
SKETCH_WIDTH = 100


def plan_map(
    outcome: Outcome, day: int = 1, scenario: int | None = None, dark: bool = False, *, shapes: RoadShapes | None = None
) -> folium.Map:
    """One day's routes, with one scenario's shortage and transfers (an index; None shows expected shortage).

    `PRIP_TILES` sets the address of the background tiles (`none` for no tiles), and `PRIP_TILES_CREDIT` their credit.
    """
    case, colours, shown = outcome.case, palette(dark), scene(outcome, day, scenario)
    points = positions(case)
    if not case.has_coordinates:
        points *= SKETCH_WIDTH / (abs(points).max() or 1)
    drawing = folium.Map(
        location=points[0].tolist(),
        tiles=None,
        crs="EPSG3857" if case.has_coordinates else "Simple",
        zoom_snap=0.25,
        scroll_wheel_zoom=False,
    )
    drawing.default_js, drawing.default_css = map(list, _libraries())
    address = os.environ.get("PRIP_TILES", OPENSTREETMAP).strip()
    if case.has_coordinates and address.lower() not in ("", "none"):
        credit = text.html(os.environ.get("PRIP_TILES_CREDIT", "")) or OPENSTREETMAP_CREDIT
        folium.TileLayer(address, attr=credit, max_zoom=19).add_to(drawing)
    layers = {
        "dark": dark,
        "ink": colours.ink,
        "background": colours.background,
        "courier": colours.transfers,
        "maxZoom": 15 if case.has_coordinates else 4,
        "scale": case.has_coordinates,
        "sites": _sites(outcome, shown, points, colours),
        "routes": _routes(outcome, shown, points, colours, shapes),
        "trips": _trips(outcome, shown),
        "legend": _legend(outcome, shown, colours),
    }
    return drawing.add_child(_PlanLayers(layers))


class _PlanLayers(folium.MacroElement):
    """All markers and lines as one script: a Folium object for each would take ten times as long."""

    _template = Template(
        "{% macro script(this, kwargs) %}({{ this.code }})({{ this._parent.get_name() }}, {{ this.data }});{% endmacro %}"
    )

    def __init__(self, layers: dict[str, Any]) -> None:
        super().__init__()
        self._name = "PlanLayers"
        self.code = files(__package__).joinpath("map.js").read_text(encoding="utf-8")
        self.data = json.dumps(layers)


@cache
def _libraries() -> tuple[list[tuple[str, str]], list[tuple[str, str]]]:
    def inline(kind: str, content: bytes) -> str:
        return f"data:text/{kind};base64,{base64.b64encode(content).decode()}"

    leaflet = files("js_lib_leaflet") / "static" / "js_lib_leaflet"
    jquery = files("xstatic.pkg.jquery") / "data" / "jquery.slim.min.js"
    styles = (leaflet / "leaflet.css").read_bytes() + files(__package__).joinpath("map.css").read_bytes()
    scripts = {"leaflet": (leaflet / "leaflet.js").read_bytes(), "jquery": jquery.read_bytes()}
    return [(name, inline("javascript", code)) for name, code in scripts.items()], [("css", inline("css", styles))]


def _name(label: str) -> str:
    return f"<b><bdi>{text.html(label)}</bdi></b>"


def _sites(outcome: Outcome, shown: Scene, points: Figures, colours: Palette) -> list[dict[str, Any]]:
    case, labels, missing = outcome.case, text.site_labels(outcome.case), shown.share_missing
    visits = {
        stop.site: f"Van {route.van}, stop {order}, {text.clock(case, stop.arrival_minutes)}: "
        f"{text.count(sum(stop.units), 'unit')}"
        for route in shown.routes
        for order, stop in enumerate(route.stops, start=1)
    }
    largest = 13 if len(labels) <= 40 else 10 if len(labels) <= 200 else 6
    radii = 3 + (largest - 3) * sizes(case)[0]
    sites = [{"at": points[0].tolist(), "radius": 10, "tip": f"{_name(labels[0])}<br>Blood center"}]
    for site, hospital in enumerate(case.hospitals, start=1):
        lines = (
            _name(labels[site]),
            text.count(hospital.beds, "bed") if hospital.beds else "",
            visits.get(site, "No van this day"),
            f"Demand {text.number(shown.demand[site])}, shortage {text.number(shown.shortage[site])}",
        )
        marker = {"at": points[site].tolist(), "radius": round(radii[site], 1), "fill": colours.short(missing[site])}
        sites.append({**marker, "tip": "<br>".join(filter(None, lines))})
    return sites


def _routes(
    outcome: Outcome, shown: Scene, points: Figures, colours: Palette, shapes: RoadShapes | None
) -> list[dict[str, Any]]:
    return [
        {
            "colour": colours.van(route.van),
            "line": route_line(outcome.case, points, route, shapes if outcome.case.has_coordinates else None),
            "stops": [stop.site for stop in route.stops],
            "tip": f"<b>Van {route.van}</b><br>{text.count(len(route.stops), 'stop')}, "
            f"{text.count(route.load, 'unit')}<br>{text.number(route.km)} km, {text.duration(route.minutes)}",
        }
        for route in shown.routes
    ]


def _trips(outcome: Outcome, shown: Scene) -> list[dict[str, Any]]:
    labels = text.site_labels(outcome.case)
    return [
        {
            "from": trip.origin,
            "to": trip.destination,
            "tip": f"Courier: {text.count(sum(trip.units), 'unit')}, {text.number(trip.km)} km"
            f"<br>from {_name(labels[trip.origin])}<br>to {_name(labels[trip.destination])}",
        }
        for trip in shown.trips
    ]


def _legend(outcome: Outcome, shown: Scene, colours: Palette) -> str:
    def key(shape: str, colour: str, words: str) -> str:
        return f"<span><i class='prip-{shape}' style='--colour:{colour}'></i>{words}</span>"

    vans = [key("line", colours.van(route.van), f"Van {route.van}") for route in shown.routes]
    if len(vans) > MOST_VANS_IN_LEGEND:
        vans[MOST_VANS_IN_LEGEND:] = [f"<span>and {len(vans) - MOST_VANS_IN_LEGEND} more</span>"]
    first = [key("square", colours.ink, "Center"), *(vans or ["<span>No van this day</span>"])]
    if shown.trips:
        first.append(key("dash", colours.transfers, "Courier"))
    bands = [key("dot", colour, band) for colour, band in zip(colours.shortage_scale, SHORTAGE_BANDS, strict=True)]
    rows = [
        [*first, f"<span>Circle size: {sizes(outcome.case)[1]}</span>"],
        ["<span>Shortage this day:</span>", *bands],
        [] if outcome.case.has_coordinates else [SKETCH_NOTE],
    ]
    return "".join(f"<div>{' '.join(row)}</div>" for row in rows if row)
