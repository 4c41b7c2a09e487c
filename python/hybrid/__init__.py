"""Multicriteria analysis of linear and dynamic linear models. Start with `Analysis`."""

from importlib import import_module
from typing import TYPE_CHECKING

from ._native import VERSION, Error

if TYPE_CHECKING:
    from .analysis import Analysis
    from .solution import Conflict, Solution
else:

    def __getattr__(name: str) -> object:
        # The `hybrid` command starts here too, and must not wait for pandas.
        modules = {"Analysis": ".analysis", "Conflict": ".solution", "Solution": ".solution"}
        if name not in modules:
            raise AttributeError(f"module 'hybrid' has no attribute {name!r}")
        return getattr(import_module(modules[name], __name__), name)

    def __dir__() -> list[str]:
        return __all__


__all__ = ["Analysis", "Conflict", "Error", "Solution"]
__version__ = VERSION
