import streamlit as st

from prip_core.ui import page
from prip_core.ui.meeting.plan_view import plan_on_show
from prip_core.ui.meeting.tradeoff import curve_view, lambda_view

page.heading("Trade-off", "What would it cost to miss fewer units?")
shown = plan_on_show("The trade-off is drawn around a plan. Make one first.")
curve, steadiness = st.tabs(["Cost against shortage", "Cost against its swings (λ)"])
with curve:
    curve_view(shown)
with steadiness:
    lambda_view(shown)
