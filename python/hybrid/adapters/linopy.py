"""linopy. Its matrices and its results are in scaled units, and numbered by labels that masked entries have too."""

from __future__ import annotations

from typing import Any

import linopy
import numpy as np
import pandas as pd
from linopy.constants import Result, Solution, Status

from .._native import Error
from ..model import Arrays, Block, Floats, Plan, floats, positions, refusal
from . import Terms, altered, foreign, not_linear


def _block(name: str, part: Any, labels: Any) -> tuple[Block, Any]:
    """The block of a variable or a constraint, and its members' places in the flattened grid."""
    start, end = part.range
    members = np.flatnonzero((labels >= start) & (labels < end))
    places = labels[members] - start
    grid = part.labels
    indices: list[pd.Index[Any]] = []
    for dimension, codes in zip(grid.dims, np.unravel_index(places, grid.shape) if grid.dims else ()):
        index = grid.get_index(dimension)
        if isinstance(index, pd.MultiIndex):
            indices += [index.get_level_values(level).take(codes) for level in range(index.nlevels)]
        else:
            indices.append(index.take(codes).rename(dimension))
    return Block(name, positions(members), indices), places


def _check(model: Any) -> None:
    if isinstance(model.objective.expression, linopy.QuadraticExpression):
        raise not_linear("the objective")
    for name in model.variables.semi_continuous:
        raise not_linear(f"the semi-continuous variable `{name}`")
    for name in model.variables.sos:
        raise refusal(
            f"`{name}` has a special ordered set; model.reformulate_sos_constraints() turns that into binaries"
        )
    for name, constraint in model.constraints.items():
        if constraint.is_indicator:
            raise not_linear(f"the indicator constraint `{name}`")


class Adapter:
    def __init__(self, model: Any) -> None:
        _check(model)
        self.model = model
        matrices = model.matrices
        self.vlabels, self.clabels = matrices.vlabels, matrices.clabels
        self.label_counts = model.shape
        self.column_of = np.full(model.shape[1], -1)
        self.column_of[self.vlabels] = np.arange(len(self.vlabels))
        self.column_scaling = matrices.var_scaling
        self.row_scaling = np.ones(len(self.clabels))
        constraints = []
        for name, constraint in model.constraints.items():
            block, places = _block(name, constraint, self.clabels)
            self.row_scaling[block.members] = constraint.scaling.values.ravel()[places]
            constraints.append(block)
        rows, columns, values = positions([]), positions([]), floats([])
        if matrices.A is not None:
            matrix = matrices.A.tocoo()
            rows, columns = positions(matrix.row), positions(matrix.col)
            values = matrix.data * self.column_scaling[matrix.col] / self.row_scaling[matrix.row]
        levels = matrices.b / self.row_scaling
        self.arrays = Arrays(
            name="linopy",
            maximise=model.objective.sense == "max",
            cost=matrices.c * self.column_scaling / model.objective.scaling,
            constant=0.0,
            column_bounds=(matrices.lb / self.column_scaling, matrices.ub / self.column_scaling),
            row_bounds=(
                np.where(matrices.sense == "<", -np.inf, levels),
                np.where(matrices.sense == ">", np.inf, levels),
            ),
            entries=(rows, columns, values),
            integers=positions(np.flatnonzero(np.isin(matrices.vtypes, ["B", "I"]))),
            variables=[_block(name, variable, self.vlabels)[0] for name, variable in model.variables.items()],
            constraints=constraints,
        )

    def terms(self, name: str, expression: Any) -> Terms:
        """An expression with dimensions is summed over them."""
        if isinstance(expression, linopy.Objective):
            expression = expression.expression
        if isinstance(expression, linopy.QuadraticExpression):
            raise not_linear(f"criterion {name}")
        if hasattr(expression, "to_linexpr"):
            expression = expression.to_linexpr()
        if not isinstance(expression, linopy.LinearExpression):
            raise Error(f"criterion {name} is no variable or linear expression of linopy")
        labels, factors = expression.linear_terms()
        if expression.model is not self.model:
            raise Error(
                f"criterion {name} is of another model; PyPSA builds a new one for each analysis and each solve"
            )
        if (labels >= len(self.column_of)).any() or (self.column_of[labels] < 0).any():
            raise foreign(name, "a variable")
        return positions(self.column_of[labels]), floats(factors), float(expression.const.sum())

    def apply(self, plan: Plan) -> None:
        sizes = (self.model.shape, self.model.nvars, self.model.ncons)
        if sizes != (self.label_counts, len(self.vlabels), len(self.clabels)):
            raise altered()

        def by_label(count: int, labels: Any, values: Floats) -> Floats:
            spread = np.full(count, np.nan)
            spread[labels] = values
            return spread

        scaling = self.model.objective.scaling
        primal = by_label(self.label_counts[1], self.vlabels, plan.column_values * self.column_scaling)
        dual = by_label(self.label_counts[0], self.clabels, plan.row_duals * scaling / self.row_scaling)
        status = Status.from_termination_condition("optimal" if plan.is_optimal else "suboptimal")
        self.model.assign_result(Result(status, Solution(primal, dual, plan.objective * scaling)))
