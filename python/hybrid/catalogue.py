"""Finds a model's variables and constraints by name."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from . import _native
from .model import Arrays, Block


class Catalogue:
    """The blocks that an adapter has stated, and for the other columns and rows those that their names show."""

    def __init__(self, native: _native.Analysis, arrays: Arrays | None, time: Collection[str] | None) -> None:
        self.native = native
        self.arrays = arrays
        self.time = time
        self.known: dict[bool, dict[str, Block]] = {}
        self.read_time: dict[tuple[str, bool], list[int]] = {}

    def blocks(self, of_rows: bool) -> dict[str, Block]:
        if of_rows not in self.known:
            self.known[of_rows] = self._gather(of_rows)
        return self.known[of_rows]

    def time_levels(self, name: str, of_rows: bool) -> list[int]:
        """The positions of a block's indices of time."""
        indices = self.blocks(of_rows)[name].encoded(self.time)[2]
        return self.read_time.get((name, of_rows), [level for level, index in enumerate(indices) if index[3]])

    def _gather(self, of_rows: bool) -> dict[str, Block]:
        stated: list[Block] = []
        is_stated = np.zeros(0, dtype=bool)
        if self.arrays is not None:
            stated = self.arrays.constraints if of_rows else self.arrays.variables
            is_stated = np.zeros(len((self.arrays.row_bounds if of_rows else self.arrays.column_bounds)[0]), dtype=bool)
            for block in stated:
                is_stated[block.members] = True
        blocks = {block.name: block for block in stated}
        if self.arrays is not None and is_stated.all():
            return blocks
        for name, members, indices in self.native.blocks(of_rows):
            if self.arrays is None or (members[0] < len(is_stated) and not is_stated[members[0]]):
                # Namesakes differ in their indices, which a pattern shows.
                key = name
                while key in blocks:
                    key = f"{name}({','.join('*' * len(indices))})" if key == name else key + "'"
                blocks[key] = Block.of_names(key, members, indices)
                self.read_time[key, of_rows] = [level for level, index in enumerate(indices) if index[3]]
        return blocks
