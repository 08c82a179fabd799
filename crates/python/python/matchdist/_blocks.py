"""Blocks of work on an executor, which stop when their caller does."""

import tempfile
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from ._progress import Report
from ._search import Search

Result = TypeVar("Result")


@contextmanager
def _stop_file() -> Iterator[str]:
    """A file that appears on an error. An executor cannot cancel what already runs.

    Its workers may outlive this process, so the file stays until a later error finds it a day old.
    """
    path = Path(tempfile.gettempdir(), f"matchdist-stop-{uuid.uuid4().hex}")
    try:
        yield str(path)
    except BaseException:
        with suppress(OSError):
            path.touch()
            for old in path.parent.glob("matchdist-stop-*"):
                if old.stat().st_mtime < time.time() - 86400:
                    old.unlink()
        raise


def spread(
    executor: Executor,
    work: Callable[..., Result],
    blocks: Sequence[tuple[Any, ...]],
    search: Search,
    report: Report | None,
) -> list[Result]:
    """``work(*block, search)`` for each block, on one thread unless the search asks for more."""
    futures: list[Future[Result]] = []
    results = []
    try:
        with _stop_file() as path:
            search = replace(search, threads=search.threads or 1, stop_file=path)
            futures.extend(executor.submit(work, *block, search) for block in blocks)
            for future in futures:
                results.append(future.result())
                if report:
                    report(len(results), len(futures))
    except BaseException:
        for future in futures:
            future.cancel()
        raise
    return results
