"""One solve in a process of its own, with the time of each better plan and the peak memory."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import prip_core
from prip_core import Case, Options, Outcome, Plan

ROOT = Path(__file__).parent.parent


@dataclass(frozen=True)
class Timed:
    """Times are seconds from the start of the process, but for `solve_seconds`."""

    outcome: Outcome | None
    trace: list[tuple[float, float]]  # (seconds, objective)
    seconds: float
    solve_seconds: float
    megabytes: float

    @property
    def objective(self) -> float:
        return self.outcome.objective if self.outcome else float("inf")

    def seconds_to(self, objective: float) -> float:
        return next((seconds for seconds, value in self.trace if value <= objective), float("inf"))


def timed_solve(case: Case, options: Options | None = None, start: Plan | None = None, **arguments: Any) -> Timed:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        prip_core.write_case(options.apply(case) if options else case, folder / "case.json")
        if start:
            prip_core.write_plan(start, folder / "start.json")
        began = time.time()
        command = [sys.executable, "-m", __name__, name, json.dumps(arguments)]
        report = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE, cwd=ROOT).stdout)
        seconds, outcome = time.time() - began, None
        if (folder / "plan.json").exists():
            outcome = prip_core.replay(
                prip_core.read_case(folder / "case.json"), prip_core.read_plan(folder / "plan.json")
            )
            if not outcome.valid:
                raise SystemExit(f"A plan failed its replay: {outcome.violations[0].message}")
    trace = [(at - began, objective) for at, objective in report["trace"]]
    return Timed(outcome, trace, seconds, report["solve_seconds"], report["megabytes"])


def _solve_here(folder: Path, arguments: dict[str, Any]) -> None:
    case, solve = prip_core.read_case(folder / "case.json"), prip_core.solve
    start = prip_core.read_plan(folder / "start.json") if (folder / "start.json").exists() else None
    trace, began = [], time.time()
    try:
        plan = solve(case, start=start, on_plan=lambda plan: trace.append((time.time(), plan.objective)), **arguments)
    except prip_core.OutOfTimeError:
        plan = None
    solve_seconds = time.time() - began
    if plan:
        prip_core.write_plan(plan, folder / "plan.json")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(json.dumps({"trace": trace, "solve_seconds": solve_seconds, "megabytes": peak}), flush=True)


if __name__ == "__main__":
    _solve_here(Path(sys.argv[1]), json.loads(sys.argv[2]))
    os._exit(0)  # As the command does: don't wait for HiGHS to notice its time limit.
