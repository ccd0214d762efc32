"""Serves one worker's requests to run a user's script. ScriptValues.cs has the form of the messages."""

from __future__ import annotations

import ast
import functools
import hashlib
import importlib
import importlib.util
import marshal
import os
import platform
import random
import socket
import struct
import sys
import time
import traceback
import warnings
from collections.abc import Iterable
from typing import Any, BinaryIO

try:
    import numpy as np
except ImportError:
    sys.exit(f"{sys.executable} has no NumPy, which scripts need.")

Reply = dict[str, "list[float] | list[str]"]

# A batch ends early after so many seconds, so that the worker can tell a hang from a long batch.
SLICE = 0.1
HARMLESS = (DeprecationWarning, PendingDeprecationWarning, FutureWarning, ImportWarning, ResourceWarning)
HOME = os.getcwd()
WORK = os.path.join(HOME, "work")


class Misuse(Exception):
    """The script returned something that is no result."""


class Message:
    """One request, as bytes."""

    def __init__(self, content: bytes) -> None:
        self.content = content
        self.at = 0

    def take(self, size: int) -> bytes:
        self.at += size
        return self.content[self.at - size : self.at]

    def text(self) -> str:
        return self.take(self.content.index(0, self.at) + 1 - self.at)[:-1].decode()

    def value(self) -> Any:
        kind = self.take(1).decode()
        if kind in "ntf":
            return {"n": None, "t": True, "f": False}[kind]
        if kind in "id":
            (number,) = struct.unpack("<d", self.take(8))
            return int(number) if kind == "i" else number
        if kind == "s":
            return self.text()
        (count,) = struct.unpack("<i", self.take(4))
        if kind in "DW":
            dtype = np.dtype("<f8" if kind == "D" else "<u4")
            return np.frombuffer(self.take(count * dtype.itemsize), dtype)
        if kind == "S":
            return np.array([self.text() for _ in range(count)], dtype=object)
        if kind == "L":
            return [self.value() for _ in range(count)]
        if kind == "C":
            return column_of(*(self.value() for _ in range(count)))
        return {self.text(): self.value() for _ in range(count)}


def column_of(kind: str, cells: Any, *_: Any) -> Any:
    if kind == "logical":
        return cells if np.isnan(cells).any() else cells.astype(bool)
    cells[cells == ""] = None
    return cells


def with_arrays(value: Any) -> Any:
    """Makes each {array: [...]} a NumPy array."""
    if isinstance(value, list):
        return [with_arrays(item) for item in value]
    if not isinstance(value, dict):
        return value
    if list(value) == ["array"] and isinstance(value["array"], list):
        return np.array(value["array"])
    return {name: with_arrays(item) for name, item in value.items()}


def encoded(text: str) -> bytes:
    return text.replace("\0", " ").encode(errors="replace") + b"\0"


def send(connection: socket.socket, reply: Reply) -> None:
    parts = []
    for name, items in reply.items():
        parts.append(encoded(name))
        if items and isinstance(items[0], str):
            parts += [struct.pack("<ci", b"S", len(items)), *(encoded(str(item)) for item in items)]
        else:
            parts.append(struct.pack(f"<ci{len(items)}d", b"D", len(items), *items))
    body = b"".join(parts)
    connection.sendall(struct.pack("<i", len(body)) + body)


def receive(stream: BinaryIO) -> dict[str, Any]:
    head = stream.read(4)
    if len(head) < 4:
        os._exit(0)
    request: dict[str, Any] = Message(stream.read(struct.unpack("<i", head)[0])).value()
    return request


def version_of(name: str) -> str:
    """Empty if the package is missing, or states none."""
    if name == "python":
        return platform.python_version()
    try:
        version = getattr(importlib.import_module(name), "__version__", None)
        return version if isinstance(version, str) else str(importlib.import_module("importlib.metadata").version(name))
    except Exception:
        return ""


def imports_in(path: str) -> Iterable[str]:
    """Those inside functions too, which may not run until a late replication."""
    with open(path, "rb") as file:
        for node in ast.walk(ast.parse(file.read())):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and node.level == 0:
                yield node.module.split(".")[0]


def is_installed(name: str) -> bool:
    path = getattr(sys.modules.get(name), "__file__", None) or WORK
    in_library = path.startswith(os.path.dirname(os.__file__)) and "-packages" not in path
    return not (name.startswith("_") or in_library or path.startswith(HOME))


def place_of(frames: Iterable[tuple[Any, int]]) -> str:
    """The first of these frames that is in the user's own files."""
    for frame, line in frames:
        if frame.f_code.co_filename.startswith(WORK):
            return f"{os.path.relpath(frame.f_code.co_filename, WORK).replace(os.sep, '/')}, line {line}"
    return ""


