from prip_core.ui import page, state
from prip_core.ui.meeting.compare import compare_view

page.heading("With transfers or without", "Are couriers worth it?")
compare_view(state.require_shown("The comparison starts from a plan. Make one first."))
