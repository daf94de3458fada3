"""Progress of long computations."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

from tqdm import tqdm

Report: TypeAlias = Callable[[int, int], object]
Progress: TypeAlias = bool | Report


def silently(done: int, total: int) -> None:
    """A `Report` that shows nothing."""


@contextmanager
def reporter(progress: Progress, unit: str) -> Iterator[Report]:
    """A function to call with (done, total).

    True shows a bar once two seconds have passed. A function is called itself, and can stop
    the computation by raising.
    """
    if callable(progress):
        yield progress
    elif not progress:
        yield silently
    else:
        with tqdm(unit=f" {unit}", delay=2, leave=False) as bar:

            def report(done: int, total: int) -> None:
                bar.total = total
                bar.update(done - bar.n)

            yield report