def describe(error: BaseException) -> str:
    if isinstance(error, Misuse):
        return f"\x1f{error}"
    place = place_of(reversed(list(traceback.walk_tb(error.__traceback__))))
    if isinstance(error, SyntaxError) and (error.filename or "").startswith(WORK):
        return f"{os.path.relpath(error.filename or '', WORK)}, line {error.lineno}\x1fSyntaxError: {error.msg}"
    return f"{place}\x1f{type(error).__name__}: {error}".replace(WORK + os.sep, "").replace(HOME, "")


def as_number(value: Any, what: str) -> float:
    if isinstance(value, float):
        return value
    if "numpy.ma" in sys.modules and np.ma.is_masked(value) and value.size == 1:
        return float("nan")
    try:
        if isinstance(value, (str, bytes, complex)):
            raise TypeError
        return float("nan") if value is None else float(value.item() if hasattr(value, "item") else value)
    except (TypeError, ValueError, OverflowError):
        raise Misuse(f"{what} must be one number, and is {type(value).__name__}") from None


def flatten(result: Any) -> tuple[tuple[tuple[Any, Any], ...], list[float]]:
    """Each number of a replication, with its name and field."""
    if not hasattr(result, "items"):
        raise Misuse(f"analyse must return a dict, such as {{'mean': 0.3}}, and returned {type(result).__name__}")
    labels, numbers = [], []
    for name, value in result.items():
        for field, number in value.items() if hasattr(value, "items") else (("estimate", value),):
            labels.append((name, field))
            numbers.append(as_number(number, name))
    return tuple(labels), numbers


def columns_of(sample: Any) -> Reply:
    """A sample as a table, if it is one."""
    if sample is None:
        return {}
    try:
        if isinstance(sample, tuple):
            sample = {f"x{i + 1}": part for i, part in enumerate(sample)}
        columns: Reply = {}
        for name, part in sample.items() if hasattr(sample, "items") else [("y", sample)]:
            values = np.atleast_1d(np.asarray(part))
            values = values.astype(float if values.dtype.kind in "fiub" else str)
            if values.ndim == 1:
                columns[f"sample.{name}"] = values.tolist()
            elif values.ndim == 2:
                columns.update({f"sample.{name}{j + 1}": column.tolist() for j, column in enumerate(values.T)})
        return columns
    except Exception:
        return {}


class Words(np.random.bit_generator.ISpawnableSeedSequence):
    """Gives PCG64 its state as it is. The words are random already, and a SeedSequence takes 30 µs to mix them."""

    def __init__(self, words: Any) -> None:
        self._words = words

    def generate_state(self, n_words: int, dtype: Any = np.uint32) -> Any:
        state = self._words.view(dtype)
        return state if len(state) == n_words else self._sequence.generate_state(n_words, dtype)

    def spawn(self, n_children: int) -> Any:
        return self._sequence.spawn(n_children)

    @functools.cached_property
    def _sequence(self) -> np.random.SeedSequence:
        return np.random.SeedSequence(self._words)


def seed(words: Any) -> np.random.Generator:
    np.random.seed(words[8:12])
    random.seed(int.from_bytes(words[12:].tobytes(), "little"))
    own: Any = Words(words[:8].copy())
    return np.random.Generator(np.random.PCG64(own))


def states(rng: np.random.Generator) -> list[str]:
    legacy: Any = np.random.get_state()
    parts = (rng.bit_generator.state, (legacy[1].tobytes(), legacy[2:]), random.getstate())
    return [hashlib.sha256(repr(part).encode()).hexdigest()[:16] for part in parts]


