"""What all transformers share."""

import inspect
from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np
from joblib import effective_n_jobs
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from .._arrays import pair
from .._module import Module, chosen_scale, grade_box, grouped

Objects = NDArray[np.object_]
Own = TypeVar("Own", bound="OnModules")


def store(self: object, **parameters: Any) -> None:
    """scikit-learn wants each argument of a constructor as an attribute, unchanged."""
    for name, value in parameters.items():
        setattr(self, name, value)


def positive(value: int, name: str) -> int:
    if not isinstance(value, int | np.integer) or value < 1:
        raise ValueError(f"{name} must be a whole number above 0, not {value!r}")
    return int(value)


class Transformer(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    n_jobs: int | None
    progress: bool

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A stored transformer may lack parameters that came later, which take their defaults."""
        parameters = inspect.signature(type(self)).parameters
        super().__setstate__({name: own.default for name, own in parameters.items()} | state)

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

    def _threads(self) -> int | None:
        return int(effective_n_jobs(self.n_jobs)) if self.n_jobs else None

    def _samples(self, X: Any) -> Objects:
        """The clipped modules, with a row for each sample."""
        check_is_fitted(self)
        modules, group = grouped(X)
        if modules and group != self.n_modules_:
            raise ValueError(f"a sample has {group} modules, but in fit it had {self.n_modules_}")
        clipped = [own if self.clip_ is None else own.clipped(*self.clip_) for own in modules]
        return np.array(clipped, dtype=object).reshape(-1, self.n_modules_)

    def _learn(self, samples: Objects) -> None:
        raise NotImplementedError

    def fit(self: Own, X: Iterable[Module], y: Any = None) -> Own:
        """Learns from these modules alone."""
        samples = X if hasattr(X, "columns") else list(X)
        modules, self.n_modules_ = grouped(samples)
        clip = getattr(self, "clip", None)
        corner = grade_box(modules)[1] if isinstance(clip, str) and clip == "auto" else clip
        self.clip_ = None if corner is None else pair(corner, "clip")
        clipped = self._samples(samples)
        scale, normalize = getattr(self, "scale", (1, 1)), getattr(self, "normalize", False)
        self.scale_ = chosen_scale(clipped.ravel().tolist(), scale, normalize)
        self._learn(clipped)
        return self
