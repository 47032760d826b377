from prip_core.ui import page
from prip_core.ui.meeting.plan_view import plan_on_show
from prip_core.ui.meeting.whatif import whatif_view

page.heading("What if", "Change the week, and see what becomes of the plan on show.")
whatif_view(plan_on_show("A what-if is tried on a plan. Make one first."))
