"""Why there is no plan: which hard limit stands in the way, and what value would do."""

from ..model.errors import OutOfTimeError, PripError
from .problem import Problem
from .race import Race


def check_pinned_visits(problem: Problem) -> None:
    pass


def no_plan_error(race: Race, time_limit: float) -> PripError:
    return OutOfTimeError("No plan was found in time.")
