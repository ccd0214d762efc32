"""Calls the clest program."""

from __future__ import annotations

import collections
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from typing import IO

from ._errors import ClestError, InputError, JobFailedError, UnreachableError

ERRORS: dict[int, type[ClestError]] = {1: JobFailedError, 2: InputError, 3: UnreachableError}
INTERRUPTED = 130
SECONDS_TO_STOP = 30


def call(arguments: Sequence[str], job: str | None = None, quiet: bool = False) -> str:
    """Gives its standard output, and shows its progress and notes meanwhile."""
    # Files, since a full pipe would block it.
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as output:
        given.write((job or "").encode())
        given.seek(0)
        code, last_lines = _follow(_start(arguments, given, output), quiet)
        output.seek(0)
        text = output.read().decode()
    if code == INTERRUPTED:
        raise KeyboardInterrupt
    if code != 0:
        raise ERRORS.get(code, ClestError)(_message(text, last_lines, code))
    return text


def _start(arguments: Sequence[str], given: IO[bytes], output: IO[bytes]) -> subprocess.Popen[bytes]:
    named = os.environ.get("CLEST") or "clest"
    program = shutil.which(named)
    if program is None:
        raise ClestError(f"There is no program '{named}'. Put clest on the PATH, or give its path in CLEST.")

    # Scripts run in this Python, and so find the same packages.
    variables = {"CLEST_PYTHON": sys.executable, **os.environ}
    return subprocess.Popen([program, *arguments], stdin=given, stdout=output, stderr=subprocess.PIPE, env=variables)


def _follow(process: subprocess.Popen[bytes], quiet: bool) -> tuple[int, list[str]]:
    last_lines: collections.deque[str] = collections.deque(maxlen=20)
    with process:
        try:
            for raw in process.stderr or []:
                line = raw.decode(errors="replace").rstrip()
                last_lines.append(line)
                if not quiet and not line.startswith("error: "):
                    print(line, file=sys.stderr, flush=True)
            return process.wait(), list(last_lines)
        except BaseException:
            _stop(process)
            raise


def _stop(process: subprocess.Popen[bytes]) -> None:
    """It saves its work, for the same call to resume. It would ignore SIGINT if Python was started to."""
    try:
        process.terminate()
        process.communicate(timeout=SECONDS_TO_STOP)
    finally:
        process.kill()


def _message(output: str, last_lines: list[str], code: int) -> str:
    try:
        return str(json.loads(output)["error"]["message"])
    except (ValueError, KeyError, TypeError):
        errors = [line.removeprefix("error: ") for line in last_lines if line.startswith("error: ")]
        return errors[-1] if errors else "\n".join([f"clest ended with the code {code}.", *last_lines])
