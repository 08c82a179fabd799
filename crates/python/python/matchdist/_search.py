"""The options of a search, in the form that the native part reads."""

from dataclasses import dataclass
from typing import Literal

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
    stop_file: str | None = None

    def __post_init__(self) -> None:
        if self.threads is not None and not 1 <= self.threads <= 1024:
            raise ValueError("threads must be between 1 and 1024, or None for one a core")
        if self.max_evaluations is not None and self.max_evaluations < 0:
            raise ValueError("max_evaluations must not be negative")
