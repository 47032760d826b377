"""What the meeting's views share: starting a study, charts whose points open plans, and tables."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from ...model.outcome import Outcome
from ...reports.text import markdown
from ...runs import meeting_studies
from ...runs.meeting_studies import Kind, Study
from ...runs.records import Run
from .. import page, progress, state


def is_at_work(study: Study[Any]) -> bool:
    return bool(study.job and study.job.active)


def start_button(kind: Kind, study: Study[Any], run: Run, label: str, again: str) -> None:
    if is_at_work(study):
        return
    due = not (study.result and study.fits)
    seconds = meeting_studies.seconds_for(kind, run.case)
    pressed = st.button(
        label if due else again,
        key=f"start-{kind}",
        type="secondary" if due else "tertiary",
        icon=":material/play_arrow:" if due else ":material/refresh:",
        help=f"Takes about {seconds} seconds." if due else "Searches for longer than the first time.",
    )
    if pressed:
        meeting_studies.start(state.store(), kind, run)
        st.rerun()


def follow(study: Study[Any], doing: str) -> None:
    """Show the progress of a study, and say so if the result on show is for other settings."""
    with st.container():
        if study.job:
            progress.watch(study.job.id, doing)
        if not study.fits:
            st.caption(":material/history: Out of date: made under other settings than the plan on show.")


def put_on_map(run: Run, outcome: Outcome, label: str) -> None:
    """Save one of a study's plans as a run, and show it."""
    name = f"{label} · {run.case.name}" if run.case.name else label
    run_id = meeting_studies.run_of(state.store(), run.case, outcome, name)
    # Opening a run takes over its case, which would lose edits that aren't planned yet.
    (state.open_run if state.case() == run.case else state.follow_run)(run_id)


def plans_chart(
    figure: go.Figure, name: str, run: Run, points: Sequence[Outcome], label: Callable[[Outcome], str]
) -> None:
    """A chart on which a click puts that point's plan on the map."""
    key = f"{name}-chart-{run.id}"  # a new key clears the selection, so the same point can be clicked again

    def open_clicked() -> None:
        for clicked in st.session_state[key]["selection"]["points"][:1]:
            if (index := _index_of(clicked)) is not None and index < len(points):
                put_on_map(run, points[index], label(points[index]))

    page.chart(figure, key, on_select=open_clicked, selection_mode="points")


def plans_table(
    table: pd.DataFrame, name: str, run: Run, points: Sequence[Outcome], label: Callable[[Outcome], str]
) -> None:
    """A table on which picking a row puts its plan on the map."""
    key = f"{name}-table-{run.id}"

    def open_picked() -> None:
        for row in st.session_state[key]["selection"]["rows"]:
            put_on_map(run, points[row], label(points[row]))

    st.dataframe(table, key=key, hide_index=True, height="content", on_select=open_picked, selection_mode="single-row")


def figures_table(table: pd.DataFrame) -> None:
    st.table(table.map(markdown).rename(columns=markdown), border="horizontal", hide_index=True)


def notes(sentences: Sequence[str]) -> None:
    for sentence in sentences:
        st.caption(markdown(sentence))


def _index_of(clicked: dict[str, Any]) -> int | None:
    data = clicked.get("customdata")
    return None if not data else int(data["0"] if isinstance(data, dict) else data[0])
