"""Field types that case and plan files share, and pydantic's complaints in a planner's words."""

import difflib
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from . import limits


def _refuse_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


def _refuse_broken_text(text: str) -> str:
    # JSON can spell half a surrogate pair, which no file or database can then store.
    try:
        text.encode()
    except UnicodeEncodeError:
        raise ValueError("should be valid Unicode text") from None
    return text


_Number = BeforeValidator(_refuse_truth_value)
Whole = Annotated[int, Field(ge=0, le=limits.UNITS), _Number]
Count = Annotated[int, Field(ge=1, le=limits.UNITS), _Number]
Amount = Annotated[float, Field(ge=0, le=limits.MONEY), _Number]
Signed = Annotated[float, _Number]
Positive = Annotated[float, Field(ge=1e-6, le=1e9), _Number]
Weight = Annotated[float, Field(ge=0, le=1e9), _Number]
Share = Annotated[float, Field(ge=0, le=1), _Number]
Latitude = Annotated[float, Field(ge=-90, le=90), _Number]
Longitude = Annotated[float, Field(ge=-180, le=180), _Number]
Km = Annotated[float, Field(ge=0, le=limits.KM, strict=True)]
Text = Annotated[str, AfterValidator(_refuse_broken_text)]
Id = Annotated[str, Field(min_length=1), AfterValidator(_refuse_broken_text)]


class Record(BaseModel):
    """A frozen part of a file. Unknown fields are refused, since a misspelt one would be lost in silence."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        populate_by_name=True,
        serialize_by_alias=True,
        coerce_numbers_to_str=True,
    )


def shown(value: Any) -> str:
    """A value as a message quotes it."""
    text = "null" if value is None else repr(value)
    return text if len(text) <= 50 else text[:47] + "..."


def part(container: Any, key: str | int) -> Any:
    """One entry of data that may be malformed, or None."""
    if isinstance(container, Mapping):
        return container.get(key)
    if isinstance(key, int):
        return container[key] if isinstance(container, list | tuple) and key < len(container) else None
    return getattr(container, key, None) if isinstance(container, BaseModel) else None


def place(data: Any, path: Sequence[str | int]) -> str:
    """A path such as `hospitals[2] (H3).capacity`."""
    words = ""
    for key in path:
        data = part(data, key)
        if isinstance(key, int):
            label = part(data, "id") or part(data, "name")
            words += f"[{key}]" + (f" ({label[:50]})" if isinstance(label, str) else "")
        else:
            words += f".{key[:50]}" if words else key[:50]
    return words or "the file"


def field_faults(error: ValidationError, data: Any) -> list[str]:
    return [
        f"{place(data, fault['loc'])}: {_complaint(fault)}"
        for fault in error.errors(include_url=False, include_context=False)
        # An emptied list is a side effect of its entries' faults.
        if fault["type"] != "too_short" or not fault["input"]
    ]


def _complaint(fault: Any) -> str:
    kind = fault["type"]
    if kind == "missing":
        return "is missing. Add it."
    if kind == "extra_forbidden":
        known = {info.alias or name for record in _records(Record) for name, info in record.model_fields.items()}
        close = difflib.get_close_matches(str(fault["loc"][-1]), known - {fault["loc"][-1]}, n=1, cutoff=0.75)
        return "is not a field here. " + (f"Did you mean {close[0]}?" if close else "Remove it.")
    wanted = _WANTED.get(kind) or fault["msg"].removeprefix("Value error, ").removeprefix("Input ")
    return f"{wanted}, not {shown(fault['input'])}."


def _records(base: type[Record]) -> list[type[Record]]:
    return [record for child in base.__subclasses__() for record in (child, *_records(child))]


_WANTED = {
    "int_from_float": "should be a whole number",
    "int_parsing": "should be a whole number",
    "int_type": "should be a whole number",
    "float_parsing": "should be a number",
    "float_type": "should be a number",
    "tuple_type": "should be a list",
    "too_short": "should have at least one entry",
    "model_type": "should be an object with named fields",
    "dict_type": "should be an object with named fields",
    "string_type": "should be text",
    "string_too_short": "should be some text",
    "string_pattern_mismatch": "should be a time such as 08:00",
    "date_from_datetime_parsing": "should be a date such as 2027-01-04",
}
