"""What a job found."""

from __future__ import annotations

import html
import json
from pathlib import Path
from typing import Any

import pandas as pd


class Result:
    """The contents of a folder's result.json, with each table as a data frame."""

    def __init__(self, folder: str | Path) -> None:
        """Reads an output folder, such as one that the clest command wrote."""
        document = json.loads(Path(folder, "result.json").read_text(encoding="utf-8"))
        self.method: str = document["method"]
        self.job: dict[str, Any] = document["job"]
        self.partial: bool = document.get("partial", False)
        self.findings: list[str] = document["findings"]
        self.warnings: list[dict[str, str]] = document["warnings"]
        self.values: dict[str, Any] = document["values"]
        self.tables: dict[str, pd.DataFrame] = {name: _frame(rows) for name, rows in document["tables"].items()}
        page = Path(folder, "report.html")
        self.report: str = page.read_text(encoding="utf-8") if page.exists() else ""

    def __repr__(self) -> str:
        return "\n".join([*self.findings, f"Tables: {', '.join(self.tables)}."])

    def _repr_html_(self) -> str:
        """In a frame, so that the report's styles leave the notebook's alone."""
        if not self.report:
            return f"<pre>{html.escape(repr(self))}</pre>"
        style = "width: 100%; height: 40em; border: 0; background: white"
        return f'<iframe sandbox style="{style}" srcdoc="{html.escape(self.report)}"></iframe>'


def _frame(rows: list[dict[str, Any]]) -> pd.DataFrame:
    """A column with nothing but nulls is one of numbers."""
    frame = pd.DataFrame(rows)
    return frame.astype({name: float for name in frame if frame[name].isna().all()})
