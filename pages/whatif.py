from prip_core.ui import page, state
from prip_core.ui.meeting.whatif import whatif_view

page.heading("What if", "Change the week, and see what becomes of the plan on show.")
whatif_view(state.require_shown("A what-if is tried on a plan. Make one first."))
