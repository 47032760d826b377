"""The edits that are wanted most, in dialogs that any page can offer."""

from collections.abc import Callable

import streamlit as st

from . import figures, hospitals, upload


def quick_edit() -> None:
    """Buttons that open the dialogs. They fit a sidebar or a row."""
    if st.button("Upload hospitals", icon=":material/upload:", width="stretch", key="data-quick-upload"):
        st.dialog("Upload hospitals", width="large")(upload.panel)()
    row = st.container(horizontal=True, gap="xxsmall", key="data-quick")
    editors: dict[str, Callable[[], None]] = {
        "Hospitals": lambda: hospitals.table(height=380),
        "Costs": lambda: figures.group(figures.COSTS, across=2),
        "Vans": lambda: figures.group(figures.VANS, across=2),
        "Shelf life": lambda: figures.group(figures.HORIZON, across=2),
    }
    for title, draw in editors.items():
        if row.button(title, width="stretch", key=f"data-quick-{title}"):
            st.dialog(title, width="large" if title == "Hospitals" else "medium", on_dismiss="rerun")(_editor)(draw)


def _editor(draw: Callable[[], None]) -> None:
    draw()
    if st.button("Done", type="primary"):
        st.rerun()
