"""An open problem, and the questions that it answers."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Callable, Iterable
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import pandas as pd

from . import _native, plots
from ._native import Error
from .adapters import Adapter, adapter_for
from .catalogue import Catalogue
from .model import time_remarks
from .progress import Watcher, logger
from .solution import Solution, criteria_table, in_html, in_text
from .wishes import Levels, Wishes, rows_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

T = TypeVar("T")
FilePath = str | os.PathLike[str]


class Analysis:
    """A path, a PyPSA network, or a model of linopy, Pyomo, PuLP or highspy. The model is copied as it is now.

    `time` names the dimensions that are time. By default those are the ones of timestamps, and those with a name such as
    `snapshot` or `year`. `progress` shows or hides the line of progress. Further `options` go to the framework's adapter.
    """

    interrupted: Solution | pd.DataFrame | None
    """What the last question had when Ctrl-C ended it: the best integer plan, or the part of a table."""

    def __init__(
        self, model: Any, *, time: str | Iterable[str] | None = None, progress: bool | None = None, **options: Any
    ) -> None:
        dimensions = None if time is None else {time} if isinstance(time, str) else set(time)
        self._adapter: Adapter | None = None
        if isinstance(model, str | os.PathLike):
            if options or dimensions is not None:
                raise Error(f"a file takes no option `{next(iter(options), 'time')}`; its specs say how it is read")
            self._native = _native.Analysis.open(model)
        else:
            self._adapter = adapter_for(model, options)
            arrays = self._adapter.arrays
            known = {str(index.name) for block in arrays.variables for index in block.indices if index.name is not None}
            for unknown in sorted((dimensions or set()) - known):
                raise Error(
                    f"no variable has the dimension `{unknown}`; there are: {', '.join(sorted(known)) or 'none'}"
                )
            variables = [block.encoded(dimensions) for block in arrays.variables]
            constraints = [block.encoded(dimensions) for block in arrays.constraints]
            self._native = _native.Analysis(arrays, variables, constraints)
            for remark in time_remarks(variables, is_stated=dimensions is not None):
                logger.warning(remark)
            if dimensions == set():
                self._native.set("time none")
        self._catalogue = Catalogue(self._native, self._adapter.arrays if self._adapter else None, dimensions)
        self._watcher = Watcher(self._native, progress)
        self._watcher.tell()
        self.interrupted = None

    @property
    def criteria(self) -> pd.DataFrame:
        """A row for each criterion, with what is known of it so far."""
        return criteria_table(self._native.criteria())

    @property
    def variables(self) -> list[str]:
        """The names that `plan[name]` takes."""
        return list(self._catalogue.blocks(False))

    @property
    def constraints(self) -> list[str]:
        """The names that `plan.dual(name)` takes."""
        return list(self._catalogue.blocks(True))

    def add(self, lines: str) -> None:
        """Adds lines of a criteria file, all or none. A criterion, a requirement or a change replaces its namesake."""
        self._native.add(lines)
        self._watcher.tell()

    def minimize(self, name: str, expression: Any) -> None:
        """Adds a criterion: a linear expression of the model's framework."""
        self._add_sum(name, False, expression)

    def maximize(self, name: str, expression: Any) -> None:
        """Adds a criterion: a linear expression of the model's framework."""
        self._add_sum(name, True, expression)

    def set(self, statement: str) -> None:
        """Applies a specs statement, such as `"mipgap 0.01"`."""
        self._native.set(statement)

    def remove_change(self, name: str) -> None:
        """Takes back the change of this name."""
        self._native.remove_change(name)

    def solve(
        self,
        rfp: Levels | None = None,
        *,
        weight: Levels | None = None,
        reserve: Levels | None = None,
        limit: Levels | None = None,
        off: str | Iterable[str] = (),
        change: Levels | None = None,
        scenario: str | None = None,
    ) -> Solution:
        """The Pareto-optimal plan nearest to the wishes, which hold for this solve alone. `change` gives named changes
        other numbers."""
        wishes = Wishes.of(off, scenario, rfp=rfp, weight=weight, reserve=reserve, limit=limit, change=change)
        return self._ask(lambda: self._solution(self._native.solve(wishes)))

    def sweep(self, frame: pd.DataFrame) -> pd.DataFrame:
        """The status, the objective and the criteria's values for each row of wishes. The columns are a criterion's
        name for its RFP, `weight:NAME`, `reserve:NAME`, `limit:NAME`, `change:NAME` and `scenario`."""
        names, frame = list(self.criteria.index), pd.DataFrame(frame)
        rows = rows_of(frame, names)

        def work() -> pd.DataFrame:
            results = self._native.sweep(rows)
            for label, (error, *_) in zip(frame.index, results):
                if error is not None:
                    logger.warning("row %s: %s", label, error)
            return self._outcomes([own[1:] for own in results], names, frame.index[: len(results)])

        return self._ask(work)

    def front(self, tolerance: float = 1e-3) -> pd.DataFrame:
        """The criteria's values at the points of the Pareto front, to a share of each range. `attrs` has the `status`,
        the bound on the `error`, any `directions` without end, and whether it `is_discrete`."""

        def work() -> pd.DataFrame:
            status, points, directions, error, is_discrete = self._native.front(tolerance)
            if status != "optimal":
                logger.warning("the front is not complete: its status is %s", status)
            table = pd.DataFrame(points, columns=list(self.criteria.index), dtype=float)
            table.attrs.update(status=status, error=error, directions=directions, is_discrete=is_discrete)
            return table

        return self._ask(work)

    def plot_front(
        self,
        x: str | None = None,
        y: str | None = None,
        *,
        plan: Solution | None = None,
        tolerance: float = 0.01,
        ax: Axes | None = None,
    ) -> Axes:
        """The front in two criteria, by default the first two, and a plan on it."""
        for unknown in {x, y} - {None, *self.criteria.index}:
            raise Error(f"there is no criterion `{unknown}`")
        points = self.front(tolerance)
        others = (name for name in points.columns if name not in (x, y))
        chosen = None if plan is None else plan.criteria["value"]
        return plots.front(points, x or next(others), y or next(others), chosen, ax)

    def ranges(self, *patterns: str, sum: bool = False) -> pd.DataFrame:
        """The `min` and `max` that each matching column can take under the requirements, or with `sum` each pattern's
        total. An end is NaN where the `status` is not optimal."""

        def work() -> pd.DataFrame:
            rows = [
                (name, least, greatest, second if first == "optimal" else first)
                for name, (least, first), (greatest, second) in self._native.ranges(list(patterns), sum)
            ]
            table = pd.DataFrame(rows, columns=["name", "min", "max", "status"])
            return table.astype({"min": float, "max": float}).set_index("name")

        return self._ask(work)

    def scenarios(
        self,
        rfp: Levels | None = None,
        *,
        weight: Levels | None = None,
        reserve: Levels | None = None,
        limit: Levels | None = None,
        off: str | Iterable[str] = (),
    ) -> pd.DataFrame:
        """A plan for each scenario. With shared variables, also the joint plan, and each plan in each scenario."""
        wishes = Wishes.of(off, None, rfp=rfp, weight=weight, reserve=reserve, limit=limit)

        def work() -> pd.DataFrame:
            trials = self._native.scenarios(wishes)
            index = pd.MultiIndex.from_tuples([own[:2] for own in trials], names=["plan", "scenario"])
            table = self._outcomes([own[3:] for own in trials], list(self.criteria.index), index)
            table.insert(0, "probability", [own[2] for own in trials], allow_duplicates=True)
            return table

        return self._ask(work)

    def save(self, path: FilePath) -> None:
        """Stores a snapshot, with the wishes of the last solve. It replaces no file but a snapshot."""
        self._native.save(path)

    def report(self, path: FilePath, title: str = "", sections: str | Iterable[str] = ()) -> None:
        """Writes the HTML page on the plan of the last solve. `sections` are those of `hybrid report --sections`."""
        listed = sections if isinstance(sections, str) else ",".join(sections)
        self._watcher.run(lambda: self._native.report(path, title, listed), lambda _: None)

    def explore(self) -> Solution | None:
        """Opens the terminal application, and returns the plan that is on show when you quit. Without a terminal it
        saves a snapshot, says which command opens that, and returns None."""
        if os.isatty(0) and os.isatty(1):
            shown = self._native.explore()
            return None if shown is None else self._solution(shown)
        stem = re.sub(r"[^\w-]+", "_", self._native.name()).strip("_-") or "analysis"
        paths = (Path(f"{stem}-{number}.ron" if number > 1 else f"{stem}.ron") for number in count(1))
        path = next(own for own in paths if not own.exists()).absolute()
        self.save(path)
        print(f"There is no terminal here, so the analysis is saved. To explore it: hybrid {shlex.quote(str(path))}")
        return None

    def __repr__(self) -> str:
        return in_text(self._heading(), self.criteria)

    def _repr_html_(self) -> str:
        return in_html(self._heading(), self.criteria)

    def _heading(self) -> str:
        rest = "" if len(self.criteria) else ": no criteria, so the model's objective is optimised"
        return f"Analysis of {self._native.name()}{rest}"

    def _add_sum(self, name: str, maximise: bool, expression: Any) -> None:
        if self._adapter is None or isinstance(expression, str):
            raise Error(f"a criterion in words is added as add('{name}: {'max' if maximise else 'min'} …')")
        columns, factors, constant = self._adapter.terms(name, expression)
        arrays = self._adapter.arrays
        cost = np.bincount(columns.astype(np.intp), factors, len(arrays.cost))
        # As the objective it follows changes of the costs, and gives the duals their unit.
        if cost.any() and np.allclose([*cost, constant], [*arrays.cost, arrays.constant], rtol=1e-14, atol=0):
            self.add(f"{name}: {'max' if maximise else 'min'} objective")
        else:
            self._native.add_sum(name, maximise, (columns, factors), constant)

    def _solution(self, native: _native.Solution) -> Solution:
        return Solution(native, self._catalogue, self._adapter)

    def _ask(self, work: Callable[[], T]) -> T:
        self.interrupted = None
        return self._watcher.run(work, lambda so_far: setattr(self, "interrupted", so_far))

    @staticmethod
    def _outcomes(rows: list[Any], names: list[str], index: pd.Index[Any]) -> pd.DataFrame:
        """From (status, objective, the criteria's values). With criteria, the objective is the achievement."""
        numbers = [[objective, *(values or [None] * len(names))] for _, objective, values in rows]
        table = pd.DataFrame(numbers, index, ["achievement" if names else "objective", *names], dtype=float)
        table.insert(0, "status", [row[0] for row in rows], allow_duplicates=True)
        return table
