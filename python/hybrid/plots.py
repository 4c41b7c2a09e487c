"""Pictures, through matplotlib."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pandas as pd

from ._native import Error

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# More parts than this cannot be told apart, so the smallest are summed.
MOST_PARTS = 10


def _axes(given: Axes | None) -> Axes:
    try:
        from matplotlib import pyplot
    except ImportError as cause:
        raise Error("plots need matplotlib: pip install matplotlib") from cause
    return given or pyplot.subplots()[1]


def variable(values: pd.Series[float], time_levels: list[int], ax: Axes | None) -> Axes:
    """Lines over time, one for each of the other labels. Without time, bars."""
    ax = _axes(ax)
    others: list[Any] = [level for level in range(values.index.nlevels) if level not in time_levels]
    if not time_levels:
        return values.plot.barh(ax=ax, title=str(values.name))
    table = values.unstack(others) if others else values.to_frame()
    if table.shape[1] > MOST_PARTS:
        largest = table.abs().sum().nlargest(MOST_PARTS - 1).index
        rest = table.drop(columns=largest)
        table = table[largest].set_axis([str(label) for label in largest], axis=1)
        table[f"sum of {rest.shape[1]} others"] = rest.sum(axis=1)
    return table.plot(ax=ax, title=str(values.name))


def front(points: pd.DataFrame, x: str, y: str, chosen: pd.Series[float] | None, ax: Axes | None) -> Axes:
    """Only with two criteria and no integers are the points between neighbours on the front too."""
    ax = _axes(ax)
    is_line = points.shape[1] == 2 and not points.attrs["is_discrete"]
    ordered = points.sort_values(x)
    ax.plot(ordered[x], ordered[y], ".-" if is_line else ".", label="Pareto front")
    if chosen is not None:
        ax.plot([chosen[x]], [chosen[y]], "o", label="plan")
    ax.set(xlabel=x, ylabel=y)
    ax.legend()
    return ax
