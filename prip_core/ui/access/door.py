"""Sign-in as the pages see it."""

import html

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from ...reports.text import markdown
from .gate import base_path
from .policy import policy


def is_admitted() -> bool:
    rule = policy()
    if rule.kind == "oidc":
        admitted = bool(st.user.get("is_logged_in")) and rule.allows(st.user)
        if admitted:
            rule.vouch_for(st.context.cookies)
        return admitted
    return rule.kind == "open" or rule.has_pass(st.context.cookies)


def ask_to_sign_in() -> None:
    with st.container(horizontal_alignment="center"), st.container(width=380):
        st.space("large")
        st.title("PRIP", anchor=False)
        if policy().kind != "oidc":
            # A plain link loads the page anew, which brings up the password form.
            st.html(f'You are signed out. <a href="{html.escape(base_path())}">Sign in again</a>')
        elif st.user.get("is_logged_in"):
            who = markdown(str(st.user.get("email") or "This account"))
            st.error(f"{who} is not a verified address on this server's list. Ask whoever runs it to add you.")
            st.button("Sign out", on_click=st.logout)
        else:
            st.write("Sign in to plan production, routes and transfers.")
            st.button("Sign in", type="primary", on_click=st.login, width="stretch")


def sign_out_pages() -> list[StreamlitPage]:
    if policy().kind == "open":
        return []
    return [st.Page(_sign_out, title="Sign out", icon=":material/logout:", url_path="sign-out")]


def _sign_out() -> None:
    rule = policy()
    rule.withdraw(st.context.cookies)
    if rule.kind == "oidc":
        st.logout()
    else:
        st.rerun()
