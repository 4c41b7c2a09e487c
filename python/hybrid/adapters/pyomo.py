"""Pyomo. Its compiler leaves out unused variables and folds fixed ones into the constants. Here both are columns, so that
criteria and changes can name them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.errors import PyomoException
from pyomo.core.expr.visitor import identify_variables, replace_expressions
from pyomo.repn import generate_standard_repn
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler

from .._native import Error
from ..model import Arrays, Block, Plan, bounds, floats, positions, refusal
from . import Terms, foreign, not_linear


def _dimensions(index_set: Any) -> list[str | None]:
    """The name of the set that each label of a key comes from, where it has one."""
    names: list[str | None] = []
    for part in index_set.subsets():
        width = part.dimen if isinstance(part.dimen, int) else 1
        if width == 1:
            names.append(
                part.local_name if part.local_name.isidentifier() and part.local_name != type(part).__name__ else None
            )
        elif (
            getattr(getattr(part, "domain", part), "dimen", None) == width and getattr(part, "domain", part) is not part
        ):
            names += _dimensions(part.domain)
        else:
            names += [None] * width
    return names


def _key(part: Any) -> tuple[Any, ...]:
    index = part.index() if part.parent_component().is_indexed() else ()
    return index if isinstance(index, tuple) else (index,)


def _blocks(model: Any, parts: Sequence[Any]) -> list[Block]:
    """`plant[a].output[3]` is the member (a, 3) of `plant.output`."""
    paths: dict[int, tuple[str, tuple[Any, ...], list[str | None]]] = {}

    def path(component: Any) -> tuple[str, tuple[Any, ...], list[str | None]]:
        if id(component) not in paths:
            owner = component.parent_block()
            name, key, dimensions = ("", (), []) if owner is model or owner is None else path(owner.parent_component())
            key += _key(owner) if name else ()
            own = _dimensions(component.index_set()) if component.is_indexed() else []
            paths[id(component)] = (f"{name}.{component.local_name}".lstrip("."), key, dimensions + own)
        return paths[id(component)]

    groups: dict[str, tuple[list[int], list[tuple[Any, ...]], list[str | None]]] = {}
    for position, part in enumerate(parts):
        name, key, dimensions = path(part.parent_component())
        members, keys, _ = groups.setdefault(name, ([], [], dimensions))
        members.append(position)
        keys.append(key + _key(part))
    return [Block.of_keys(name, *group) for name, group in groups.items()]


@contextmanager
def _unfixed(variables: Iterable[Any]) -> Iterator[None]:
    fixed = [own for own in variables if own.fixed]
    try:
        for variable in fixed:
            variable.unfix()
        yield
    finally:
        for variable in fixed:
            variable.fix()


@contextmanager
def _with_constants(model: Any) -> Iterator[None]:
    """Puts the values of fixed variables in their places, since the compiler takes no product of variables."""
    stated = []
    try:
        for part in model.component_data_objects((pyo.Constraint, pyo.Objective), active=True):
            expression = part.expr
            used = list(identify_variables(expression))
            values = {id(own): own.value for own in used if own.fixed}
            if 0 < len(values) < len(used):
                stated.append((part, expression))
                part.set_value(replace_expressions(expression, values))
        yield
    finally:
        for part, expression in stated:
            part.set_value(expression)


def _compile(model: Any) -> Any:
    compiler = LinearStandardFormCompiler()
    form = {"format": "MIXED_STANDARD_FORM"} if "format" in compiler.config else {"mixed_form": True}
    try:
        compiled = compiler.write(model, set_sense=None, **form)
    except (ValueError, PyomoException) as cause:
        raise refusal(str(cause)) from cause
    if len(compiled.objectives) > 1:
        names = ", ".join(objective.name for objective in compiled.objectives)
        raise refusal(f"the objectives {names} are all active; deactivate all but one, and give the rest to minimize()")
    return compiled


class Adapter:
    def __init__(self, model: Any) -> None:
        if not model.is_constructed():
            raise refusal("the model is abstract; give the result of its create_instance()")
        declared = list(model.component_data_objects(pyo.Var, active=True))
        for variable in declared:
            if variable.fixed and variable.value is None:
                raise refusal(f"`{variable.name}` is fixed, but has no value")
        try:
            with _unfixed(declared):
                compiled = _compile(model)
        except Error:
            # Where a fixed variable is a factor, the model is linear only with the fixed ones as constants.
            with _with_constants(model):
                compiled = _compile(model)
            declared = [own for own in declared if not own.fixed]
        self.model = model
        self.variables = list({id(own): own for own in [*declared, *compiled.columns]}.values())
        self.column_of = {id(own): column for column, own in enumerate(self.variables)}
        for variable in self.variables:
            if not (variable.fixed or variable.is_continuous() or variable.is_integer()):
                raise not_linear(f"the domain of `{variable.name}`")
        columns = positions([self.column_of[id(own)] for own in compiled.columns])

        # The compiler gives the two sides of a range a row each.
        self.constraints: list[Any] = []
        row_bounds: list[list[float]] = []
        first_rows = []
        for position, ((constraint, side), level) in enumerate(zip(compiled.rows, compiled.rhs)):
            if not self.constraints or self.constraints[-1] is not constraint:
                self.constraints.append(constraint)
                row_bounds.append([-np.inf, np.inf])
                first_rows.append(position)
            if side <= 0:
                row_bounds[-1][0] = level
            if side >= 0:
                row_bounds[-1][1] = level
        matrix = compiled.A.tocsr()[first_rows].tocoo()

        cost = np.zeros(len(self.variables))
        if compiled.objectives:
            cost[columns] = compiled.c.toarray()[0]
        self.arrays = Arrays(
            name=model.name,
            maximise=any(objective.sense == pyo.maximize for objective in compiled.objectives),
            cost=cost,
            constant=float(np.sum(compiled.c_offset)),
            column_bounds=bounds((own.value, own.value) if own.fixed else own.bounds for own in self.variables),
            row_bounds=bounds((lower, upper) for lower, upper in row_bounds),
            entries=(positions(matrix.row), columns[matrix.col], floats(matrix.data)),
            integers=positions(np.flatnonzero([own.is_integer() and not own.fixed for own in self.variables])),
            variables=_blocks(model, self.variables),
            constraints=_blocks(model, self.constraints),
        )

    def terms(self, name: str, expression: Any) -> Terms:
        """An indexed variable or expression is summed."""
        if hasattr(expression, "is_indexed") and expression.is_indexed():
            expression = sum(expression.values())
        if not hasattr(expression, "is_numeric_type") or not expression.is_numeric_type():
            raise Error(f"criterion {name} is no variable or linear expression of Pyomo")
        used = [own for own in identify_variables(expression) if id(own) in self.column_of]
        with _unfixed(used):
            linear = generate_standard_repn(expression, quadratic=False)
        if not linear.is_linear():
            lower, upper = self.arrays.column_bounds
            is_constant = (lower == upper).tolist()
            with _unfixed(own for own in used if not is_constant[self.column_of[id(own)]]):
                linear = generate_standard_repn(expression, quadratic=False)
        if not linear.is_linear():
            raise not_linear(f"criterion {name}")
        for variable in linear.linear_vars:
            if id(variable) not in self.column_of:
                raise foreign(name, f"the variable `{variable.name}`")
        columns = [self.column_of[id(own)] for own in linear.linear_vars]
        return positions(columns), floats(linear.linear_coefs), float(linear.constant)

    def apply(self, plan: Plan) -> None:
        """The duals go into the suffix `dual`, which is made if need be, and the reduced costs into any suffix `rc`."""
        for variable, value in zip(self.variables, plan.column_values.tolist()):
            if not variable.fixed:
                variable.set_value(value, skip_validation=True)
        if not hasattr(self.model, "dual"):
            self.model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        for name, parts, duals in [
            ("dual", self.constraints, plan.row_duals),
            ("rc", self.variables, plan.column_duals),
        ]:
            suffix = getattr(self.model, name, None)
            if isinstance(suffix, pyo.Suffix):
                suffix.clear_all_values()
                suffix.update_values(zip(parts, duals.tolist()))
