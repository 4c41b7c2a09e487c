"""PyPSA, whose model is linopy's."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any

from .._native import Error
from ..model import Plan
from ..progress import logger
from . import linopy

# The mark on a linopy model that an analysis has had built.
BUILT_HERE = "built_for_hybrid"


class Adapter(linopy.Adapter):
    """Like `network.optimize()`, it builds the model anew and takes the options of `create_model`. With `reuse_model` it
    takes `network.model` as it is."""

    def __init__(
        self,
        network: Any,
        reuse_model: bool = False,
        extra_functionality: Callable[[Any, Any], None] | None = None,
        assign_all_duals: bool = False,
        **options: Any,
    ) -> None:
        earlier = network._model
        known = inspect.signature(network.optimize.create_model).parameters
        for name in options:
            if reuse_model or name not in known:
                raise Error(f"`{name}` is no option of create_model, or reuse_model leaves it without effect")
        if reuse_model and earlier is None:
            raise Error("reuse_model needs the model that network.optimize.create_model() builds")
        if not reuse_model:
            if earlier is not None and earlier.status == "initialized" and BUILT_HERE not in earlier.parameters.attrs:
                logger.warning("warning: network.model is built anew; reuse_model=True keeps what was added to it")
            network.optimize.create_model(**options).parameters.attrs[BUILT_HERE] = 1
        if extra_functionality is not None:
            snapshots = options.get("snapshots")
            extra_functionality(network, network.snapshots if snapshots is None else snapshots)
        super().__init__(network.model)
        self.network = network
        self.assign_all_duals = assign_all_duals
        self.arrays.name = network.name or "network"

    def apply(self, plan: Plan) -> None:
        super().apply(plan)
        # Another analysis, or a solve, may have replaced the network's model since.
        self.network._model = self.model
        self.network.optimize.assign_solution()
        self.network.optimize.assign_duals(self.assign_all_duals)
        self.network.optimize.post_processing()
