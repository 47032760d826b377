"""What tests share: the fixtures folder, a tiny case to vary, and the real command."""

import subprocess
import sys
from pathlib import Path

from prip_core.intake.case_files import read_case
from prip_core.model.case import Case
from prip_core.model.files import read_plan
from prip_core.runs.worker import perform

ROOT = Path(__file__).parent.parent
FIXTURES = Path(__file__).parent / "fixtures"


def fixture(name):
    """A synthetic case and its plan: a proven optimum for `small-*`, a good one for `city-10`."""
    return read_case(FIXTURES / f"{name}.json"), read_plan(FIXTURES / f"{name}.plan.json")


def tiny_data():
    """Two hospitals, two days, two scenarios: small enough to work by hand."""
    return {
        "format": "prip-case/1",
        "days": 2,
        "shelf_life": 2,
        "center": {"id": "C", "stock": [0, 2], "holding_cost": 1, "production_cost": 10, "max_production": [10, 10]},
        "hospitals": [
            {"id": "A", "capacity": 8, "stock": [0, 1], "holding_cost": 2},
            {"id": "B", "capacity": 5, "stock": [0, 0], "holding_cost": 2},
        ],
        "scenarios": [
            {"name": "low", "probability": 0.5, "demand": {"A": [2, 1], "B": [0, 1]}},
            {"name": "high", "probability": 0.5, "demand": {"A": [3, 3], "B": [2, 2]}},
        ],
        "fleet": {"vans": 1, "capacity": 10, "cost_per_km": 1},
        "transfers": {"mode": "all", "cost_per_unit_km": 0.5},
        "waste": {"cost": 3},
        "risk": {"omega": 100, "lambda": 0},
        "distances_km": [[0, 10, 12], [10, 0, 4], [12, 4, 0]],
    }


def tiny_case(changes=None):
    return Case.model_validate(tiny_data()).replace(changes or {})


def prip(*arguments, **kwargs):
    command = [sys.executable, "-m", "prip_core", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **kwargs)


def work_off(store):
    """Do all queued jobs in this process."""
    for job in store.queue():
        if store.claim(job.id):
            store.finish(job.id, *perform(store, job.id, lambda: False))
