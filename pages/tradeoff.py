import streamlit as st

from prip_core.ui import page, state
from prip_core.ui.meeting.tradeoff import curve_view, lambda_view

page.heading("Trade-off", "What would it cost to miss fewer units?")
shown = state.require_shown("The trade-off is drawn around a plan. Make one first.")
curve, steadiness = st.tabs(["Cost against shortage", "Cost against its swings (λ)"])
with curve:
    curve_view(shown)
with steadiness:
    lambda_view(shown)
