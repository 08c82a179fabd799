"""The options of a search, in the form that the native part reads."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import one_each

Bound = Literal["enclosure", "linear", "constant", "global"]


@dataclass(frozen=True)
class Search:
    exact: bool = False
    rel_error: float | None = None
    abs_error: float | None = None
    bound: Bound = "enclosure"
    time_limit: float | None = None
    max_evaluations: int | None = None
    threads: int | None = None
    scale: ArrayLike = (1.0, 1.0)
    stop_file: str | None = None
    group: int = 1

    def __post_init__(self) -> None:
        parameters = 3 if np.shape(self.scale) == (3,) else 2
        object.__setattr__(self, "scale", one_each(self.scale, "scale", parameters))
        if self.threads is not None and not 1 <= self.threads <= 1024:
            raise ValueError("threads must be between 1 and 1024, or None for one a core")
        if self.max_evaluations is not None and self.max_evaluations < 0:
            raise ValueError("max_evaluations must not be negative")
