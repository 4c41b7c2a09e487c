"""highspy. It keeps only the names of variables, so their keys come from the option `variables`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import highspy
import numpy as np

from .._native import Error
from ..model import Arrays, Plan, floats, positions, refusal
from . import Terms, altered, foreign, keyed_blocks, not_linear


class Adapter:
    def __init__(self, model: Any, variables: Mapping[str, Any] | None = None) -> None:
        self.model = model
        lp = model.getLp()
        if model.getHessianNumNz() > 0:
            raise not_linear("the objective")
        if model.getNumLinearObjectives() > 0:
            raise refusal("the model has several objectives; clear them, and give each to minimize() or maximize()")
        names, kinds = list(lp.col_names_), list(lp.integrality_)
        for column, kind in enumerate(kinds):
            if kind in (highspy.HighsVarType.kSemiContinuous, highspy.HighsVarType.kSemiInteger):
                raise not_linear(f"the semi-continuous variable `{(names[column] if names else '') or column}`")
        matrix = lp.a_matrix_
        starts = np.asarray(matrix.start_)
        outer = positions(np.repeat(np.arange(len(starts) - 1), np.diff(starts)))
        inner, values = positions(matrix.index_)[: len(outer)], floats(matrix.value_)[: len(outer)]
        rows, columns = (inner, outer) if matrix.format_ == highspy.MatrixFormat.kColwise else (outer, inner)
        self.arrays = Arrays(
            name=lp.model_name_ or "highspy",
            maximise=lp.sense_ == highspy.ObjSense.kMaximize,
            cost=floats(lp.col_cost_).copy(),
            constant=lp.offset_,
            column_bounds=(floats(lp.col_lower_), floats(lp.col_upper_)),
            row_bounds=(floats(lp.row_lower_), floats(lp.row_upper_)),
            entries=(rows, columns, values),
            integers=positions(np.flatnonzero([kind == highspy.HighsVarType.kInteger for kind in kinds])),
            variables=keyed_blocks(variables, lambda own: int(own.index)),
            column_names=names,
            row_names=list(lp.row_names_),
        )

    def terms(self, name: str, expression: Any) -> Terms:
        if isinstance(expression, highspy.highs_var):
            expression = 1 * expression
        if not isinstance(expression, highspy.highs_linear_expression) or expression.bounds is not None:
            raise Error(f"criterion {name} is no variable or linear expression of highspy")
        if max(expression.idxs, default=0) >= len(self.arrays.cost):
            raise foreign(name, "a variable")
        return positions(expression.idxs), floats(expression.vals), float(expression.constant or 0.0)

    def apply(self, plan: Plan) -> None:
        """Sets what `getSolution()` and `val()` give. HiGHS lets nobody set its status, its objective's value or
        its reduced costs."""
        if (self.model.getNumRow(), self.model.getNumCol()) != (len(plan.row_values), len(plan.column_values)):
            raise altered()
        solution = highspy.HighsSolution()
        solution.col_value, solution.row_dual = plan.column_values.tolist(), plan.row_duals.tolist()
        solution.value_valid = solution.dual_valid = True
        if self.model.setSolution(solution) == highspy.HighsStatus.kError:
            raise Error("HiGHS has refused the plan")
