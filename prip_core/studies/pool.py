"""The plans that a study has found. Each is on offer under every setting, so no answer is worse than a neighbour's."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

from ..model.case import Case, TransferMode
from ..model.errors import OutOfTimeError
from ..model.outcome import Outcome
from ..model.plan import Options, Plan
from ..model.replay import OBJECTIVE_TOLERANCE, SHARE_TOLERANCE, replay, replay_valid

MODES: tuple[TransferMode, ...] = ("none", "center", "all")  # strictest first
_SHORTEST_SOLVE = 0.2


@dataclass(frozen=True)
class Effort:
    """What a whole study may spend."""

    time_limit: float
    seed: int = 0
    should_stop: Callable[[], bool] = lambda: False


class PlanPool:
    """Plans for one case, and the study's clock. A `setting` is laid over the options of `start`, if there is one."""

    def __init__(self, case: Case, effort: Effort, start: Plan | None = None, options: Options | None = None) -> None:
        self._case, self._effort = case, effort
        self._deadline = time.monotonic() + effort.time_limit
        self._options = (start.options if start else Options()).merged(options or Options())
        self._bounds: list[tuple[Case, float]] = []
        self.found: list[Outcome] = []
        self.case_under = cache(self._case_under)
        self._rank = cache(self._rank)  # type: ignore[method-assign]
        self._restated = cache(self._restated)  # type: ignore[method-assign]
        if start:
            self._add(start)

    @property
    def spent(self) -> bool:
        return self._effort.should_stop() or self._seconds_left() < _SHORTEST_SOLVE

    def solve(self, setting: Options, share: float) -> bool:
        """Solve under `setting` in `share` of the time left, from the closest plan so far. False if time ran out."""
        if self.spent and self.found:
            return False
        start = self.best(setting) or (self.found[-1] if self.found else None)
        try:
            self._solve(setting, start, share)
        except OutOfTimeError:
            if self.found:
                return False
            if self.spent:
                raise
            # Everything else starts from the first plan, so it may have all the time that there is.
            self._solve(setting, None, 1)
        return True

    def best(self, setting: Options) -> Outcome | None:
        """The best plan found that is valid under `setting`, with that setting's options, objective and bound."""
        case = self.case_under(setting)
        least_share = (case.risk.service_target or 0) - SHARE_TOLERANCE
        fit = [index for index, outcome in enumerate(self.found) if outcome.share_met >= least_share]
        for index in sorted(fit, key=lambda index: self._rank(index, setting)):
            if (outcome := self._restated(index, setting)).valid:
                bound = self._bound(case, outcome.plan.objective or 0.0)
                return replace(outcome, plan=outcome.plan.model_copy(update={"lower_bound": bound}))
        return None

    def _seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    def _case_under(self, setting: Options) -> Case:
        return self._options.merged(setting).apply(self._case)

    def _solve(self, setting: Options, start: Outcome | None, share: float) -> None:
        from ..solvers import solve  # reading a study back needs no solver

        plan = solve(
            self._case,
            time_limit=max(share * self._seconds_left(), _SHORTEST_SOLVE),
            seed=self._effort.seed,
            options=self._options.merged(setting),
            start=start.plan if start else None,
            should_stop=self._effort.should_stop,
        )
        self._add(plan)

    def _add(self, plan: Plan) -> None:
        outcome = replay_valid(self._case, plan)
        self.found.append(outcome)
        if plan.lower_bound is not None:
            self._bounds.append((outcome.case, plan.lower_bound))

    def _rank(self, index: int, setting: Options) -> tuple[float, float, float]:
        priced = replace(self.found[index], case=self.case_under(setting))
        # Rounded, so that noise in the last digits can't break a tie one way here and the other way there.
        return float(f"{priced.objective:.12g}"), round(priced.weighted_shortage, 9), priced.cost

    def _restated(self, index: int, setting: Options) -> Outcome:
        found = self.found[index]
        objective = replace(found, case=self.case_under(setting)).objective
        claims = {"options": self._options.merged(setting), "objective": objective, "lower_bound": None}
        return replay(self._case, found.plan.model_copy(update=claims))

    def _bound(self, case: Case, objective: float) -> float:
        bounds = [bound * _share_that_holds(proven_for, case) for proven_for, bound in self._bounds]
        ceiling = objective * (1 + OBJECTIVE_TOLERANCE)
        return min(max([case.constant, *(bound for bound in bounds if bound <= ceiling)]), objective)


def _share_that_holds(proven_for: Case, case: Case) -> float:
    """How much of a lower bound proven under one setting holds under another.

    The optimum never falls as ω, λ or the target rises or as couriers are restricted. It is concave in ω and λ
    and not negative at 0, so when either falls the optimum falls by no more than the same ratio.
    """
    proven, risk = proven_for.risk, case.risk
    freer = MODES.index(case.transfers.mode) > MODES.index(proven_for.transfers.mode)
    if freer or (risk.service_target or 0) < (proven.service_target or 0):
        return 0.0
    if proven.omega is None and risk.omega is not None:
        return 0.0
    weights = [(risk.lambda_, proven.lambda_)]
    if risk.omega is not None and proven.omega is not None:
        weights.append((risk.omega, proven.omega))
    return min(now / then if now < then else 1.0 for now, then in weights)
