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
Pairs = tuple[Places, Places, Units]

CELLS_AT_ONCE = 1_000_000


class Side:
    """The places that give, or those that take, with the ways to tell each one's units in play and its price."""

    def __init__(
        self, in_play: NDArray[np.bool_], units: Callable[[Places], Units], price: Callable[[Places], Figures]
    ) -> None:
        self.places, self._units, self._price = np.flatnonzero(in_play), units, price
        self.units = np.zeros(in_play.size, dtype=np.int64)
        self.price = np.full(in_play.shape, np.inf, dtype=np.float32)
        self.update(self.places)

    def update(self, places: Places) -> None:
        self.units[places] = units = self._units(places)
        self.price.ravel()[places] = np.inf
        places = places[units > 0]
        self.price.ravel()[places] = self._price(places)


def match(asking: Side, asked: Side, km: NDArray[np.float32], *, turn_after: int | None = None) -> Iterator[Pairs]:
    """Yield (asking places, asked places, units) round by round; the caller books each before the next is quoted.

    `km` runs from the asking site to the asked. After `turn_after` rounds the asked side does the choosing, which is
    quicker where one place deals with many.
    """
    km_back = km if turn_after is None else np.ascontiguousarray(km.T)
    far = 4 * float(km.max()) + 1
    for number in count():
        if turn_after is None or number < turn_after:
            askers, askees, units = _round(asking, asked, km, far)
        else:
            askees, askers, units = _round(asked, asking, km_back, far)
        if not len(units):
            return
        yield askers, askees, units
        asking.update(askers)
        asked.update(askees)


def _round(choosing: Side, chosen: Side, km: NDArray[np.float32], far: float) -> Pairs:
    """Each chooser picks its cheapest partner, and each partner serves first those with most to lose."""
    places = choosing.places[choosing.units[choosing.places] > 0]
    partners, best, second = _two_cheapest(places, chosen.price, km)
    own = choosing.price.ravel()[places].astype(float)
    worthwhile = best + own < 0
    # Prices only rise, so a place with no partner now will have none later.
    choosing.places = places[worthwhile]
    places, partners = choosing.places, partners[worthwhile]
    # With no other partner to turn to, the nearest is first.
    regret = np.maximum(np.minimum(second, np.minimum(-own, far)) - best, 0)[worthwhile]

    # One key sorts several times faster than three: by partner, then by regret.
    order = np.argsort(partners + 1 / (2 + regret), kind="stable")
    places, partners = places[order], partners[order]
    wanted = choosing.units[places]
    ahead = wanted.cumsum() - wanted
    first_in_line = np.ones(len(partners), dtype=bool)
    first_in_line[1:] = partners[1:] != partners[:-1]
    ahead -= np.maximum.accumulate(ahead * first_in_line)
    units = np.minimum(chosen.units[partners] - ahead, wanted)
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
