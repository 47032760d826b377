"""Names that no font can print give way to ids, with a warning."""

from dataclasses import replace

from ...model.case import Case, Site
from ...model.outcome import Outcome
from .. import text
from . import fonts


def printable(outcome: Outcome) -> Outcome:
    """The same outcome, under names that print. Its case is for showing only: it no longer matches the plan's ids."""
    case, missing = outcome.case, _missing_letters(outcome.case)
    if not missing:
        return outcome

    def prints(words: str | None) -> bool:
        return missing.isdisjoint(words or "")

    def renamed(site: Site, place: str) -> Site:
        id_ = site.id if prints(site.id) else place
        return site.model_copy(update={"id": id_, "name": site.name if prints(site.name) else None})

    changes = {
        "name": case.name if prints(case.name) else None,
        "currency": case.currency if prints(case.currency) else None,
        "center": renamed(case.center, "Center"),
        "hospitals": tuple(renamed(site, f"Hospital no. {at}") for at, site in enumerate(case.hospitals, start=1)),
    }
    return replace(outcome, case=case.model_copy(update=changes))


def stand_ins(case: Case) -> dict[str, str]:
    """What to print for the currency and scenario names, wherever in a sentence they stand, if they don't print."""
    missing = _missing_letters(case)
    words = {scenario.name: f"no. {at}" for at, scenario in enumerate(case.scenarios, start=1)}
    words[case.currency or ""] = "(currency)"
    return {text.one_line(name): other for name, other in words.items() if not missing.isdisjoint(name)}


def font_warning(case: Case) -> str | None:
    missing = _missing_letters(case)
    if not missing:
        return None
    ids = [text.isolate(site.id) for site in case.sites if not missing.isdisjoint(site.label)]
    remedy = "Install a font for that script, and export again."
    if not ids:
        return f"No font at hand covers some of the case's words, so the PDF leaves them out. {remedy}"
    return f"No font at hand covers the name of {text.some_of(ids)}, so the PDF prints the id instead. {remedy}"


def _missing_letters(case: Case) -> set[str]:
    words = [case.name or "", case.currency or "", *(scenario.name for scenario in case.scenarios)]
    words += [site.label + site.id for site in case.sites]
    return fonts.choose(map(text.one_line, words))[1]
