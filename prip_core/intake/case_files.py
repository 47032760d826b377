"""A case from any file that holds a whole one."""

from ..model.case import Case
from ..model.files import parse_case
from ..model.storage import PathLike, read_bytes
from .archetti import parse_dat


def read_case(path: PathLike) -> Case:
    """Read a case file, an Archetti `.dat` file or a case workbook. Raises `InputError` with every fault."""
    return parse_any_case(read_bytes(path), str(path))


def parse_any_case(content: bytes, source: str) -> Case:
    if source.lower().endswith(".dat"):
        return parse_dat(content, source)
    return parse_case(content, source)
