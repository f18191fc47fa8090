"""The base of every input and result."""

from __future__ import annotations

import dataclasses
from typing import Any, ClassVar

import numpy as np


def _key(value: object) -> object:
    if isinstance(value, np.ndarray):
        return value.shape, tuple(value.ravel().tolist())
    return tuple(map(_key, value)) if isinstance(value, tuple) else value


@dataclasses.dataclass(frozen=True, eq=False)
class Value:
    """Frozen, hashable, picklable, and equal when the fields are, arrays too."""

    _stored_unless: ClassVar[dict[str, object]] = {}
    """Fields that are left out of files while they have these values. Checkpoints from before the
    field existed then still match."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if cls.__module__.startswith("meanwave."):
            STORED_CLASSES[cls.__name__] = cls

    def _set(self, **fields: object) -> None:
        for name, value in fields.items():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
            object.__setattr__(self, name, value)

    def __getstate__(self) -> dict[str, Any]:
        state = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        for name, usual in self._stored_unless.items():
            if state[name] == usual:
                del state[name]
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set(**state)

    def _identity(self) -> tuple[object, ...]:
        return type(self), *map(_key, self.__getstate__().values())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Value) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())


# Files name these classes, and can name no others.
STORED_CLASSES: dict[str, type[Value]] = {}
