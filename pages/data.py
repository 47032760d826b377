"""Bring in a center's own files, and change any figure of the case."""

import streamlit as st

from prip_core.ui import page
from prip_core.ui.data import history, hospitals, overview, roads, scenarios, stock, upload

page.heading("Data", "Upload your hospitals, then replace what was assumed with what you know.")
overview.bar()
panels = {
    "Upload": (upload.panel, overview.sample_buttons),
    "Hospitals": (hospitals.table,),
    "Costs and rules": (overview.all_figures,),
    "History of use": (history.panel,),
    "Demand": (scenarios.panel,),
    "Opening stock": (stock.panel,),
    "Roads": (roads.panel,),
}
for tab, parts in zip(st.tabs(list(panels), key="data-tab", on_change="rerun"), panels.values(), strict=True):
    if tab.open:
        with tab, page.errors():
            for draw in parts:
                draw()
