"""From blocks to the bytes of a PDF."""

import json
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from importlib.resources import files
from typing import Any

import typst

from ..palette import LIGHT
from . import fonts
from .blocks import Block

# A longer word than this may be broken, so that it wraps in a narrow column.
LONGEST_WORD = 24
_LONG_WORD = re.compile(rf"[^\s\u2068\u2069]{{{LONGEST_WORD + 1},}}")
_ZERO_WIDTH_SPACE = "\u200b"


def typeset(title: str, parts: Sequence[Block], stand_ins: Mapping[str, str]) -> bytes:
    """`stand_ins` replace words that no font covers; any other such letter is printed as a question mark."""

    def prepared(words: str) -> str:
        for name in sorted(stand_ins, key=len, reverse=True):
            words = words.replace(name, stand_ins[name])
        return _LONG_WORD.sub(_breakable, words)

    document = _each_string({"title": title, "parts": parts}, prepared)
    families, missing = fonts.choose([json.dumps(document, ensure_ascii=False)])
    document |= {"fonts": families, "ink": LIGHT.ink, "muted": LIGHT.muted, "rule": LIGHT.grid}
    data = json.dumps(document, ensure_ascii=False).translate(dict.fromkeys(map(ord, missing), "?"))
    template = files(__package__).joinpath("template.typ").read_bytes()
    library = fonts.library(system=not set(families) <= set(fonts.OWN_FAMILIES))
    pdf = typst.Compiler(template, font_paths=library, sys_inputs={"data": data}).compile(format="pdf", pdf_tags=False)
    assert isinstance(pdf, bytes)
    return pdf


def _breakable(found: re.Match[str]) -> str:
    return "".join(
        _ZERO_WIDTH_SPACE + letter if at and at % 8 == 0 and unicodedata.category(letter)[0] != "M" else letter
        for at, letter in enumerate(found[0])
    )


def _each_string(value: Any, change: Callable[[str], str]) -> Any:
    if isinstance(value, str):
        return change(value)
    if isinstance(value, dict):
        return {key: _each_string(part, change) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [_each_string(part, change) for part in value]
    return value
