"""What one solve asks."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from ._native import Error

Levels = Mapping[str, float]
Named = list[tuple[str, float]]


@dataclass
class Wishes:
    rfp: Named = field(default_factory=list)
    weight: Named = field(default_factory=list)
    reserve: Named = field(default_factory=list)
    limit: Named = field(default_factory=list)
    off: list[str] = field(default_factory=list)
    change: Named = field(default_factory=list)
    scenario: str | None = None

    @classmethod
    def of(cls, off: str | Iterable[str], scenario: str | None, **levels: Levels | None) -> Wishes:
        named = {kind: _named(kind, {} if given is None else given) for kind, given in levels.items()}
        inactive = [off] if isinstance(off, str) else list(off)
        return cls(off=inactive, scenario=None if scenario is None else str(scenario), **named)


def _named(kind: str, levels: Levels) -> Named:
    try:
        return [(str(name), float(level)) for name, level in levels.items()]
    except (AttributeError, TypeError, ValueError) as cause:
        raise Error(f"{kind} takes names with numbers, as in {{'cost': 120}}") from cause


def rows_of(frame: pd.DataFrame, criteria: Collection[str]) -> list[Wishes]:
    """The wishes in a table with the headings of a sweep's file. An empty cell leaves its wish as it is."""
    kinds = {"rfp", "weight", "reserve", "limit", "change"}
    rows = [Wishes() for _ in range(len(frame))]
    for heading, cells in frame.items():
        kind, _, name = ("rfp", "", str(heading)) if heading in criteria else str(heading).partition(":")
        if heading != "scenario" and (kind not in kinds or (kind != "change" and name not in criteria)):
            raise Error(
                f"the column `{heading}` is none of the criteria ({', '.join(criteria)}), "
                "nor `scenario`, nor a name after `weight:`, `reserve:`, `limit:` or `change:`"
            )
        for wishes, cell in zip(rows, cells):
            if pd.isna(cell):
                continue
            if kind == "scenario":
                wishes.scenario = str(cell)
            else:
                getattr(wishes, kind).extend(_named(f"the column `{heading}`", {name: cell}))
    return rows
