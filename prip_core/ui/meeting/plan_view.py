"""A small map of a study's plan, for the pages that have no room for the full one."""

import streamlit as st

from ...model.outcome import Outcome
from ...reports import text
from ...reports.map import plan_map
from .. import page
from ..plan.picture import draw_map

_HEIGHT = 330


@st.fragment
def plan_view(outcome: Outcome, key: str) -> None:
    case = outcome.case
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        spent = text.money(outcome.cost, case.currency, short=True)
        st.markdown(
            f"**On the map:** {text.markdown(f'{spent}, {text.percent(outcome.share_met)} met')}", width="stretch"
        )
        day = st.selectbox(
            "Day",
            range(1, case.days + 1),
            min((route.day for route in outcome.routes), default=1) - 1,
            format_func=lambda day: text.short_day(case, day),
            key=f"{key}-day-{case.start_date}-{case.days}",
            label_visibility="collapsed",
            width=140,
        )
    draw_map(plan_map(outcome, day, None, page.is_dark()), f"{key}-map", _HEIGHT)
