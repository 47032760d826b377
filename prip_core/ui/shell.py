"""What surrounds every page: sign-in, navigation and the shared look."""

from pathlib import Path

import streamlit as st

from . import page, state
from .access import door

_STYLE = Path(__file__).with_name("style.css")
_THEME_WATCH = Path(__file__).with_name("theme.js").read_text(encoding="utf-8")
_LOGO = Path(__file__).with_name("logo.svg")


def show() -> None:
    st.set_page_config(page_icon=_LOGO, layout="wide")
    st.html(_STYLE)
    st.logo(_LOGO)
    admitted = door.is_admitted()
    pages = [
        *(page.named(name) for name in page.PAGES),
        *door.sign_out_pages(),
    ]
    current = st.navigation(pages, position="top" if admitted else "hidden")
    st.set_page_config(page_title=f"{current.title} · PRIP")
    if not admitted:
        door.ask_to_sign_in()
        return
    _redraw_with_the_theme()
    page.begin()
    with page.errors():
        state.follow_address()
        current.run()


def _redraw_with_the_theme() -> None:
    watch = st.components.v2.component("prip_theme", js=_THEME_WATCH)
    watch(key="prip-theme", data={"theme": "dark" if page.is_dark() else "light"}, on_theme_change=lambda: None)
