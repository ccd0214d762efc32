"""Sees that a script's parameters reach it as the types that they were."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _frames
from ._errors import InputError


def marked(value: Any, key: str) -> Any:
    """The value of a job's key, which may be dotted, with each array under `parameters` as {array: [...]}."""
    if key == "vary" and isinstance(value, Mapping):
        return {name: marked(values, f"vary.{name}") for name, values in value.items()}
    if key.split(".")[:2] == ["vary", "parameters"] and isinstance(value, (list, tuple, np.ndarray)):
        return [_parameter(one, key) for one in value]
    return _parameter(value, key) if key.split(".")[0] == "parameters" else value


def _parameter(value: Any, key: str) -> Any:
    if isinstance(value, np.ndarray) and value.ndim > 0:
        return {"array": value.tolist()}
    if _frames.is_frame(value):
        raise InputError(f"{key} holds a {type(value).__name__}. Give a NumPy array or a dict instead.")
    if isinstance(value, Mapping):
        if not all(isinstance(name, str) for name in value):
            raise InputError(f"{key} has a key that is no string, and the script would get it as one.")
        return {name: _parameter(one, f"{key}.{name}") for name, one in value.items()}
    return [_parameter(one, key) for one in value] if isinstance(value, (list, tuple)) else value
