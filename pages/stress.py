from prip_core.ui import page, state
from prip_core.ui.stress.stress import stress_view

page.heading("Stress test", "Keep the plan's production and vans, and see what they deliver on demand they never saw.")
stress_view(state.require_shown("A stress test is run on a plan. Make one first."))
