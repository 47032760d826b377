from prip_core.ui import page, state
from prip_core.ui.stress.today import today_view

page.heading("Today", "Say what was really used and what is on the shelves, and get today's couriers and a new plan.")
today_view(state.require_shown("Today carries on from an earlier plan. Make one, or open a saved run."))
