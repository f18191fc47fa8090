"""A medium's property: a number, or a function of ω."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

Property: TypeAlias = complex | Callable[[float], complex]


def value_at(given: Property, omega: float) -> complex:
    return given(omega) if callable(given) else given


def _formula_at(
    formula: Callable[..., complex], given: tuple[Property, ...], omega: float
) -> complex:
    return formula(*(value_at(each, omega) for each in given))


def derived(formula: Callable[..., complex], *given: Property) -> Property:
    """formula(*given), which is a function of ω if any of them is."""
    return partial(_formula_at, formula, given) if any(map(callable, given)) else formula(*given)
