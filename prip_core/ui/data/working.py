"""Changes to the working case: undo, marks on assumed figures, and tables that are edited in place."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar, cast

import pandas as pd
import streamlit as st

from ...model.case import Case
from ...model.errors import PripError
from ...reports import text
from .. import page, state
from .messages import show_failure

_Value = TypeVar("_Value")
_UNDO_STEPS = 20
ASSUMED = ":orange-badge[assumed]"
NAME_COLUMN = st.column_config.TextColumn(width=250, pinned=True)


def change(new: Case, *, fresh: bool = False) -> None:
    if new != state.case() or fresh:
        st.session_state["data-undo"] = [*_undo_steps(), (state.case(), new, fresh)][-_UNDO_STEPS:]
        state.set_case(new, fresh)


def can_undo() -> bool:
    return bool(_undo_steps())


def undo() -> None:
    if steps := _undo_steps():
        before, _, fresh = steps.pop()
        state.set_case(before, fresh)


def _undo_steps() -> list[tuple[Case, Case, bool]]:
    """The steps that led to the working case. There are none once another page has replaced it."""
    steps = st.session_state.get("data-undo", [])
    return steps if steps and steps[-1][1] == state.case() else []


def remembered(slot: str, inputs: tuple[Any, ...], work: Callable[[], _Value]) -> _Value:
    """The result of `work`, done again only when its inputs change. It stays with this visitor."""
    kept = st.session_state.get(f"data-kept-{slot}")
    if kept is None or kept[0] != inputs:
        kept = st.session_state[f"data-kept-{slot}"] = inputs, work()
    return cast(_Value, kept[1])


def day_header(case: Case, day: int) -> str:
    return text.day_label(case, day).rpartition(", ")[2]


def title(words: str, *paths: str) -> None:
    """A small heading, with how the figures under it were assumed, if they were."""
    notes = [state.case().assumptions[path] for path in paths if path in state.case().assumptions]
    st.markdown(f"**{words}** {ASSUMED if notes else ''}", help=text.markdown(" ".join(notes)) or None)


@dataclass
class _Table:
    """An editor holds its changes against the table that it opened with, so that one is kept."""

    opened_on: Case
    made: Case
    version: int


def edit_table(
    name: str, table_of: Callable[[Case], pd.DataFrame], apply: Callable[[Case, pd.DataFrame], Case], **settings: Any
) -> None:
    """A table whose edits reach the working case as soon as they make a valid one."""
    slot, case = f"data-table-{name}", state.case()
    table: _Table | None = st.session_state.get(slot)
    if table is None or table.made != case or f"{slot}-{table.version}" not in st.session_state:
        table = st.session_state[slot] = _Table(case, case, table.version + 1 if table else 0)
    opened = table_of(table.opened_on)
    edited = st.data_editor(opened, key=f"{slot}-{table.version}", hide_index=True, placeholder="", **settings)
    try:
        new = table.opened_on if edited.equals(opened) else apply(table.opened_on, edited)
    except PripError as error:
        show_failure(error)
        st.caption("The table's last change isn't in the case yet.")
        return
    if new != case:
        change(new)
        table.made = new
        if records(table_of(new)) != records(edited):
            # Other cells followed from the edit, so the table opens again.
            table.opened_on, table.version = new, table.version + 1
        _redraw()


def records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    """Rows of plain values, with None for an empty cell."""
    return table.astype(object).where(table.notna(), None).to_dict("records")


def _redraw() -> None:
    """Show the change everywhere, without closing a dialog that it was made in."""
    try:
        st.rerun(scope="fragment")
    except st.errors.StreamlitAPIException:
        page.redraw()
