"""Planning every combination of some settings."""

import itertools
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ._plan import Source, load, plan
from ._toml import Settings


def sweep(
    source: Source,
    axes: Mapping[str, Iterable[object]],
    settings: Settings | None = None,
    *,
    threads: int = 0,
    progress: Callable[[int, int], object] | None = None,
) -> list[dict[str, Any]]:
    """Plans each combination of the values in `axes`, with the last axis changing fastest.

    Each row has those values, the metrics, `legal`, `seconds` and the `plan`, and
    `pandas.DataFrame` takes the list. Every combination is validated before the first is planned.
    `progress` is called with the runs that are done and their number.
    """
    for key, values in axes.items():
        if isinstance(values, str):
            raise TypeError(f"the axis {key!r} needs a list of values")
    points = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    problems = [load(source, {**(settings or {}), **point}) for point in points]
    rows = []
    for point, problem in zip(points, problems, strict=True):
        found = plan(problem, threads=threads)
        outcome = {"legal": not found.check(), "seconds": found.seconds, "plan": found}
        rows.append({**point, **found.metrics, **outcome})
        if progress:
            progress(len(rows), len(points))
    return rows
