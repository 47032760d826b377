"""The schedules that the search's threads work on, best first."""

import threading
from dataclasses import dataclass

from .anneal import Candidate


@dataclass
class Line:
    """One line of search: its best schedule, and the turns of annealing that it has had."""

    best: Candidate
    turns: int = 0


class Board:
    def __init__(self) -> None:
        self._lines: list[Line] = []
        self._days_tried: set[bytes] = set()
        self._lock = threading.Lock()

    @property
    def leader(self) -> Candidate | None:
        with self._lock:
            return self._lines[0].best if self._lines else None

    def claim_days(self, days: bytes) -> bool:
        """Whether this choice of van days is still to be tried; from now on it isn't."""
        with self._lock:
            new = days not in self._days_tried
            self._days_tried.add(days)
            return new

    def add(self, candidate: Candidate) -> None:
        with self._lock:
            self._lines.append(Line(candidate))
            self._rank()

    def take_turn(self, among: int) -> Line:
        """The line that has had the fewest turns among the best few."""
        with self._lock:
            line = min(self._lines[:among], key=lambda line: line.turns)
            line.turns += 1
            return line

    def update(self, line: Line, candidate: Candidate) -> None:
        with self._lock:
            if candidate.cost < line.best.cost:
                line.best = candidate
                self._rank()

    def _rank(self) -> None:
        distinct: dict[bytes, Line] = {}
        for line in sorted(self._lines, key=lambda line: line.best.cost):
            distinct.setdefault(line.best.schedule.visits.tobytes(), line)
        self._lines = list(distinct.values())
