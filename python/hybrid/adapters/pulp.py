"""PuLP 3 and 4. PuLP keeps only the names of variables, so their keys come from the option `variables`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pulp

from .._native import Error
from ..model import Arrays, Plan, bounds, floats, positions, refusal
from . import Terms, altered, foreign, keyed, keyed_blocks, not_linear


class Adapter:
    def __init__(self, model: Any, variables: Mapping[str, Any] | None = None) -> None:
        self.model = model
        self.is_version_3 = hasattr(model, "assignStatus")
        if (model.sos1 or model.sos2) if self.is_version_3 else model.has_sos():
            raise not_linear("a special ordered set")
        # Version 3 knows only the variables that some row or the objective has.
        by_name = {own.name: own for own in model.variables()}
        if len(by_name) < len(model.variables()):
            names = [own.name for own in model.variables()]
            raise refusal(f"two variables are both called `{next(own for own in names if names.count(own) > 1)}`")
        for _, _, leaves, _ in keyed(variables):
            by_name |= {own.name: own for own in leaves if isinstance(own, pulp.LpVariable) and own.name not in by_name}
        self.variables = list(by_name.values())
        self.column_of = {name: column for column, name in enumerate(by_name)}
        self.constraints = list(model.constraints() if callable(model.constraints) else model.constraints.values())
        entries = [
            (row, self.column_of[variable.name], value)
            for row, constraint in enumerate(self.constraints)
            for variable, value in constraint.items()
        ]
        table = floats(entries).reshape(-1, 3)
        cost, constant = np.zeros(len(self.variables)), 0.0
        if model.objective is not None:
            columns, factors, constant = self.terms("objective", model.objective)
            cost[columns] = factors
        self.arrays = Arrays(
            name=model.name,
            maximise=model.sense == pulp.LpMaximize,
            cost=cost,
            constant=constant,
            column_bounds=bounds((own.lowBound, own.upBound) for own in self.variables),
            row_bounds=bounds((own.getLb(), own.getUb()) for own in self.constraints),
            entries=(positions(table[:, 0]), positions(table[:, 1]), table[:, 2]),
            integers=positions(np.flatnonzero([own.cat != pulp.LpContinuous for own in self.variables])),
            variables=keyed_blocks(variables, lambda own: self.column_of[own.name]),
            column_names=list(by_name),
            row_names=[own.name or "" for own in self.constraints],
        )

    def terms(self, name: str, expression: Any) -> Terms:
        if isinstance(expression, pulp.LpVariable):
            expression = 1 * expression
        if not isinstance(expression, pulp.LpAffineExpression) or getattr(expression, "sense", None) is not None:
            raise Error(f"criterion {name} is no variable or linear expression of PuLP")
        terms = list(expression.items())
        for variable, _ in terms:
            if variable.name not in self.column_of:
                raise foreign(name, f"the variable `{variable.name}`")
        columns = [self.column_of[variable.name] for variable, _ in terms]
        return positions(columns), floats([factor for _, factor in terms]), float(expression.constant)

    def apply(self, plan: Plan) -> None:
        if self.model.numConstraints() != len(self.constraints):
            raise altered()
        # Version 3 hands HiGHS the negated objective of a maximisation, and keeps the signs that come back.
        sign = -1.0 if self.is_version_3 and self.arrays.maximise else 1.0
        for variable, value, dual in zip(self.variables, plan.column_values.tolist(), plan.column_duals.tolist()):
            variable.varValue, variable.dj = value, sign * dual
        for constraint, value, dual in zip(self.constraints, plan.row_values.tolist(), plan.row_duals.tolist()):
            excess = value + constraint.constant
            constraint.slack = -excess if constraint.sense == pulp.LpConstraintLE else excess
            constraint.pi = sign * dual
        if self.is_version_3:
            quality = pulp.LpSolutionOptimal if plan.is_optimal else pulp.LpSolutionIntegerFeasible
            self.model.assignStatus(pulp.LpStatusOptimal, quality)
