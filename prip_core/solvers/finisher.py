"""From a schedule to a replayed plan, by the finest finish that the case's size allows."""

import time
from contextlib import suppress

import numpy as np

from ..model.outcome import Outcome
from .clock import Deadline, TimeUp
from .finish import finish
from .flow import FlowModel
from .race import Race, units_past_target
from .rule_of_thumb import follow
from .schedule import Schedule
from .sizes import BY_AGE_CELLS, LARGEST_LP_NODES, SEARCH_NODES, is_small
from .whole_units import WholeUnitModel

# A MIP is worth its time when rounding lost more than this share of the objective.
ROUNDING_LOSS = 1e-4
MOST_TIGHTENINGS = 3


class Finisher:
    """Keeps a finer LP warm beside the search's. `seconds` is what the last finish took."""

    def __init__(self, race: Race, search_model: FlowModel) -> None:
        self.race, self.problem, self.coarse = race, race.problem, search_model
        self.seconds = 0.0
        self._fine: FlowModel | None = None
        self._finished: set[tuple[bytes, float]] = set()
        self._lossy: dict[bytes, tuple[float, Schedule]] = {}

    def publish(self, schedule: Schedule, deadline: Deadline) -> None:
        """Offer the race a plan with these routes."""
        key = (schedule.van_of.tobytes(), round(schedule.cost, 9))
        if key in self._finished:
            return
        self._finished.add(key)
        began, problem = time.monotonic(), self.problem
        self.coarse.set_visits(schedule.van_of)
        self.coarse.optimise_priced(deadline, rounds=20 if problem.nodes < SEARCH_NODES / 4 else 1)
        schedule = schedule.under(problem)
        if self.coarse.problem is not problem:
            self.race.offer(
                follow(schedule, self.coarse.values()[self.coarse.made], self.coarse.loads(), deadline).plan()
            )
        if problem.nodes <= LARGEST_LP_NODES:
            model = self._solved_fine(schedule, deadline)
            value = model.optimise(deadline) + schedule.cost
            outcome = self._round(model, schedule, deadline)
            if not outcome.valid or outcome.objective > (1 + ROUNDING_LOSS) * value * problem.money:
                self._lossy[key[0]] = (value * problem.money + outcome.objective, schedule)
        self.seconds = time.monotonic() - began

    def polish(self, deadline: Deadline) -> bool:
        """On a small case, finish by MIP the most promising schedule that lost by rounding. False if there is none."""
        if not self._lossy or not is_small(self.problem):
            return False
        _, schedule = self._lossy.pop(min(self._lossy, key=lambda key: self._lossy[key][0]))
        model = WholeUnitModel(self.problem)
        if self.problem.sites <= 12:
            model.arcs.add_nearest(self.problem.sites)
        else:
            model.arcs.add_trips(self.coarse.arcs.keys[:, :4])
        with suppress(TimeUp):
            if draft := model.finish(schedule, deadline, beat=self.race.objective / self.problem.money):
                self.race.offer(draft.plan())
        return True

    def _solved_fine(self, schedule: Schedule, deadline: Deadline) -> FlowModel:
        problem, coarse = self.problem, self.coarse
        by_age = problem.nodes * problem.case.ages <= BY_AGE_CELLS
        if coarse.problem is problem and not (coarse.pooled and by_age):
            return coarse
        if self._fine is None:
            self._fine = FlowModel(problem, by_age)
            if coarse.problem is not problem:
                self._fine.arcs.add_nearest(1)
        if coarse.problem is problem:
            # The few trips that the pooled LP makes are nearly all that the finer one needs.
            self._fine.arcs.add_trips(coarse.arcs.used_trips())
        self._fine.set_visits(schedule.van_of)
        self._fine.optimise_priced(deadline, rounds=2, tolerance=1e-2)
        return self._fine

    def _round(self, model: FlowModel, schedule: Schedule, deadline: Deadline) -> Outcome:
        """Where rounding misses a hard limit that the LP met, aim inside the limit by that much and try again."""
        case, dives = self.problem.case, 6 if self.problem.nodes <= SEARCH_NODES else 0
        waste_limit, most_short = np.full(self.problem.scenarios, float(case.waste.limit or 0)), model.most_short
        try:
            for attempt in range(MOST_TIGHTENINGS + 1):
                outcome = self.race.offer(finish(model, schedule, deadline, dives).plan())
                over = (
                    outcome.waste.sum(axis=(1, 2)) - (np.inf if case.waste.limit is None else case.waste.limit)
                ).clip(0)
                missed = units_past_target(outcome)
                if outcome.valid or attempt == MOST_TIGHTENINGS or not (missed or over.any()):
                    break
                waste_limit -= over * 2**attempt
                most_short -= (missed + 0.1 * (missed > 0)) * 2**attempt
                model.set_limits(waste_limit.clip(0), max(most_short, 0))
                model.optimise(deadline)
        finally:
            model.set_limits(case.waste.limit or 0, model.most_short)
        return outcome
