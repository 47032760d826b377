"""The edits that are wanted most, in dialogs that any page can offer."""

from collections.abc import Callable
from typing import Literal

import streamlit as st

from .. import page
from . import figures, hospitals, upload


def quick_edit() -> None:
    """Buttons that open the dialogs. They fit a sidebar or a row."""
    pressed = st.button("Upload hospitals", icon=":material/upload:", width="stretch", key="data-quick-upload")
    row = st.container(horizontal=True, gap="xxsmall", key="data-quick")
    page.dialog("Upload hospitals", pressed, upload.panel, width="large")
    with row:
        _offer("Hospitals", hospitals.table, "large")
        _offer("Costs", lambda: figures.group(figures.COSTS, across=2))
        _offer("Vans", lambda: figures.group(figures.VANS, across=2))
        _offer("Shelf life", lambda: figures.group(figures.HORIZON, across=2))


def _offer(title: str, draw: Callable[[], None], width: Literal["medium", "large"] = "medium") -> None:
    def editor() -> None:
        draw()
        if st.button("Done", type="primary"):
            st.rerun()

    page.dialog(title, st.button(title, width="stretch", key=f"data-quick-{title}"), editor, width=width)
