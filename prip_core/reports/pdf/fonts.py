"""Which fonts print a text. PRIP brings its own for Latin, Greek, Cyrillic and Arabic; the system's add the rest."""

import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache

import fontpkg_noto_sans
import fontpkg_noto_sans_arabic
import typst
from fontTools.ttLib import TTFont

_PACKAGES = (fontpkg_noto_sans, fontpkg_noto_sans_arabic)
OWN_FAMILIES = tuple(package.FAMILY for package in _PACKAGES)


@cache
def library(system: bool) -> typst.Fonts:
    folders = [package.ROOT for package in _PACKAGES]
    return typst.Fonts(include_system_fonts=system, include_embedded_fonts=False, font_paths=folders)


def choose(texts: Iterable[str]) -> tuple[list[str], set[str]]:
    """The font families that these texts need, and the letters that no font at hand has."""
    missing = {letter for letter in set("".join(texts)) if not letter.isascii() and not _is_invisible(letter)}
    families = list(OWN_FAMILIES)
    candidates = _candidates()
    while missing and (font := next(candidates, None)):
        if found := missing & _letters(font.path, font.index):
            missing -= found
            families.append(font.family)
    return list(dict.fromkeys(families)), missing


def _is_invisible(letter: str) -> bool:
    """Joiners, direction marks and variation selectors steer the text, and need no glyph."""
    return unicodedata.category(letter) == "Cf" or "\ufe00" <= letter <= "\ufe0f"


def _candidates() -> Iterator[typst.FontInfo]:
    """PRIP's own fonts, and then one plain face of each of the system's families, those without serifs first."""
    yield from (font for font in library(system=False).fonts() if font.style.lower() == "normal")
    plainest: dict[str, typst.FontInfo] = {}
    for font in sorted(library(system=True).fonts(), key=_preference):
        # Last Resort has every letter, as a box.
        if font.family not in OWN_FAMILIES and "lastresort" not in font.family.lower().replace(" ", ""):
            plainest.setdefault(font.family, font)
    yield from plainest.values()


def _preference(font: typst.FontInfo) -> tuple[bool, bool, int, str]:
    return font.style.lower() != "normal", "Sans" not in font.family, abs(font.weight - 400), font.family


@cache
def _letters(path: str, index: int) -> frozenset[str]:
    try:
        with TTFont(path, fontNumber=index, lazy=True) as font:
            # Naming the glyphs takes most of the time, and only the character codes matter here.
            font.setGlyphOrder([])
            return frozenset(map(chr, font.getBestCmap() or ()))
    except Exception:  # A damaged system font can fail in any way; it just covers nothing.
        return frozenset()
