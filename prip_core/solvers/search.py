"""Method `search`: slope scaling proposes schedules, annealing improves the best few, and the finish makes plans.

Two threads share a board of schedules. The first makes the early plans; the second proves the bound.
"""

import itertools
import os
import random
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ..model.plan import Plan
from .anneal import Annealer, Candidate
from .board import Board
from .bound import prove_bounds
from .clock import Deadline, TimeUp
from .draft import schedule_of
from .finisher import Finisher
from .obstacles import look_for_obstacles
from .problem import Flags
from .race import Race
from .rule_of_thumb import top_up
from .schedule import Schedule
from .sizes import is_small, is_tiny, search_model, seconds_a_move
from .slopes import scale_slopes
from .whole_units import WholeUnitModel


def K(name, default):
    return float(os.environ.get(name, default))


SURVEY_SHARE = K("SURVEY", 0.2)
BOUND_SHARE = 0.4
SLOPE_ROUNDS = 5
MOST_LINES = K("LINES", 8)
# A turn of annealing judges about this many moves for each possible visit.
TURN_MOVES = K("TURN", 2)
HEAT = (K("HOT", 0.3), K("COLD", 0.03))


def tasks(race: Race, start: Plan | None) -> list[Callable[[], None]]:
    board = Board()

    def plan_first() -> None:
        if race.best is None:
            race.offer_draft(top_up(race.problem, race.deadline, np.random.default_rng(race.seed % 2**32)))
        searcher = Searcher(race, board, 0)
        searcher.open(start)
        searcher.run(refines=True)

    def prove_first() -> None:
        look_for_obstacles(race, race.deadline.share(BOUND_SHARE), patience=2)
        with suppress(TimeUp):
            prove_bounds(race, race.deadline.share(BOUND_SHARE))
        if is_tiny(race.problem):
            _solve_outright(race)
        else:
            Searcher(race, board, 1).run(refines=False)

    return [plan_first, prove_first]


def _solve_outright(race: Race) -> None:
    problem = race.problem
    bound = WholeUnitModel(problem).solve_outright(race.deadline, np.inf, race.offer_draft)
    if bound == np.inf and race.best is None:
        race.give_up([], patience=0.5)
    race.prove(bound)


class Searcher:
    def __init__(self, race: Race, board: Board, number: int) -> None:
        self.race, self.board = race, board
        self.rng = np.random.default_rng([race.seed % 2**32, number])
        self.model = search_model(race.problem)
        self.annealer = Annealer(self.model, random.Random(int(self.rng.integers(2**31))))
        self.finisher = Finisher(race, self.model)
        self.van_days = np.asarray(race.problem.allowed.any(axis=1))
        self.seconds_a_move = seconds_a_move(self.model)
        self._kept_for_refining = 0.0

    @property
    def deadline(self) -> Deadline:
        """When to stop searching, to leave time for the last finish."""
        return self.race.deadline.less(self._kept_for_refining or 1.5 * self.finisher.quick_seconds + 0.03)

    def open(self, start: Plan | None) -> None:
        """A first real plan, from the given one's routes or from vans on every day."""
        deadline = self.race.deadline
        if start:
            schedule = schedule_of(self.model.problem, start)
            self.board.add(self.annealer.judge(schedule, deadline))
            self._publish_leader()
            self._construct(self.van_days, deadline.share(0.3), schedule)
        else:
            self.board.claim_days(self.van_days.tobytes())
            self._construct(self.van_days, deadline.share(0.3))
        self._publish_leader()

    def run(self, refines: bool) -> None:
        deadline, finisher = self.race.deadline, self.finisher
        # A missed hard limit is worth the finer finish at once, whatever it takes.
        if refines and self.race.best is None and finisher.fine_seconds < np.inf and self.board.leader:
            finisher.refine(self.board.leader.schedule, deadline)
        if refines and finisher.fine_seconds < (0.8 if finisher.condensed else 0.4) * deadline.left:
            self._kept_for_refining = finisher.fine_seconds
        with suppress(TimeUp):
            self._survey(self.deadline.share(SURVEY_SHARE))
            self._anneal()
        if self._kept_for_refining and self.board.leader:
            finisher.refine(self.board.leader.schedule, deadline)
            return
        self._publish_leader()
        while finisher.polish(deadline):
            pass

    def _publish_leader(self) -> None:
        if leader := self.board.leader:
            self.finisher.publish(leader.schedule, self.race.deadline)

    def _construct(self, days: Flags, until: Deadline, start: Schedule | None = None) -> None:
        """Add a line by slope scaling. It ends at `until` if it has a schedule by then."""
        found: list[tuple[float, int, Schedule]] = []
        rounds = scale_slopes(self.model, days, self.race.deadline, self.rng, start)
        for schedule, estimate in itertools.islice(rounds, SLOPE_ROUNDS):
            found.append((estimate, len(found), schedule))
            if until.passed:
                break
        self.board.add(self.annealer.judge(min(found)[2], self.race.deadline))

    def _survey(self, until: Deadline) -> None:
        """Try other choices of van days, near the leader's: whole days matter most, and annealing seldom moves them."""
        repeats = 0
        while (not until.passed and repeats < 50) or self.board.leader is None:
            leader = self.board.leader
            days = np.asarray(leader.schedule.visits.any(axis=1)) if leader else self.van_days
            if repeats:
                days = (days ^ (self.rng.random(len(days)) < (0.5 + repeats / 20) / len(days))) & self.van_days
            if self.board.claim_days(days.tobytes()) or repeats >= 50:
                self._construct(days, until)
                repeats = 0
            repeats += 1

    def _anneal(self) -> None:
        """Give turns to ever fewer of the best lines."""
        span, possible_visits = self.deadline.left, max(int(self.race.problem.allowed.sum()), 10)
        while (left := self.deadline.left) > 5 * self.seconds_a_move:
            seconds = min(TURN_MOVES * possible_visits * self.seconds_a_move * (3 - 2 * left / span), span / 3)
            lines = min(MOST_LINES, span / seconds) ** max(2 * left / span - 0.8, 0)
            line = self.board.take_turn(max(int(lines), 1))
            best = self.annealer.run(line.best.schedule, left if left < 1.5 * seconds else seconds, self.deadline, HEAT)
            self.board.update(line, best)
            self._publish_if_promising(best)

    def _publish_if_promising(self, candidate: Candidate) -> None:
        race = self.race
        if is_small(race.problem):
            # Whole units reorder schedules here, so each one that could beat the best plan is finished.
            until = race.deadline.share(0.1)
            self._publish_leader()
            for met in sorted(self.annealer.met.values(), key=lambda met: met.cost):
                if met.cost - self.finisher.overstated < race.objective / race.problem.money and not until.passed:
                    self.finisher.publish(met.schedule, race.deadline)
            if race.deadline.left < 0.85 * (race.deadline.at - race.started):
                self.finisher.polish(race.deadline.share(0.3))
        elif (
            candidate is self.board.leader
            and self.deadline.left > 8 * self.finisher.quick_seconds
            and not self._kept_for_refining
        ):
            self.finisher.publish(candidate.schedule, race.deadline)
