"""Hands the reading options to the native part, and its notes to the user."""

import inspect
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np

Where = str | Iterable[str] | Mapping[str, object]


class InputWarning(UserWarning):
    """A reader inferred something about an input, or left a part of it out."""


def _each(value: Any) -> list[Any]:
    return [value] if isinstance(value, str) or not isinstance(value, Iterable) else list(value)


def _texts(name: str, value: Any) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{column}={one}" for column, wanted in value.items() for one in _each(wanted)]
    if isinstance(value, os.PathLike):
        return [os.fspath(value)]
    if name in ("columns", "channels", "period") and isinstance(value, str):
        return value.split(",")
    return [str(one) for one in _each(value)]


def keywords(**options: Any) -> list[tuple[str, str]]:
    """The options that are set, as text. The native part knows what each one means."""
    if options.get("header") is not None and not options["header"]:
        options["no_header"] = True
    if options.get("relative_degree") is not None and not options["relative_degree"]:
        options["absolute_degree"] = True
    unset = (None, False, np.False_)
    given = {name: at for name, at in options.items() if not any(at is no for no in unset)}
    return [(name, text) for name, value in given.items() for text in _texts(name, value)]


_collected: ContextVar[list[str] | None] = ContextVar("notes", default=None)


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """Gathers this thread's notes in place of warnings."""
    notes: list[str] = []
    token = _collected.set(notes)
    try:
        yield notes
    finally:
        _collected.reset(token)


def warn(notes: Iterable[str]) -> None:
    """Each warning points at the first caller outside this package."""
    if (collected := _collected.get()) is not None:
        collected.extend(notes)
        return
    frame = inspect.currentframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("matchdist."):
        frame = frame.f_back
        level = level + 1
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=level)


def doubt(finding: str, remedy: str, reading: str, as_is: bool) -> None:
    """Refuses an input that may not mean what it would be taken for, in the native part's words."""
    if not as_is:
        raise ValueError(f"{finding}; {remedy}; or pass as_is=True to take {reading}")
    warn([f"{finding}; as_is=True takes {reading}"])


_said: set[tuple[object, ...]] = set()


def warn_once(message: str, kind: object) -> None:
    """Once for each line of the user's. Python's own memory of that is reset by scikit-learn."""
    frame = inspect.currentframe()
    level = 1
    between = ("matchdist.", "sklearn.", "joblib.")
    while frame and frame.f_globals.get("__name__", "").startswith(between):
        frame = frame.f_back
        level = level + 1
    key = kind, frame and (frame.f_code.co_filename, frame.f_lineno)
    if key not in _said:
        warnings.warn(message, RuntimeWarning, stacklevel=level)
        _said.add(key)
