"""One function for each command."""

from __future__ import annotations

import contextlib
import json
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from . import _job, _program
from ._errors import ClestWarning, JobFailedError
from ._job import Job
from ._result import Result


def run(
    job: Job,
    data: Any = None,
    *,
    set: Mapping[str, Any] | None = None,
    out: str | Path | None = None,
    threads: int | None = None,
    report: bool = True,
    quiet: bool = False,
) -> Result:
    """Runs a job on this machine.

    `job` is a dict or the path of a job file, and its `script` may be a list of functions. `data` is a data frame or
    a series, in place of the job's data file. `set` changes keys, as in {"parameters.n": 100}.
    With `out`, the result's folder is kept, and a run that was interrupted resumes there.
    With `report=False`, no report or figures are made, which is quicker in a loop.
    """
    with _scratch() as scratch:
        arguments, text = _job.prepare(job, data, set, scratch)
        folder = Path(out or scratch / "out")
        options = [*_options(out=folder, threads=threads), *([] if report else ["--no-report"])]
        try:
            _program.call(["run", *arguments, "--json", *options], text, quiet)
        except JobFailedError as error:
            error.partial = Result(folder / "partial") if (folder / "partial" / "result.json").exists() else None
            raise
        return _warned(Result(folder))


def check(job: Job, data: Any = None, *, set: Mapping[str, Any] | None = None, quiet: bool = False) -> str:
    """Checks a job, its data and its script. Gives what was read, every setting, and the CPU time to expect."""
    with _scratch() as scratch:
        arguments, text = _job.prepare(job, data, set, scratch)
        return _program.call(["check", *arguments], text, quiet)


def submit(
    job: Job,
    data: Any = None,
    *,
    set: Mapping[str, Any] | None = None,
    cluster: str | None = None,
    key: str | None = None,
    priority: int | None = None,
    extend: str | None = None,
    quiet: bool = False,
) -> str:
    """Sends a job to a cluster, by default that of CLEST_CLUSTER, and gives its id."""
    with _scratch() as scratch:
        arguments, text = _job.prepare(job, data, set, scratch)
        options = _options(cluster=cluster, key=key, priority=priority, extend=extend)
        return str(json.loads(_program.call(["submit", *arguments, "--json", *options], text, quiet))["id"])


def status(job: str, *, cluster: str | None = None) -> dict[str, Any]:
    """A job's state, progress and more, by its id or name."""
    return dict(json.loads(_about("status", job, cluster)))


def cancel(job: str, *, cluster: str | None = None) -> dict[str, Any]:
    """Stops a job, and gives its status. The designs that it has finished are kept."""
    return dict(json.loads(_about("cancel", job, cluster)))


def wait(job: str, *, cluster: str | None = None, out: str | Path | None = None, quiet: bool = False) -> Result:
    """Follows a job to its end, and gives its result. An interrupt stops the waiting, and not the job."""
    try:
        _about("watch", job, cluster, quiet=quiet)
    except JobFailedError as error:
        if status(job, cluster=cluster)["designs_done"] > 0:
            error.partial = _fetch(job, cluster, out, partial=True)
        raise
    return _warned(_fetch(job, cluster, out, partial=False))


def result(job: str, *, partial: bool = False, cluster: str | None = None, out: str | Path | None = None) -> Result:
    """The result of a job that has succeeded or, with `partial`, the designs that it has finished so far."""
    return _warned(_fetch(job, cluster, out, partial))


def _fetch(job: str, cluster: str | None, out: str | Path | None, partial: bool) -> Result:
    with _scratch() as scratch:
        folder = Path(out or scratch / "out")
        _about("result", job, cluster, *_options(out=folder), *(["--partial"] if partial else []))
        return Result(folder)


def _about(command: str, job: str, cluster: str | None, *more: str, quiet: bool = False) -> str:
    return _program.call([command, "--json", *_options(cluster=cluster), *more, "--", job], quiet=quiet)


def _options(**values: str | int | Path | None) -> list[str]:
    return [f"--{name}={value}" for name, value in values.items() if value is not None]


def _warned(found: Result) -> Result:
    for warning in found.warnings:
        warnings.warn(ClestWarning(warning["message"], warning["code"]), stacklevel=3)
    return found


@contextlib.contextmanager
def _scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="clest-") as folder:
        yield Path(folder)
