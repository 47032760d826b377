"""The stored result of a meeting's job (`prip-study/1`): plans by name, and notes by name."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from ..model.case import Case
from ..model.errors import StorageError
from ..model.files import case_json, parse_case, parse_plan
from ..model.outcome import Outcome
from ..model.replay import replay_valid

FORMAT = "prip-study/1"
_SOURCE = "a saved study"


def stored(plans: Mapping[Any, Outcome | None], notes: Mapping[Any, Any] | None = None) -> dict[str, Any]:
    # Each plan is kept as text, so that a redraw passes over those that it has already replayed.
    texts = {str(name): outcome.plan.model_dump_json() for name, outcome in plans.items() if outcome}
    return {"format": FORMAT, "plans": texts, "notes": dict(notes or {})}


def stored_points(points: Sequence[Outcome]) -> dict[str, Any]:
    return stored(dict(enumerate(points)))


def opened(case: Case, result: dict[str, Any]) -> tuple[dict[Any, Outcome], dict[Any, Any]]:
    """The replayed plans and the notes of a stored result. A note named `case` replaces the job's case."""
    if result.get("format") != FORMAT:
        raise StorageError("A saved study is from a newer release of PRIP. Upgrade PRIP, or run the study again.")
    content = result["notes"].get("case", "").encode() or case_json(case)
    return {name: _replayed(content, plan) for name, plan in result["plans"].items()}, result["notes"]


@lru_cache(maxsize=96)
def _replayed(case: bytes, plan: str) -> Outcome:
    return replay_valid(_parsed(case), parse_plan(plan.encode(), _SOURCE), _SOURCE)


@lru_cache(maxsize=8)
def _parsed(case: bytes) -> Case:
    return parse_case(case, _SOURCE)
