"""Simulated annealing over visits, with the flow LP as the judge of every move that survives two cheap screens."""

import itertools
import math
import random
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from .clock import Deadline, TimeUp
from .flow import CLOSED, FlowModel
from .moves import Moves
from .routing import route_day
from .schedule import Schedule

# How often a move is tried again although it last proved too dear.
RETRY_CHANCE = 0.1
STATS: Counter = Counter()


@dataclass(frozen=True)
class Candidate:
    """A schedule, with the flow LP's value for its visits."""

    schedule: Schedule
    flow_cost: float

    @property
    def cost(self) -> float:
        return self.schedule.cost + self.flow_cost


class Annealer:
    def __init__(self, model: FlowModel, rng: random.Random) -> None:
        self.model, self.problem, self.rng = model, model.problem, rng
        self.moves = Moves(self.problem, rng)
        self._move_list = list(self.moves.weights)
        self._cumulative = list(itertools.accumulate(self.moves.weights.values()))
        self._last_change: dict[bytes, float] = {}
        self._known: dict[int, float] = {}
        self.judged = 0
        # Every schedule taken up in the last run, by its visits.
        self.met: dict[int, Candidate] = {}

    def judge(self, schedule: Schedule, deadline: Deadline) -> Candidate:
        """Price a schedule, with any courier arcs that it lacks, and make it the current one."""
        self.model.set_visits(schedule.van_of)
        arcs = len(self.model.arcs.columns)
        self._adopt(Candidate(schedule, self.model.optimise_priced(deadline, rounds=2, tolerance=1e-2)))
        if len(self.model.arcs.columns) > arcs:
            self._known.clear()
        return self.current

    def run(
        self, start: Schedule, seconds: float, deadline: Deadline, heat: tuple[float, float], stages: int = 3
    ) -> Candidate:
        """The best schedule met in `seconds`. `heat` falls from and to a share of the route cost of one visit."""
        self._last_change.clear()
        self.met.clear()
        best = self.judge(start, deadline)
        problem, end = self.problem, deadline.within(seconds)
        span = end.left
        per_visit = start.cost / start.visits.sum() if start.cost > 0 else problem.km_cost * problem.km.mean()
        with suppress(TimeUp):
            for stage in range(stages):
                until = end.share(1 / (stages - stage))
                while not until.passed:
                    temperature = per_visit * heat[1] * (heat[0] / heat[1]) ** (end.left / span)
                    self._step(-temperature * math.log(1 - self.rng.random()), deadline)
                    if self.current.cost < best.cost - 1e-9:
                        best = self.current
                if stage < stages - 1:
                    self.judge(self.rerouted(self.current.schedule, deadline), deadline)
                    best = min(best, self.current, key=lambda candidate: candidate.cost)
        return best

    def rerouted(self, schedule: Schedule, deadline: Deadline, iterations: int = 15) -> Schedule:
        """The same visits with each day routed again by PyVRP, for the current loads."""
        problem, loads = self.problem, self.moves.loads
        for day, routes in enumerate(schedule.routes):
            if len(stops := schedule.stops(day)) > 5 and not deadline.passed:
                seed, better = self.rng.randrange(2**31), schedule.copy()
                better.set_day(day, route_day(problem, stops, loads[day], iterations, seed, routes, deadline))
                if better.cost < schedule.cost - 1e-9 and len(better.stops(day)) == len(stops):
                    schedule = better
        return schedule

    def _adopt(self, candidate: Candidate) -> None:
        self.current = self.met[hash(candidate.schedule.van_of.tobytes())] = candidate
        self.moves.loads = self.model.loads()
        self._gain = self.model.visit_gains() * self.problem.room[:, :, None]

    def _step(self, allowance: float, deadline: Deadline) -> None:
        current = self.current
        trial = current.schedule.copy()
        move = self.rng.choices(self._move_list, cum_weights=self._cumulative)[0]
        move(trial)
        STATS[move.__name__, "tried"] += 1
        day, site = np.nonzero(trial.van_of != current.schedule.van_of)
        if not len(day):
            return
        if len(day) > 3:
            trial.tidy(since=current.schedule)
        # The most that the flow may get dearer by.
        slack = allowance + current.schedule.cost - trial.cost
        before, after = current.schedule.van_of[day, site], trial.van_of[day, site]
        lost, won = self._gain[day, site, before] @ (before != CLOSED), self._gain[day, site, after] @ (after != CLOSED)
        if lost - won > slack:
            return
        signature, state = day.tobytes() + site.tobytes() + after.tobytes(), hash(trial.van_of.tobytes())
        if self._known.get(state, -math.inf) - current.flow_cost > slack:
            return
        if self._last_change.get(signature, -math.inf) > slack and self.rng.random() > RETRY_CHANCE:
            return
        if not trial.is_drivable():
            return

        self.model.set_visits(trial.van_of)
        cutoff = current.flow_cost + slack + abs(slack) + 2 * allowance + 1e-6
        flow_cost = self.model.optimise(deadline, cutoff)
        self.judged += 1
        STATS[move.__name__, "lp"] += 1
        self._known[state] = min(flow_cost, cutoff)
        self._last_change[signature] = min(flow_cost, cutoff) - current.flow_cost
        if flow_cost - current.flow_cost <= slack:
            STATS[move.__name__, "accepted"] += 1
            trial.tidy(since=current.schedule)
            STATS[move.__name__, "better"] += flow_cost + trial.cost < current.cost - 1e-6
            self._adopt(Candidate(trial, flow_cost))
