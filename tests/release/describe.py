"""The public interface and its values as JSON, and whether today's keep a recorded one."""

import dataclasses
import functools
import inspect
import json

import numpy as np

import meanwave as mw

OPERATORS = [
    "__add__",
    "__array__",
    "__call__",
    "__getitem__",
    "__len__",
    "__mul__",
    "__neg__",
    "__radd__",
    "__rmul__",
    "__sub__",
    "__truediv__",
]
# Each mean of a slab, and the factor within which three or four samples fix its error bar.
SLAB_MEANS = {
    "reflection": 5,
    "transmission": 5,
    "diffuse_reflection": 20,
    "diffuse_transmission": 20,
}


@functools.cache
def recorded(program, name):
    return json.loads((program.RECORD / f"{name}.json").read_text())


def public_members(kind):
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    return sorted(name for name in {*dir(kind), *fields} if not name.startswith("_"))


def parameters(call):
    """[name, kind, default] of each, or None where there is no signature to read."""
    try:
        found = inspect.signature(call).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def interface():
    described = {}
    for name in mw.__all__:
        item = getattr(mw, name)
        if not isinstance(item, type):
            described[name] = {"parameters": parameters(item)}
            continue
        bases = [
            b.__name__ for b in item.__mro__ if b.__name__ in mw.__all__ or "Err" in b.__name__
        ]
        described[name] = {"bases": bases}
        if issubclass(item, Exception):
            continue
        if not hasattr(item, "to_xarray"):  # the constructors of results are private
            described[name]["parameters"] = parameters(item)
        for member in public_members(item) + [op for op in OPERATORS if op in dir(item)]:
            found = getattr(item, member, None)
            is_method = inspect.isfunction(found) and not member.startswith("_")
            described[f"{name}.{member}"] = {"parameters": parameters(found) if is_method else None}
    return described


def shown_member(value, name):
    """A refusal is shown as text, so it still counts as a change where a release gave a value."""
    try:
        return getattr(value, name)
    except ValueError as error:
        return f"refused: {error}"


def plain(value):
    """Arrays with their shapes, and inputs and results as all that they show."""
    if dataclasses.is_dataclass(value):
        shown = {name: shown_member(value, name) for name in public_members(type(value))}
        data = {n: v for n, v in shown.items() if not inspect.ismethod(v) and n != "versions"}
        return {"class": type(value).__name__, **plain(data)}
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    if value is None or isinstance(value, str | int):
        return value
    if callable(value):
        return "a function"
    array = np.asarray(value)
    if array.dtype.kind in "Ub":
        return array.tolist()
    numbers = np.ravel([array.real, array.imag] if np.iscomplexobj(array) else array)
    return {"shape": list(array.shape), "numbers": [float(f"{x:.13g}") for x in numbers]}


def array_of(described):
    """The array that `plain` described."""
    parts = np.reshape(described["numbers"], (-1, *described["shape"]))
    return parts[0] + 1j * parts[1] if len(parts) == 2 else parts[0]


def estimate(result):
    """A sampled result's answer, and its standard error."""
    stderr = result.best_stderr if isinstance(result, mw.Fit) else result.stderr
    answer = result.mean if isinstance(result, mw.Samples) else np.asarray(result)
    return answer, stderr


def agree(old, new, old_stderr, new_stderr, factor=3):
    """Whether two estimates are within their error bars, and those within `factor` in size."""
    reach = 3 * np.hypot(old_stderr, new_stderr) + 1e-12 * np.abs(old).max()
    are_alike = 1 / factor < np.max(new_stderr) / np.max(old_stderr) < factor
    return np.shape(old) == np.shape(new) and are_alike and np.all(np.abs(new - old) <= reach)


def shapes(value):
    """The same description without its numbers."""
    if isinstance(value, dict):
        return {key: shapes(item) for key, item in value.items() if key != "numbers"}
    return [shapes(item) for item in value] if isinstance(value, list) else value


def exempt(described, *names):
    """Lets the numbers of these members change, but not their names or shapes."""
    described.update({name: shapes(described[name]) for name in names})


def changes(before, today, tolerance, where=""):
    """Where `today` has lost or changed something. What it has gained is no change."""
    if isinstance(before, dict) and isinstance(today, dict):
        for key, old in before.items():
            if key not in today:
                yield f"{where}.{key} is gone"
            elif key != "numbers":
                yield from changes(old, today[key], tolerance, f"{where}.{key}")
            else:
                reach = tolerance * np.max(np.abs(old), initial=0, where=np.isfinite(old))
                if len(old) != len(today[key]) or not np.allclose(today[key], old, 0, reach):
                    yield f"{where} was {old[:4]} and is {today[key][:4]}"
    elif isinstance(before, list) and isinstance(today, list) and len(before) == len(today):
        for index, pair in enumerate(zip(before, today, strict=True)):
            yield from changes(*pair, tolerance, f"{where}[{index}]")
    elif before != today and not str(before).startswith("refused: "):  # a refusal may be lifted
        yield f"{where} was {before!r} and is {today!r}"
