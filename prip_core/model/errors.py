"""Failures that are explained to the user. Each carries the exit code of the command that meets it."""

from collections.abc import Iterable

MOST_FAULTS_SHOWN = 40


class PripError(Exception):
    """A failure whose message is written for the user."""

    exit_code = 2


class InputError(PripError):
    """Bad input. `faults` holds every problem found, each with its place and remedy."""

    def __init__(self, faults: str | Iterable[str], source: str | None = None) -> None:
        self.faults = (faults,) if isinstance(faults, str) else tuple(faults)
        self.source = source
        super().__init__(self.faults, source)

    def __str__(self) -> str:
        prefix = f"{self.source}: " if self.source else ""
        if len(self.faults) == 1:
            return prefix + self.faults[0]
        lines = [f"{prefix}{len(self.faults)} problems"]
        lines += [f"- {fault}" for fault in self.faults[:MOST_FAULTS_SHOWN]]
        if len(self.faults) > MOST_FAULTS_SHOWN:
            lines.append(f"- and {len(self.faults) - MOST_FAULTS_SHOWN} more")
        return "\n".join(lines)


class StorageError(PripError):
    """A file or the saved runs can't be written or opened."""


class BrokenPlanError(PripError):
    """A plan breaks a rule of the case."""

    exit_code = 1


class InfeasibleError(PripError):
    """No plan can meet the case's hard limits. The message names the limit and a value that would do."""

    exit_code = 3


class OutOfTimeError(PripError):
    """The time limit passed, or the run was stopped, before any plan was found."""

    exit_code = 4
