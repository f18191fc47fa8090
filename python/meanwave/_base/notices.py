"""Warnings, and the error for a missing extra."""

from __future__ import annotations

import contextlib
import importlib
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from types import FrameType, ModuleType

_PACKAGE = str(Path(__file__).parents[1])


class MeanwaveWarning(UserWarning):
    """The base of every warning that meanwave gives."""


class AccuracyWarning(MeanwaveWarning):
    """A computation did not reach the accuracy that was asked of it."""


class ValidityWarning(MeanwaveWarning):
    """The theory is used where it should not be trusted."""


def warn(message: str, category: type[MeanwaveWarning]) -> None:
    """Warn at the caller's own line, however deep in the package this is."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """For what is only tried on the way, whose doubts say nothing of the answer."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MeanwaveWarning)
        yield


def require(module: str, extra: str | None) -> ModuleType:
    """Import an optional dependency, or say what to install."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        advice = f"`pip install {package}`"
        if extra:
            advice += f", or install meanwave[{extra}] (in a checkout: pip install '.[{extra}]')"
        raise ImportError(f"this needs {package}: run {advice}") from error
