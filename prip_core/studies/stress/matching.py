"""Pair sites that give units with sites that take them, cheapest first, in every draw at once.

A place is a site in a draw, numbered draw x sites + site. Prices are in courier km, and a unit moves only when
the km and both sides' prices add up to less than nothing.
"""

from collections.abc import Callable, Iterator
from itertools import count

import numpy as np
from numpy.typing import NDArray

from ...model.outcome import Figures, Units

Places = NDArray[np.intp]
Quote = Callable[[Places], tuple[Units, Figures]]
Pairs = tuple[Places, Places, Units]

# Until then a site parts with half of its units at a time, so that its price can follow its shelf.
CAREFUL_ROUNDS = 8
CELLS_AT_ONCE = 1_000_000


class Side:
    """The places that give, or those that take. `quote` says how many units each has in play, and at what price."""

    def __init__(self, shape: tuple[int, ...], places: Places, quote: Quote, *, by_halves: bool = False) -> None:
        self.places, self.by_halves, self._quote = places, by_halves, quote
        self.units = np.zeros(shape, dtype=np.int64).ravel()
        self.price = np.full(shape, np.inf, dtype=np.float32)
        self.update(places)

    def update(self, places: Places) -> None:
        units, price = self._quote(places)
        self.units[places] = units
        self.price.ravel()[places] = np.where(units > 0, price, np.inf)

    def lots(self, places: Places, careful: bool) -> Units:
        units = self.units[places]
        return (units + 1) // 2 if careful and self.by_halves else units


def match(asking: Side, asked: Side, km: NDArray[np.float32], *, turn_after: int | None = None) -> Iterator[Pairs]:
    """Yield (asking places, asked places, units) round by round; the caller books each before the next is quoted.

    `km` runs from the asking site to the asked. After `turn_after` rounds the asked side does the choosing, which is
    quicker where one place deals with many.
    """
    for number in count():
        careful = number < CAREFUL_ROUNDS
        if turn_after is None or number < turn_after:
            askers, askees, units = _round(asking, asked, km, careful)
        else:
            askees, askers, units = _round(asked, asking, np.ascontiguousarray(km.T), careful)
        if not len(units):
            return
        yield askers, askees, units
        asking.update(askers)
        asked.update(askees)


def _round(choosing: Side, chosen: Side, km: NDArray[np.float32], careful: bool) -> Pairs:
    """Each chooser picks its cheapest partner, and each partner serves first those with most to lose."""
    sites = len(km)
    open_draws = np.isfinite(chosen.price.min(axis=1)) & np.isfinite(choosing.price.min(axis=1))
    places = choosing.places[(choosing.units[choosing.places] > 0) & open_draws[choosing.places // sites]]
    partners, best, second = _two_cheapest(places, chosen.price, km)
    own = choosing.price.ravel()[places].astype(float)
    worthwhile = best + own < 0
    # Prices only rise, so a place with no partner now will have none later.
    choosing.places = places[worthwhile]
    places, partners = choosing.places, partners[worthwhile]
    regret = (np.minimum(second, -own) - best)[worthwhile]

    order = np.lexsort((best[worthwhile], -regret, partners))
    places, partners = places[order], partners[order]
    wanted = choosing.lots(places, careful)
    ahead = wanted.cumsum() - wanted
    first_in_line = np.diff(partners, prepend=-1) != 0
    ahead -= np.maximum.accumulate(ahead * first_in_line)
    units = np.minimum(chosen.lots(partners, careful) - ahead, wanted)
    served = units > 0
    return places[served], partners[served], units[served]


def _two_cheapest(
    places: Places, price: NDArray[np.float32], km: NDArray[np.float32]
) -> tuple[Places, Figures, Figures]:
    sites = len(km)
    partners, best, second = np.empty_like(places), np.empty(len(places)), np.empty(len(places))
    step = CELLS_AT_ONCE // sites
    for start in range(0, len(places), step):
        part = slice(start, start + step)
        draws, own_sites = np.divmod(places[part], sites)
        total = price[draws]
        total += km[own_sites]
        rows, cheapest = np.arange(len(draws)), total.argmin(axis=1)
        partners[part], best[part] = draws * sites + cheapest, total[rows, cheapest]
        total[rows, cheapest] = np.inf
        second[part] = total[rows, total.argmin(axis=1)]
    return partners, best, second
