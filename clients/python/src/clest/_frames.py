"""Writes a data frame as a file that the program reads value for value."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pandas as pd

from ._errors import InputError


def is_frame(value: Any) -> bool:
    return isinstance(value, (pd.DataFrame, pd.Series))


def write(data: Any, path: Path, for_script: bool) -> dict[str, Any]:
    """Gives the keys of a data block that reads it, so that nothing is left to be guessed."""
    block: dict[str, Any] = {"file": str(path), "header": 1, "separator": "comma", "decimal": "point"}
    if getattr(data, "ndim", 1) > 1 and not is_frame(data):
        raise InputError("The columns of the data need names. Make the array a data frame.")
    if not is_frame(data):
        data = pd.DataFrame(data) if isinstance(data, dict) else pd.Series(data)
    if isinstance(data, pd.Series):
        block["column"] = "y" if data.name is None else str(data.name)
        data = data.to_frame(block["column"])
    if isinstance(data.columns, pd.MultiIndex) or data.columns.has_duplicates:
        raise InputError("Each column of the data frame must have one name of its own.")

    frame = _with_index(data)
    pd.DataFrame({str(name): _as_text(frame[name]) for name in frame}).to_csv(path, index=False, na_rep="NA")
    if for_script:
        block["types"] = {str(name): "text" for name in frame if _is_text(frame[name])}
    return block


def _with_index(data: Any) -> Any:
    """An index is data if it has dates or a name. Otherwise it only numbers the rows."""
    index = data.index
    is_dated = isinstance(index, (pd.DatetimeIndex, pd.PeriodIndex)) or index.inferred_type == "date"
    if is_dated and index.name is None:
        data = data.rename_axis("date")
    kept = [name for name in data.index.names if name is not None and name not in data.columns]
    return (data.reset_index(kept) if kept else data).reset_index(drop=True)


def _is_text(column: Any) -> bool:
    return pd.api.types.infer_dtype(column.dropna().astype(object)) == "string"


def _as_text(column: Any) -> Any:
    if _is_text(column):
        return column.astype(object).where(column.notna(), "")
    if pd.api.types.is_datetime64_any_dtype(column):
        known = column.dropna()
        return column.dt.strftime("%Y-%m-%d" if (known == known.dt.normalize()).all() else "%Y-%m-%d %H:%M:%S")
    if pd.api.types.is_float_dtype(column):
        return column.map(lambda value: repr(float(value)), na_action="ignore")
    return column
