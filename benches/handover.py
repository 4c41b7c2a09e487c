#!/usr/bin/env python3
"""Time the hand-over of a PyPSA model to the Python module, beside linopy writing its LP file.

    handover.py [SNAPSHOTS...]

The network has wind, solar, a battery and hydrogen at one bus. 2920 snapshots give about 64,000 rows.
"""

import sys
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

import hybrid
import numpy as np
import pandas as pd
import pypsa


def model_of(snapshots: int) -> Any:
    rng = np.random.default_rng(1)
    network = pypsa.Network(snapshots=pd.date_range("2030-01-01", periods=snapshots, freq="3h"))
    built: dict[str, Any] = {"p_nom_extendable": True, "capital_cost": 1e5}
    network.add("Bus", ["power", "hydrogen"])
    network.add("Load", "demand", bus="power", p_set=rng.uniform(50, 100, snapshots))
    network.add("Generator", "shed load", bus="power", p_nom=100, marginal_cost=2000)
    for name in ["wind", "solar"]:
        network.add("Generator", name, bus="power", p_max_pu=rng.uniform(0, 1, snapshots), **built)
    network.add("StorageUnit", "battery", bus="power", max_hours=3, cyclic_state_of_charge=True, **built)
    network.add("Link", "electrolysis", bus0="power", bus1="hydrogen", efficiency=0.6, **built)
    network.add("Link", "turbine", bus0="hydrogen", bus1="power", efficiency=0.4, **built)
    network.add("Store", "cavern", bus="hydrogen", e_nom_extendable=True, e_cyclic=True, capital_cost=100)
    return network.optimize.create_model(include_objective_constant=False)


def race(model: Any, path: Path) -> None:
    def seconds(work: Callable[[], object]) -> float:
        return float(np.median(timeit.repeat(work, number=1, repeat=9)))

    ours, theirs = seconds(lambda: hybrid.Analysis(model)), seconds(lambda: model.to_file(path, progress=False))
    print(f"{model.ncons} rows: hand-over {ours:.3f} s, LP file with serial names {theirs:.3f} s, {theirs / ours:.2f}x")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for snapshots in sys.argv[1:] or ["2920"]:
            race(model_of(int(snapshots)), Path(folder) / "model.lp")


if __name__ == "__main__":
    main()
