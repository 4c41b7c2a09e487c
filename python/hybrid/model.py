"""A model as arrays, and the coordinates of its variables and constraints."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ._native import Error

Floats = NDArray[np.float64]
Positions = NDArray[np.uintp]
EncodedBlock = tuple[str, Positions, list[tuple[str, list[str], NDArray[np.uint32], bool]]]

# A dimension with one of these names is time, also in the plural and in capitals. Only the first kind leaves no doubt.
SURE_NAMES = {"time", "timestep", "timepoint", "snapshot"}
TIME_NAMES = SURE_NAMES | {"t", "period", "year", "month", "week", "day", "hour"}


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def positions(values: ArrayLike) -> Positions:
    return np.asarray(values, dtype=np.uintp)


def bounds(pairs: Iterable[tuple[float | None, float | None]]) -> tuple[Floats, Floats]:
    """The lower and the upper bounds, where None stands for no bound."""
    both = [(-np.inf if lower is None else lower, np.inf if upper is None else upper) for lower, upper in pairs]
    table = floats(both).reshape(-1, 2)
    return table[:, 0], table[:, 1]


def refusal(message: str) -> Error:
    """The error for a model that cannot be taken."""
    error = Error(message)
    error.kind = "input"
    return error


@dataclass
class Block:
    """A variable or a constraint. Each index has a label for each member."""

    name: str
    members: Positions
    indices: list[pd.Index[Any]]

    @classmethod
    def of_keys(
        cls, name: str, members: ArrayLike, keys: Sequence[tuple[Any, ...]], names: Sequence[Any] = ()
    ) -> Block:
        """From one tuple of labels for each member."""
        if len({len(key) for key in keys}) > 1:
            return cls(name, positions(members), [pd.Index(keys, tupleize_cols=False)])
        levels = list(zip(*keys))
        names = names if len(names) == len(levels) else [None] * len(levels)
        indices = [_index(level).rename(own) for level, own in zip(levels, names)]
        return cls(name, positions(members), indices)

    @classmethod
    def of_names(cls, name: str, members: Positions, indices: list[tuple[str, list[str], list[int], bool]]) -> Block:
        """From what the library has read out of the names of columns or rows."""
        decoded = []
        times = (f"time{number if number > 1 else ''}" for number in range(1, len(indices) + 1))
        for dimension, labels, codes, is_time in indices:
            decoded.append(_parsed(labels, is_time).take(codes).rename(dimension or (next(times) if is_time else None)))
        return cls(name, members, decoded)

    def coordinates(self) -> pd.Index[Any]:
        if len(self.indices) > 1:
            return pd.MultiIndex.from_arrays(self.indices)
        return self.indices[0] if self.indices else pd.Index([self.name] * len(self.members))

    def encoded(self, time: Collection[str] | None) -> EncodedBlock:
        """For the library. `time` names the dimensions of time, in place of the rule."""
        encoded = []
        for index in self.indices:
            codes, labels = index.factorize(use_na_sentinel=False)
            is_time = _is_time(index) if time is None else index.name in time
            name = "" if index.name is None else str(index.name)
            encoded.append((name, _texts(pd.Index(labels)), codes.astype(np.uint32), is_time))
        return self.name, self.members, encoded


def time_remarks(variables: list[EncodedBlock], is_stated: bool) -> list[str]:
    """Which dimensions only their names make time, and which may get another order than the model gives them."""
    times = {(name, tuple(labels)) for block in variables for name, labels, _, is_time in block[2] if is_time}
    named, unordered = set(), set()
    for name, labels in times:
        if not labels or re.match(r"\d{4}-\d\d", labels[0]):
            continue
        if not (is_stated or name.lower().removesuffix("s") in SURE_NAMES):
            named.add(name)
        numbers = [[int(digits) for digits in re.findall(r"[0-9]+", label)] for label in labels]
        if numbers != sorted(numbers):
            unordered.add(name)
    return [
        *(f"note: the dimension {own} is taken for time, by its name; `time=` says otherwise" for own in sorted(named)),
        *(
            f"warning: the numbers in the labels of {own} do not ascend, so `ramp` and plots may take its periods in "
            "another order than the model's"
            for own in sorted(unordered)
        ),
    ]


def _index(labels: Sequence[Any]) -> pd.Index[Any]:
    """Left to itself, pandas would turn the 1 beside a 2.5 into 1.0."""
    is_mixed = len(set(map(type, labels))) > 1
    return pd.Index(list(labels), dtype=object if is_mixed else None, tupleize_cols=False)


def _texts(labels: pd.Index[Any]) -> list[str]:
    """Each label as `str` gives it, which for timestamps would be most of the work of a hand-over."""
    if isinstance(labels, pd.DatetimeIndex) and labels.tz is None:
        seconds = labels.to_numpy().astype("datetime64[s]")
        if (seconds == labels.to_numpy()).all():
            return [text.replace("T", " ") for text in np.datetime_as_string(seconds).tolist()]
    return [str(label) for label in labels]


def _is_time(index: pd.Index[Any]) -> bool:
    return (
        isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) or str(index.name).lower().removesuffix("s") in TIME_NAMES
    )


def _parsed(labels: list[str], is_time: bool) -> pd.Index[Any]:
    """Whole numbers and timestamps as such, and all else as text."""
    if all(label.isascii() and label.isdigit() and str(int(label)) == label for label in labels):
        return pd.Index([int(label) for label in labels])
    if is_time and all(label[4:5] == "-" for label in labels):
        has_offsets = any(re.search(r":\d\d[+-]\d\d", label) for label in labels)
        stamps = pd.to_datetime(labels, format="ISO8601", errors="coerce", utc=has_offsets)
        if not stamps.hasnans:
            return stamps
    return pd.Index(labels)


@dataclass
class Arrays:
    """Columns and rows outside all blocks go by their names."""

    name: str
    maximise: bool
    cost: Floats
    constant: float
    column_bounds: tuple[Floats, Floats]
    row_bounds: tuple[Floats, Floats]
    entries: tuple[Positions, Positions, Floats]
    integers: Positions
    variables: list[Block] = field(default_factory=list)
    constraints: list[Block] = field(default_factory=list)
    column_names: list[str] = field(default_factory=list)
    row_names: list[str] = field(default_factory=list)


@dataclass
class Plan:
    """What goes back into a framework's model. A dual is the objective's change per unit of the bound."""

    is_optimal: bool
    objective: float
    column_values: Floats
    column_duals: Floats
    row_values: Floats
    row_duals: Floats
