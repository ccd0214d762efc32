"""Turns functions from a notebook or a module into a script that stands alone."""

from __future__ import annotations

import ast
import builtins
import dis
import inspect
import sys
import textwrap
import types
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ._errors import InputError


def source_of(functions: Sequence[Callable[..., Any]]) -> str:
    """With the imports that they use, and the functions of the same module that they call."""
    imports: set[str] = set()
    sources: dict[str, str] = {}
    pending = list(functions)
    while pending:
        function = pending.pop(0)
        name = getattr(function, "__name__", repr(function))
        if name in sources:
            continue
        sources[name] = _text_of(function, name)
        for used, value in _outside_names(function, sources[name]):
            if inspect.isfunction(value) and value.__globals__ is function.__globals__ and value.__name__ == used:
                pending.append(value)
            else:
                imports.update(_imports_of(used, value, function))
    return "\n\n".join(["\n".join(["from __future__ import annotations", *sorted(imports)]) + "\n", *sources.values()])


def _text_of(function: Any, name: str) -> str:
    if not inspect.isfunction(function) or name == "<lambda>" or hasattr(function, "__wrapped__"):
        raise InputError(f"{name} must be a plain function, written with def. Otherwise put the study in a file.")
    try:
        return textwrap.dedent(inspect.getsource(function))
    except OSError:
        raise InputError(f"Python has not kept the source of {name}. Use a notebook, IPython or a file.") from None


def _globals_in(code: types.CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"))
    for inner in code.co_consts:
        if isinstance(inner, types.CodeType):
            yield from _globals_in(inner)


def _names_in_code(code: types.CodeType) -> set[str]:
    inner = (_names_in_code(one) for one in code.co_consts if isinstance(one, types.CodeType))
    return set(code.co_names).union(*inner)


def _names_in_defaults(source: str) -> Iterator[str]:
    definition: Any = ast.parse(source).body[0]
    for default in filter(None, [*definition.args.defaults, *definition.args.kw_defaults]):
        yield from (node.id for node in ast.walk(default) if isinstance(node, ast.Name))


def _outside_names(function: Any, source: str) -> Iterator[tuple[str, Any]]:
    yield from zip(function.__code__.co_freevars, (cell.cell_contents for cell in function.__closure__ or ()))
    used = [*_globals_in(function.__code__), *_names_in_defaults(source)]

    # pytest adds names to the bytecode that are not in the source.
    for name in dict.fromkeys(filter(str.isidentifier, used)):
        if name in function.__globals__:
            yield name, function.__globals__[name]
        elif not hasattr(builtins, name):
            raise InputError(f"{function.__name__} uses {name}, which is not defined where workers can see it.")


def _imports_of(name: str, value: Any, function: Any) -> list[str]:
    if inspect.ismodule(value):
        # After 'import scipy.stats', the name scipy alone would not bring its part along.
        parts = [f"{value.__name__}.{part}" for part in _names_in_code(function.__code__)]
        return [f"import {value.__name__} as {name}", *(f"import {part} as _" for part in parts if part in sys.modules)]

    own_name = getattr(value, "__name__", None) or getattr(value, "name", None) or name
    for home in (getattr(value, "__module__", None), "numpy", "scipy.special"):
        if home not in (None, "__main__", function.__module__) and callable(value):
            if getattr(sys.modules.get(str(home)), str(own_name), None) is value:
                return [f"from {home} import {own_name} as {name}"]
    raise InputError(
        f"{function.__name__} uses {name} from outside, and workers get only its source. "
        f"Put {name} under 'parameters' and read it from p, or define it inside the function."
    )