class Driver:
    """Each public method answers the request of its name."""

    def __init__(self) -> None:
        self._at_start = set(sys.modules)
        self._script: Any = None
        self._files: list[str] = []
        self._parameters = b""
        self._has_arrays = False
        self._over: list[str] = []
        self._data: Any = None
        self._sample: Any = None
        self._warning = ""
        self._in_foreground = False

    def versions(self, request: dict[str, Any]) -> Reply:
        return {"versions": [version_of(name) for name in request["names"]]}

    def load(self, request: dict[str, Any]) -> Reply:
        self._in_foreground = request["foreground"]
        self._files = [os.path.join(WORK, *name.split("/")) for name in request["files"]]
        os.chdir(WORK)
        sys.path[0] = WORK
        sys.argv = self._files[:1]
        seed(np.arange(16, dtype="<u4"))
        if not self._in_foreground:
            warnings.showwarning = self._note_warning
            warnings.simplefilter("always")
        try:
            spec: Any = importlib.util.spec_from_file_location("clest_script", self._files[0])
            self._script = sys.modules["clest_script"] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(self._script)
        except BaseException as error:
            return {"error": [self._report(error)]}
        return {"functions": [name for name, value in vars(self._script).items() if callable(value)]}

    def packages(self, _: dict[str, Any]) -> Reply:
        for path in (path for path in self._files if path.endswith(".py")):
            for name in sorted(set(imports_in(path))):
                version_of(name)
        loaded = {name.split(".")[0] for name in list(sys.modules) if name not in self._at_start}
        names = ["python", "numpy", *sorted(name for name in loaded - {"numpy"} if is_installed(name))]
        return {"names": names, "versions": [version_of(name) for name in names]}

    def design(self, request: dict[str, Any]) -> Reply:
        self._parameters, self._over, self._data = marshal.dumps(request["p"]), request["over"], request["data"]
        self._has_arrays = b"array" in self._parameters
        return {}

    def run(self, request: dict[str, Any]) -> Reply:
        count, detailed = request["count"], request["detailed"]
        call = getattr(self, "_" + request["call"])
        points = request["points"].reshape(count, len(self._over)).tolist()
        shapes: dict[Any, int] = {}
        shape_of: list[float] = []
        numbers: list[float] = []
        troubles: list[str] = []
        details: Reply = {}
        deadline = time.monotonic() + SLICE
        for words, point in zip(request["seeds"].reshape(count, -1), points):
            rng, p = seed(words), marshal.loads(self._parameters)
            if self._has_arrays:
                p = {name: with_arrays(value) for name, value in p.items()}
            p.update(zip(self._over, point))
            before = states(rng) if detailed else []
            self._warning, self._sample = "", None
            try:
                labels, own = call(p, rng)
                shape_of.append(shapes.setdefault(labels, len(shapes)))
                numbers += own
                troubles.append(self._warning)
            except BaseException as error:
                shape_of.append(-1)
                troubles.append("M" if isinstance(error, MemoryError) else "E" + self._report(error))
            if detailed:
                details = columns_of(self._sample)
                details["states"] = ["" if now == then else now for now, then in zip(states(rng), before)]
            if troubles[-1] == "M" or time.monotonic() > deadline:
                break
        texts = ["\x1e".join(f"{name}\x1f{field}" for name, field in labels) for labels in shapes]
        return {"shapes": texts, "shape_of": shape_of, "numbers": numbers, "troubles": troubles, **details}

    def _replicate(self, p: Any, rng: np.random.Generator) -> Any:
        self._sample = self._script.generate(p, rng)
        return flatten(self._script.analyse(self._sample, p, rng))

    def _criterion(self, p: Any, rng: np.random.Generator) -> Any:
        value = as_number(self._script.criterion(p, self._own_data(), rng), "the criterion")
        if value == -np.inf:
            raise Misuse("the criterion is minus infinity")
        return (("", ""),), [value]

    def _observe(self, p: Any, _: np.random.Generator) -> Any:
        return (("", ""),), [as_number(self._script.statistic(self._own_data(), p), "the statistic")]

    def _draw(self, p: Any, rng: np.random.Generator) -> Any:
        return (("", ""),), [as_number(self._script.statistic(self._script.generate(p, rng), p), "the statistic")]

    def _own_data(self) -> Any:
        """A copy, so that a script which changes it spoils no later call."""
        if isinstance(self._data, dict):
            return {name: column.copy() for name, column in self._data.items()}
        return None if self._data is None else self._data.copy()

    def _note_warning(self, message: Any, category: type[Warning], *_: Any, **__: Any) -> None:
        if not self._warning and not issubclass(category, HARMLESS):
            place = place_of(traceback.walk_stack(sys._getframe()))
            self._warning = f"W{place}\x1f{category.__name__}: {message}"

    def _report(self, error: BaseException) -> str:
        if self._in_foreground:
            traceback.print_exc()
        return describe(error)


def main() -> None:
    with open("address") as file:
        port, key = file.read().split()
    connection = socket.create_connection(("127.0.0.1", int(port)))
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    stream, driver, process = connection.makefile("rb"), Driver(), os.getpid()
    send(connection, {"key": [key]})
    while True:
        request = receive(stream)
        reply = getattr(driver, request["op"])(request)
        if os.getpid() != process:
            os._exit(0)  # The script forked, and only one may answer.
        if request.get("detailed"):
            sys.stdout.flush()
        send(connection, reply)


main()
