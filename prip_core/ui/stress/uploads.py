"""The Today page's uploads: a usage export and a stock count, each shown for a look before it is taken in."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from typing import Any, TypeVar

import streamlit as st

from ...intake import history, stock
from ...intake.cells import LeftOut, Question, some
from ...intake.tables import Table, parse_table
from ...model.case import Case
from ...model.errors import InputError
from ...reports.text import markdown
from ...studies.today import Facts, with_history
from .. import page
from ..meeting.parts import notes
from .entries import Entries

_Read = TypeVar("_Read")


@st.dialog("Upload what was used", width="medium")
def use_dialog(case: Case, entries: Entries) -> None:
    about = "A table of date, hospital and units, or with a column for each hospital. Today's rows are today's orders."
    today = _todays_date(case, entries)
    with page.errors():
        if found := _read(about, history.HEADER_ROLES, lambda table, **how: history.read_history(table, case, **how)):
            if not found.use:
                raise InputError("The table names no hospital. Add a column that says whose use each row is.")
            _report(found.summary, found.notes, found.left_out)
            _offer(entries, with_history(entries.facts, found.use, today))


@st.dialog("Upload this morning's count", width="medium")
def count_dialog(case: Case, entries: Entries) -> None:
    about = "A table of hospital, expiry date and units. The center can have rows too."
    today = _todays_date(case, entries)
    with page.errors():
        if found := _read(
            about, stock.HEADER_ROLES, lambda table, **how: stock.read_stock(table, case, on=today, **how)
        ):
            _report(found.summary, found.notes, found.left_out)
            counted = {**entries.facts.counted, **found.units}
            if absent := [site for site in case.sites if site.id not in found.units]:
                question = markdown(f"The count has no row for {some(site.label for site in absent)}.")
                if st.radio(question, ["They weren't counted", "Their shelves are empty"]) != "They weren't counted":
                    counted |= {site.id: [0] * case.ages for site in absent}
            _offer(entries, replace(entries.facts, counted=counted))


def _todays_date(case: Case, entries: Entries) -> date:
    usual = case.date_of(entries.facts.day) or date.today()
    about = "The file's dates are counted from this day."
    return st.date_input("Today's date", usual, date(1900, 1, 1), date(9999, 1, 1), help=about, width=200)


def _read(about: str, roles: tuple[str, ...], reader: Callable[..., _Read]) -> _Read | None:
    """Read the uploaded file, asking what it leaves open. None until there is a file and every answer."""
    file = st.file_uploader(about)
    answers: dict[str, Any] = {}
    while file:
        try:
            table: Table = parse_table(file.getvalue(), file.name, sheet=answers.get("sheet"), roles=roles)
            columns = {role: header for role, header in answers.items() if role not in ("sheet", "date_order")}
            return reader(table, date_order=answers.get("date_order"), columns=columns)
        except Question as question:
            if question.about in answers:
                raise
            answers[question.about] = st.selectbox(markdown(question.faults[0]), question.choices, index=None)
            if answers[question.about] is None:
                break
    return None


def _report(summary: str, remarks: list[str], left_out: list[LeftOut]) -> None:
    st.markdown(markdown(f"Read {summary}"))
    notes(remarks)
    if left_out:
        st.warning(f"Left out: {len(left_out):,} of the rows.", icon=":material/warning:")
        st.dataframe({"Why": [str(row) for row in left_out]}, hide_index=True, height=min(38 + 35 * len(left_out), 180))


def _offer(entries: Entries, facts: Facts) -> None:
    if st.button("Use these figures", type="primary"):
        entries.start_over(facts)
        st.rerun()
