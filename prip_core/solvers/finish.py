"""The finish: from the flow LP's fractions to whole units that obey oldest-first.

Day by day: make the day's decisions whole, live through it, pin the evening's stock in the LP, and solve again so
that the later days make up for the rounding. Out of time, it goes on from the last solution, so it always ends.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from .clock import Deadline, TimeUp
from .draft import Draft
from .flow import FlowModel
from .linear import ABSENT, NoSolution
from .problem import Flags, Floats, Ints
from .schedule import Schedule
from .shelves import Shelves

_WHOLE = 1e-5


def finish(model: FlowModel, schedule: Schedule, deadline: Deadline, dives: int = 6) -> Draft:
    """`model` has just been solved for the visits of `schedule`. `dives` is the re-solves to spend on one rounding."""
    with _restored(model):
        return _Finish(model, schedule, deadline, dives).run()


@contextmanager
def _restored(model: FlowModel) -> Iterator[None]:
    lower, upper, basis = model.lower.copy(), model.upper.copy(), model.highs.getBasis()
    try:
        yield
    finally:
        size = len(lower)
        changed = np.flatnonzero((model.lower[:size] != lower) | (model.upper[:size] != upper))
        model.set_bounds(changed, lower[changed], upper[changed])
        added = np.arange(size, len(model.lower))
        model.set_bounds(added, 0, np.inf)
        model.set_row_bounds(model.expiry_rows, -np.inf, model.in_date)
        if not len(added) and basis.valid:
            model.highs.setBasis(basis)


class _Finish:
    def __init__(self, model: FlowModel, schedule: Schedule, deadline: Deadline, dives: int) -> None:
        self.model, self.deadline, self.dives = model, deadline, dives
        self.shelves = Shelves(schedule)
        self.solution = model.values()
        self.stale = False
        self.arrived = np.zeros(model.shape)

    def run(self) -> Draft:
        model, shelves = self.model, self.shelves
        deliveries, arcs = model.open_deliveries(), model.arcs
        for day in range(model.problem.days):
            self._refresh()
            self._hold_nothing_back()
            self._dive(np.append(deliveries[day], model.made[day]), None)
            self._pin(model.made[day : day + 1], shelves.produce(self.solution[model.made[day]]))
            self._pin(deliveries[day], shelves.deliver(self.solution[deliveries[day]], self._outflow()))

            self._refresh()
            today = arcs.keys[:, 1] == day
            self._dive(arcs.columns[today], arcs.keys[today, 0])
            shelves.transfer(arcs.keys[today], self.solution[arcs.columns[today]], model.layers)
            self._pin_evening(day, *shelves.close_day())
            if model.pooled:
                self._pin_ages(day, today)
        return shelves.draft

    def _outflow(self) -> Floats:
        """What each shelf gives up, to patients and to couriers, by [scenario, day, site]."""
        model = self.model
        outflow = model.problem.demand - self.solution[model.short]
        np.add.at(outflow, tuple(model.arcs.keys[:, :3].T), self.solution[model.arcs.columns])
        return outflow

    def _pin_evening(self, day: int, short: Ints, evening: Ints) -> None:
        model = self.model
        self._pin(model.short[:, day], short)
        kept = evening
        if model.problem.case.shelf_life:
            self._pin(model.wasted[:, day], evening[:, :, -1])
            kept = evening[:, :, :-1]
        if model.layers == 1:
            in_reserve = np.minimum(kept.sum(axis=2), model.reserved)
            self._pin(model.kept_in_reserve[:, day], in_reserve)
            kept = (kept.sum(axis=2) - in_reserve)[:, :, None]
        self._pin(model.kept[:, day], kept)

    def _pin_ages(self, day: int, today: Flags) -> None:
        """Tell the pooled LP when the units now on each shelf really expire, in place of its guess by arrival."""
        model, draft, life = self.model, self.shelves.draft, self.model.problem.case.ages
        keys = model.arcs.keys[today]
        moved = np.array([np.sum(draft.moves.get(key, 0)) for key in map(tuple, keys[:, :4].tolist())], dtype=float)
        self._pin(model.arcs.columns[today], moved)
        self.arrived[:, day] = draft.loads[day].sum(axis=1)
        self.arrived[:, day, 0] = draft.made[day]
        np.add.at(self.arrived[:, day], (keys[:, 0], keys[:, 3]), moved)
        for later in range(day + 1, min(day + life, model.problem.days)):
            in_date = self.shelves.stock[:, :, : life - (later - day)].sum(axis=2)
            counted = self.arrived[:, max(later - life + 2, 0) : day + 1].sum(axis=1)
            model.set_row_bounds(model.expiry_rows[:, later], -np.inf, in_date - counted)
        self.stale = True

    def _pin(self, columns: Ints, values: Ints | Floats | int) -> None:
        self.model.set_bounds(columns, values, values)
        self.stale |= bool(np.any((np.abs(self.solution[columns] - values) > _WHOLE) & (columns != ABSENT)))

    def _refresh(self) -> bool:
        if self.stale:
            self.stale = False
            try:
                self.model.optimise(self.deadline)
            except (TimeUp, NoSolution):
                return False
            self.solution = self.model.values()
        return True

    def _hold_nothing_back(self) -> None:
        """Reserves and priorities tempt the LP to keep units on a shelf that is short. Forbid it where it does."""
        model = self.model
        stock = np.concatenate([model.kept, model.kept_in_reserve[..., None]], axis=3)
        for _ in range(self.dives):
            both = (self.solution[model.short] > _WHOLE) & (self.solution[stock].sum(axis=3) > _WHOLE)
            columns = stock[both][stock[both] != ABSENT]
            if not len(columns) or not self._restrict(columns, 0, 0):
                return

    def _restrict(self, columns: Ints, lower: Floats | int, upper: Floats | int) -> bool:
        """Solve within these bounds, or undo them if that fails."""
        model = self.model
        before = model.lower[columns], model.upper[columns]
        model.set_bounds(columns, lower, upper)
        self.stale = True
        if not (solved := self._refresh()):
            model.set_bounds(columns, *before)
        return solved

    def _dive(self, columns: Ints, groups: Ints | None) -> None:
        """Round the nearest of the fractions (one in each group at a time) and let the LP move the others."""
        model = self.model
        for remaining in range(self.dives, 0, -1):
            values = self.solution[columns]
            off = np.abs(values - np.rint(values))
            fractional = np.flatnonzero(off > _WHOLE)
            if not len(fractional):
                return
            fractional = fractional[np.argsort(off[fractional], kind="stable")]
            if groups is None:
                chosen = fractional[: max(len(fractional) // (2 * remaining), 1)]
            else:
                chosen = fractional[np.unique(groups[fractional], return_index=True)[1]]
            picked, whole = columns[chosen], np.floor(values[chosen] + 0.5 + _WHOLE)
            up = whole > values[chosen]
            lower, upper = np.where(up, whole, model.lower[picked]), np.where(up, model.upper[picked], whole)
            if not self._restrict(picked, lower, upper):
                return
