"""Method `search`."""

import random
import threading
import time
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ..model.plan import Plan
from .anneal import Annealer, Candidate
from .bound import flow_bound
from .clock import Deadline, TimeUp
from .draft import schedule_of
from .finish import finish
from .flow import FlowModel
from .race import Race
from .rule_of_thumb import rule_of_thumb
from .slopes import scale_slopes


def tasks(race: Race, start: Plan | None) -> list[Callable[[], None]]:
    def work(number: int) -> None:
        problem, deadline = race.problem, race.deadline
        if not number:
            race.offer(rule_of_thumb(problem, deadline, np.random.default_rng(0)).plan())
        by_age = problem.demand.size * problem.case.ages < 600
        model = FlowModel(problem, by_age)
        model.arcs.add_nearest(3)
        annealer = Annealer(model, random.Random(race.seed + number))

        def publish(schedule):
            annealer.judge(schedule, deadline)
            last = model
            if model.pooled and model.row_count < 7000:
                last = FlowModel(problem, True)
                last.arcs.add_trips(model.arcs.used_trips())
                last.set_visits(schedule.van_of)
                last.optimise_priced(deadline, 2, 1e-2)
            race.offer(finish(last, schedule, deadline).plan())

        if number:
            with suppress(TimeUp):
                race.prove(flow_bound(problem, by_age, deadline.share(0.4)))
        slopes = scale_slopes(model, np.ones(problem.days, dtype=bool), deadline, np.random.default_rng(number))
        schedule = [next(slopes)[0] for _ in range(3 if model.row_count < 7000 else 1)][-1]
        publish(schedule)
        for share in (0.4, 0.7):
            schedule = annealer.run(schedule, deadline.share(share), (0.1, 0.01)).schedule
            publish(schedule)

    return [lambda: work(0), lambda: work(1)]
