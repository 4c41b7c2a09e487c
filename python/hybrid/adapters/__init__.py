"""One adapter for each framework. Its file is imported only for a model of that framework."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator, Mapping
from importlib import import_module
from typing import Any, Protocol

import pandas as pd

from .._native import Error
from ..model import Arrays, Block, Floats, Plan, Positions, refusal

Terms = tuple[Positions, Floats, float]

# The class of each framework's models, or one that they derive from.
MODELS = {"pypsa": "Network", "linopy": "Model", "pyomo": "BlockData", "pulp": "LpProblem", "highspy": "Highs"}


class Adapter(Protocol):
    arrays: Arrays

    def terms(self, name: str, expression: Any) -> Terms:
        """The columns, the coefficients and the constant of the criterion `name`."""

    def apply(self, plan: Plan) -> None:
        """Leaves the model as the framework's own solve would."""


def adapter_for(model: Any, options: Mapping[str, Any]) -> Adapter:
    for ancestor in type(model).__mro__:
        framework = ancestor.__module__.partition(".")[0]
        if MODELS.get(framework) == ancestor.__name__:
            make: Callable[..., Adapter] = import_module(f".{framework}", __name__).Adapter
            try:
                inspect.signature(make).bind(model, **options)
            except TypeError as cause:
                raise Error(f"the adapter for {framework} {cause}") from None
            return make(model, **options)
    raise refusal(
        f"an object of type {type(model).__name__} is no model; "
        "give a path, a PyPSA network, or a model of linopy, Pyomo, PuLP or highspy"
    )


def not_linear(part: str) -> Error:
    return refusal(f"{part} is not linear, and HYBRID takes only linear models")


def foreign(name: str, what: str) -> Error:
    return Error(f"criterion {name} has {what} that the model did not have when the analysis was made")


def altered() -> Error:
    return Error("the model has other variables or constraints than when the analysis was made, so the plan is not its")


def keyed(variables: Mapping[str, Any] | None) -> Iterator[tuple[str, list[tuple[Any, ...]], list[Any], list[Any]]]:
    """For frameworks that forget their keys: the name, keys, variables and dimension names of each collection."""

    def leaves(key: tuple[Any, ...], tree: Any) -> Iterator[tuple[tuple[Any, ...], Any]]:
        if not isinstance(tree, Mapping | pd.Series | list | tuple) and not getattr(tree, "ndim", 0):
            yield key, tree
            return
        for label, branch in tree.items() if isinstance(tree, Mapping | pd.Series) else enumerate(tree):
            yield from leaves(key + (label if isinstance(label, tuple) else (label,)), branch)

    for name, tree in (variables or {}).items():
        found = list(leaves((), tree))
        dimensions = list(tree.index.names) if isinstance(tree, pd.Series) else []
        yield name, [key for key, _ in found], [leaf for _, leaf in found], dimensions


def keyed_blocks(variables: Mapping[str, Any] | None, column: Callable[[Any], int]) -> list[Block]:
    blocks = []
    for name, keys, leaves, dimensions in keyed(variables):
        try:
            blocks.append(Block.of_keys(name, [column(leaf) for leaf in leaves], keys, dimensions))
        except (AttributeError, KeyError, TypeError) as cause:
            raise Error(f"`{name}` in `variables` holds something that is no variable of this model") from cause
    return blocks
