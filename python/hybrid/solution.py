"""The result of one solve, as tables."""

from __future__ import annotations

import difflib
import html
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from . import _native, plots
from ._native import Error
from .catalogue import Catalogue
from .model import Floats, Plan

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .adapters import Adapter

SHOWN = ["type", "active", "weight", "rfp", "value", "utopia", "nadir"]
NUMBERS = ["weight", "scale", "rfp", "value", "utopia", "nadir", "reservation", "limit", "price"]


@dataclass(frozen=True)
class Conflict:
    """What cannot all hold: rows, the bounds of columns, and the limits of criteria."""

    rows: list[str]
    bounds: list[str]
    limits: list[str]


def criteria_table(criteria: list[dict[str, Any]]) -> pd.DataFrame:
    if not criteria:
        return pd.DataFrame(columns=SHOWN).rename_axis("name")
    return pd.DataFrame(criteria).set_index("name").drop(columns="is_objective").astype(dict.fromkeys(NUMBERS, float))


def in_text(heading: str, criteria: pd.DataFrame, sentences: str = "") -> str:
    return "\n".join(filter(None, [heading, criteria[SHOWN].to_string() if len(criteria) else "", sentences]))


def in_html(heading: str, criteria: pd.DataFrame, sentences: str = "") -> str:
    table = criteria[SHOWN].to_html(na_rep="") if len(criteria) else ""
    return f"<p><b>{html.escape(heading)}</b></p>{table}<p style='white-space: pre-wrap'>{html.escape(sentences)}</p>"


class Solution:
    """A verdict, and as a rule a plan. Later work on its analysis does not change it."""

    def __init__(self, native: _native.Solution, catalogue: Catalogue, adapter: Adapter | None) -> None:
        self._native = native
        self._catalogue = catalogue
        self._adapter = adapter
        self._known: dict[tuple[str, bool], tuple[Floats, Floats]] = {}

    @property
    def status(self) -> str:
        """`optimal`, `infeasible`, `unbounded`, `limit` or `failed`. At a limit an integer model has its best plan."""
        return self._native.status()

    @property
    def objective(self) -> float | None:
        """The single objective, or with criteria the achievement. None without a plan."""
        return self._native.objective()

    @property
    def gap(self) -> float | None:
        """How far a plan with integers may be from the best, in the sense of MIPGAP."""
        return self._native.gap()

    @cached_property
    def criteria(self) -> pd.DataFrame:
        """A row for each criterion, with the fields of the command line's JSON."""
        return criteria_table(self._native.criteria())

    @property
    def conflict(self) -> Conflict | None:
        """Why the problem is infeasible, if it is. `print(plan)` says so in words."""
        found = self._native.conflict()
        return None if found is None else Conflict(*found)

    @property
    def requirements(self) -> pd.DataFrame:
        """The value and the dual of each row that a requirement has added."""
        found = self._native.requirements()
        if found is None:
            raise self._no_plan()
        names, (values, duals) = found
        return pd.DataFrame({"value": values, "dual": duals * self._dual_factor(None)}, index=pd.Index(names))

    def __getitem__(self, name: str) -> pd.Series[float]:
        """The values of a variable, or else of a constraint. A joint plan has a first level `scenario`."""
        return self._series(name, self._side_of(name, [False, True]), 0)

    def dual(self, name: str, unit: str | None = None) -> pd.Series[float]:
        """The duals of a constraint, or else a variable's reduced costs: the change in a criterion per unit of the
        bound, while the other criteria stay. That criterion is `unit`, or by default `dual_unit`."""
        return self._series(name, self._side_of(name, [True, False]), 1) * self._dual_factor(unit) + 0.0

    @property
    def dual_unit(self) -> str | None:
        """The criterion that is the model's objective if that has a price, or else the first that has one."""
        priced = [own for own in self._native.criteria() if own["price"]]
        return min(priced, key=lambda own: not own["is_objective"])["name"] if priced else None

    def plot(self, name: str, ax: Axes | None = None) -> Axes:
        """A variable or a constraint over time, or as bars if it has no time."""
        of_rows = self._side_of(name, [False, True])
        first = int(len(self._native.scenarios()) > 1)
        return plots.variable(self[name], [first + own for own in self._catalogue.time_levels(name, of_rows)], ax)

    def apply(self, scenario: str | None = None) -> None:
        """Writes values and duals into the framework's model. Of a joint plan, it takes those of one scenario."""
        scenarios = self._native.scenarios()
        if self._adapter is None:
            raise Error("this model was read from a file, so there is no framework's model to write into")
        if scenario is None and len(scenarios) == 1:
            scenario = scenarios[0]
        if scenario not in scenarios:
            raise Error(f"apply takes one of the plan's scenarios: {', '.join(scenarios)}")
        arrays, factor = self._adapter.arrays, self._dual_factor(None)
        values, costs = self._numbers(scenario, False)
        activities, duals = (own[: len(arrays.row_bounds[0])] for own in self._numbers(scenario, True))
        objective = float(arrays.cost @ values) + arrays.constant
        is_optimal = self.status == "optimal"
        self._adapter.apply(
            Plan(is_optimal, objective, values.copy(), costs * factor, activities.copy(), duals * factor)
        )

    def __repr__(self) -> str:
        return in_text(f"Solution: {self.status}", self.criteria, str(self._native))

    def _repr_html_(self) -> str:
        return in_html(f"Solution: {self.status}", self.criteria, str(self._native))

    def _no_plan(self) -> Error:
        return Error(f"there is no plan, since the status is {self.status}. {self._native}")

    def _numbers(self, scenario: str, of_rows: bool) -> tuple[Floats, Floats]:
        numbers = self._known.get((scenario, of_rows)) or self._native.numbers(scenario, of_rows)
        if numbers is None:
            raise self._no_plan()
        return self._known.setdefault((scenario, of_rows), numbers)

    def _side_of(self, name: str, order: list[bool]) -> bool:
        for of_rows in order:
            if name in self._catalogue.blocks(of_rows):
                return of_rows
        known = [own for of_rows in order for own in self._catalogue.blocks(of_rows)]
        near = difflib.get_close_matches(str(name), known) or known[:8]
        raise Error(f"there is no variable or constraint `{name}`; some that exist are {', '.join(near)}")

    def _series(self, name: str, of_rows: bool, part: int) -> pd.Series[float]:
        block = self._catalogue.blocks(of_rows)[name]
        coordinates = block.coordinates()
        parts = {
            scenario: pd.Series(np.take(self._numbers(scenario, of_rows)[part], block.members), coordinates, name=name)
            for scenario in self._native.scenarios()
        }
        return pd.concat(parts, names=["scenario"]) if len(parts) > 1 else next(iter(parts.values()))

    def _dual_factor(self, unit: str | None) -> float:
        unit = unit or self.dual_unit
        if unit is None:
            return 1.0
        criterion = next((own for own in self._native.criteria() if own["name"] == unit), None)
        if criterion is None or not criterion["price"]:
            raise Error(f"`{unit}` is no criterion with a price in this plan, so duals cannot be given in its units")
        return (-1.0 if criterion["type"] in ("max", "inf") else 1.0) / float(criterion["price"])
