"""What all transformers share."""

import inspect
from collections.abc import Iterable
from typing import Any, TypeVar
from zlib import crc32

import numpy as np
from joblib.parallel import get_active_backend
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from .. import _native
from .._arrays import Point
from .._framing import frame, grade_box
from .._module import Module, unwrap
from .._samples import grouped

Objects = NDArray[np.object_]
Self = TypeVar("Self", bound="OnModules")


def store(self: object, **parameters: Any) -> None:
    """scikit-learn wants each argument of a constructor as an attribute, unchanged."""
    for name, value in parameters.items():
        setattr(self, name, value)


def positive(value: int, name: str) -> int:
    if not isinstance(value, int | np.integer) or value < 1:
        raise ValueError(f"{name} must be a whole number above 0, not {value!r}")
    return int(value)


def reusable(X: Iterable[Any]) -> Any:
    """Samples that can be gone through again. Those of pandas keep their index."""
    return X if hasattr(X, "iloc") or hasattr(X, "columns") else list(X)


def by_content(modules: Iterable[Module]) -> list[Module]:
    """In an order of their own, so that a sample of them does not depend on how they were given."""

    def key(module: Module) -> tuple[list[float], int]:
        return np.ravel(grade_box([module])).tolist(), crc32(unwrap(module).to_bytes())

    return sorted(modules, key=key)


def _column_names(X: Any) -> list[str] | None:
    names = list(getattr(X, "columns", []))
    return names if names and all(isinstance(name, str) for name in names) else None


class Transformer(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    n_jobs: int | None
    progress: bool

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A stored transformer may lack parameters that came later, which take their defaults."""
        parameters = inspect.signature(type(self)).parameters
        super().__setstate__(
            {name: parameter.default for name, parameter in parameters.items()} | state
        )

    def _threads(self) -> int | None:
        """`None` is one a core. In a worker process, joblib says how many of those it may use."""
        asked = self.n_jobs or get_active_backend()[1]
        if not asked or asked > 0:
            return int(asked) if asked else None
        return max(_native.cores() + 1 + int(asked), 1)

    def _workers(self) -> int:
        return self._threads() or _native.cores()

    def _names(self) -> Iterable[str]:
        raise NotImplementedError

    def get_feature_names_out(self, input_features: Any = None) -> Objects:
        """The names of the columns that `transform` gives."""
        check_is_fitted(self)
        return np.array(list(self._names()), dtype=object)


class OnModules(Transformer):
    """Takes modules, or rows of them, and learns ``clip_`` and ``scale_`` from the training set."""

    # Older pickles have one module a sample.
    n_modules_ = 1
    # The names of the training set's columns, if it was a table.
    _columns: list[str] | None = None

    @property
    def _parameters(self) -> int:
        """Those of the training set. The oldest pickles have no scale, and two."""
        return len(getattr(self, "scale_", (1, 1)))

    def _samples(self, X: Any) -> Objects:
        """The clipped modules, with a row for each sample."""
        check_is_fitted(self)
        if self._columns and (names := _column_names(X)) and names != self._columns:
            raise ValueError(f"the columns are {names}, but in fit they were {self._columns}")
        modules, group = grouped(X)
        if modules and group != self.n_modules_:
            raise ValueError(f"a sample has {group} modules, but in fit it had {self.n_modules_}")
        if modules and modules[0].parameters != self._parameters:
            raise ValueError(
                f"the modules have {modules[0].parameters} parameters, unlike those in fit"
            )
        clip = None if self.clip_ is None else getattr(self, "clip", None)
        clipped = frame(modules, clip=clip, group=group, corner=self.clip_).modules
        return np.array(clipped, dtype=object).reshape(-1, self.n_modules_)

    def _learn(self, samples: Objects) -> None:
        raise NotImplementedError

    def fit(self: Self, X: Iterable[Module], y: Any = None) -> Self:
        """Learns from these modules alone."""
        samples = reusable(X)
        modules, self.n_modules_ = grouped(samples)
        self._columns = _column_names(samples)
        framed = frame(
            modules,
            getattr(self, "scale", (1, 1)),
            getattr(self, "normalize", False),
            getattr(self, "clip", None),
            group=self.n_modules_,
        )
        self.clip_ = framed.corner
        self.scale_: Point = framed.scale
        self._learn(np.array(framed.modules, dtype=object).reshape(-1, self.n_modules_))
        return self

    def fit_transform(self, X: Iterable[Module], y: Any = None) -> Any:
        """Goes through ``X`` once, so that it may be a generator."""
        samples = reusable(X)
        return self.fit(samples).transform(samples)
