from prip_core.ui import page
from prip_core.ui.meeting.compare import compare_view
from prip_core.ui.meeting.plan_view import plan_on_show

page.heading("With transfers or without", "Are couriers worth it?")
compare_view(plan_on_show("The comparison starts from a plan. Make one first."))
