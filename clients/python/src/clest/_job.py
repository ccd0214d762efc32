"""Turns a job, as Python has it, into the program's arguments."""

from __future__ import annotations

import datetime
import itertools
import json
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Union

from . import _frames, _functions, _parameters
from ._errors import InputError

Job = Union[Mapping[str, Any], str, "os.PathLike[str]"]


def prepare(job: Job, data: Any, changes: Mapping[str, Any] | None, folder: Path) -> tuple[list[str], str | None]:
    """Gives the arguments that name the job, and its text if that goes to standard input. Files go into the folder."""
    writer = _Writer(folder, _is_script(job))
    settings = {key: _parameters.marked(value, key) for key, value in (changes or {}).items()}
    if isinstance(job, Mapping):
        block = job.get("data") or {}
        whole = job if data is None else {**job, "data": {**block, "file": data}}
        marked = {key: _parameters.marked(value, key) for key, value in whole.items()}
        arguments, text = ["-"], _json(writer.plain(marked))
    else:
        arguments, text = [os.path.join(os.curdir, job) if str(job).startswith("-") else os.fspath(job)], None
        if data is not None:
            settings = {**{f"data.{key}": value for key, value in writer.plain({"file": data}).items()}, **settings}
    for key, value in writer.plain(settings).items():
        arguments += ["--set", f"{key}={_json(value)}"]
    return arguments, text


def _is_script(job: Job) -> bool:
    if isinstance(job, Mapping):
        return "script" in job
    return os.path.isfile(job) and re.search(rb"method\W+script\.", Path(job).read_bytes()) is not None


def _json(value: Any) -> str:
    try:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)
    except ValueError:
        raise InputError("The job holds a number that is not finite.") from None


class _Writer:
    def __init__(self, folder: Path, for_script: bool) -> None:
        self._folder = folder
        self._for_script = for_script
        self._numbers = itertools.count(1)

    def plain(self, value: Any, key: str = "") -> Any:
        """As JSON can hold it. Data frames and functions become files."""
        if key == "script" and (callable(value) or (isinstance(value, (list, tuple)) and all(map(callable, value)))):
            path = self._folder / "functions.py"
            path.write_text(_functions.source_of([value] if callable(value) else value), encoding="utf-8")
            return str(path)
        if isinstance(value, Mapping):
            data = value.get("file")
            is_data = data is not None and not isinstance(data, (str, os.PathLike))
            rest = {str(name): self.plain(one, name) for name, one in value.items() if not (is_data and name == "file")}
            return {**self._write(data), **rest} if is_data else rest
        if _frames.is_frame(value) and key in ("data", "panel", "series"):
            return self._write(value)
        if hasattr(value, "tolist"):
            return self.plain(value.tolist())
        if isinstance(value, (list, tuple, range)):
            return [self.plain(one) for one in value]
        if isinstance(value, datetime.date):
            return value.strftime("%Y-%m-%d")
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if value is None or isinstance(value, (str, int, float)):
            return value
        raise InputError(f"{key or 'The job'} holds a {type(value).__name__}, which a job cannot.")

    def _write(self, data: Any) -> dict[str, Any]:
        return _frames.write(data, self._folder / f"frame-{next(self._numbers)}.csv", self._for_script)
