"""Sign-in as the pages see it."""

import html

import streamlit as st

from ...reports.text import markdown
from .gate import SIGN_OUT, base_path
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
            st.info("You are signed out. Reload the page to sign in again.")
        elif st.user.get("is_logged_in"):
            who = markdown(str(st.user.get("email") or "This account"))
            st.error(f"{who} is not a verified address on this server's list. Ask whoever runs it to add you.")
            st.button("Sign out", on_click=st.logout)
        else:
            st.write("Sign in to plan production, routes and transfers.")
            st.button("Sign in", type="primary", on_click=st.login, width="stretch")


def offer_sign_out() -> None:
    rule = policy()
    if rule.kind == "open":
        return
    with st.container(key="sign-out", width="content"):
        if rule.kind == "password":
            st.html(f'<a href="{html.escape(base_path() + SIGN_OUT)}">Sign out</a>')
        elif st.button("Sign out", type="tertiary"):
            rule.withdraw(st.context.cookies)
            st.logout()
