"""The plan as an Excel workbook: a sheet for each table, with real numbers, dates and times."""

import io
import re
from datetime import date, timedelta
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from ..model.errors import StorageError
from . import text
from .columns import heading, is_share
from .datasets import all_tables
from .dossier import Dossier

ROWS_IN_A_SHEET = 1_048_575
WIDEST = 48
_CLOCKS = ("arrival", "leaves", "returns")
_CLOCK = re.compile(r"(\d+):(\d+)(?: \(\+(\d+) d\))?")
_AS_GIVEN = ("lat", "lon", "beds", "priority", "lambda", "omega", "holding_cost", "value")
_HEADER_FONT, _HEADER_FILL = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="1D3F5E")
_WRAPPED = Alignment(wrap_text=True, vertical="top")


def workbook(dossier: Dossier) -> bytes:
    book, content = Workbook(write_only=True), io.BytesIO()
    book.properties.creator = "PRIP"
    try:
        for name, table in all_tables(dossier).items():
            for part, first in enumerate(range(0, max(len(table), 1), ROWS_IN_A_SHEET), start=1):
                sheet = book.create_sheet(heading(name) + (f" {part}" if part > 1 else ""))
                _fill(sheet, table.iloc[first : first + ROWS_IN_A_SHEET])
        book.save(content)
    except OSError as error:
        raise StorageError(
            f"The workbook can't be made: {error.strerror}. Free some space in the folder for temporary files."
        ) from None
    return content.getvalue()


def _fill(sheet: Any, table: pd.DataFrame) -> None:
    names = [str(name) for name in table.columns]
    columns = [_values(name, table[name]) for name in names]
    formats = [_number_format(name, values) for name, values in zip(names, columns, strict=True)]
    for index, (name, values) in enumerate(zip(names, columns, strict=True), start=1):
        sheet.column_dimensions[get_column_letter(index)].width = _width(name, values)
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(names))}{len(table) + 1}"
    sheet.append([_header(sheet, name) for name in names])
    for row in zip(*columns, strict=True):
        sheet.append([_cell(sheet, value, form) for value, form in zip(row, formats, strict=True)])


def _values(name: str, column: pd.Series) -> list[Any]:
    values = column.astype(object).where(column.notna(), None).tolist()
    if name in _CLOCKS:
        parts = (map(int, found.groups("0")) for value in values if (found := _CLOCK.match(value)))
        return [timedelta(days=days, hours=hours, minutes=minutes) for hours, minutes, days in parts]
    return [text.one_line(value) if isinstance(value, str) else value for value in values]


def _number_format(name: str, values: list[Any]) -> str | None:
    if name in _CLOCKS:
        return "[hh]:mm"
    if is_share(name):
        return "0.00%" if name == "gap" else "0.0%"
    if name not in _AS_GIVEN and any(isinstance(value, float) for value in values):
        return "#,##0.00"
    return None


def _width(name: str, values: list[Any]) -> float:
    def length(value: Any) -> int:
        if isinstance(value, float):
            return len(f"{value:,.6f}" if name in ("lat", "lon") else f"{value:,.2f}")
        return 0 if value is None else len(str(value))

    # A heading needs room for its filter button.
    return min(max(len(heading(name)) + 3, *map(length, set(values)), 5) + 2, WIDEST)


def _header(sheet: Any, name: str) -> Any:
    cell = WriteOnlyCell(sheet, heading(name))
    cell.font, cell.fill = _HEADER_FONT, _HEADER_FILL
    return cell


def _cell(sheet: Any, value: Any, number_format: str | None) -> Any:
    """A plain value where that will do, since a styled cell takes several times as long."""
    if isinstance(value, str) and (len(value) > WIDEST - 2 or value.startswith(("=", "+", "-", "@", "#"))):
        cell = WriteOnlyCell(sheet, value)
        cell.data_type, cell.quotePrefix, cell.alignment = "s", True, _WRAPPED
        return cell
    if number_format and value is not None and not isinstance(value, str | date):
        cell = WriteOnlyCell(sheet, value)
        cell.number_format = number_format
        return cell
    return value
