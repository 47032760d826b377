"""PRIP plans a blood center's production, van routes and transfers.

The names in `__all__` are the public API; the modules under this package are not.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .intake.case_files import read_case
    from .model.case import Case
    from .model.errors import InfeasibleError, InputError, OutOfTimeError, PripError
    from .model.files import read_plan, write_case, write_plan
    from .model.outcome import Outcome
    from .model.plan import Options, Plan
    from .model.replay import replay
    from .solvers import solve

__all__ = [
    "Case",
    "InfeasibleError",
    "InputError",
    "Options",
    "OutOfTimeError",
    "Outcome",
    "Plan",
    "PripError",
    "read_case",
    "read_plan",
    "replay",
    "solve",
    "write_case",
    "write_plan",
]

# Loaded on first use, so that a command that needs no solver starts without one.
_HOMES = {
    "intake.case_files": ("read_case",),
    "model.case": ("Case",),
    "model.errors": ("InfeasibleError", "InputError", "OutOfTimeError", "PripError"),
    "model.files": ("read_plan", "write_case", "write_plan"),
    "model.outcome": ("Outcome",),
    "model.plan": ("Options", "Plan"),
    "model.replay": ("replay",),
    "solvers": ("solve",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
