"""The program's errors and warnings, as Python's."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._result import Result


class ClestError(Exception):
    """The program could not do what was asked. The message says why."""


class InputError(ClestError, ValueError):
    """The job, its data or its script cannot be used."""


class JobFailedError(ClestError):
    """A valid job reached no result. `partial` has the designs that a campaign did finish, if any."""

    partial: Result | None = None


class UnreachableError(ClestError):
    """The cluster does not answer, or cannot take a job now."""


class ClestWarning(UserWarning):
    """Something to know before trusting a number. `code` is its stable name."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code
