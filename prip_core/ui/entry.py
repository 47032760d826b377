"""The script that Streamlit runs for each redraw.

It has no `pages` folder beside it: if it had, a fresh server would run a deep link's page alone, past sign-in.
"""

from prip_core.ui import shell

shell.show()
