"""Runs ClusterEstimation jobs through the clest program, with data frames in and out."""

from ._api import cancel, check, result, run, status, submit, wait
from ._errors import ClestError, ClestWarning, InputError, JobFailedError, UnreachableError
from ._result import Result

__all__ = [
    "ClestError",
    "ClestWarning",
    "InputError",
    "JobFailedError",
    "Result",
    "UnreachableError",
    "cancel",
    "check",
    "result",
    "run",
    "status",
    "submit",
    "wait",
]
