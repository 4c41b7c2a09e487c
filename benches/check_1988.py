#!/usr/bin/env python3
"""Check the 1988 package against HiGHS, on the four generated families at 3 units and 24 periods.

    check_1988.py BINARY [MODEL.mps...]

For each family and engine: the payoff table and the compromise, the optimum of _mpso, and the quadratic problem,
static and dynamic. For each further model: the optimum of _mpso. Needs highspy and numpy.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from make_model import FAMILIES, make
from reference import Problem, load

TOLERANCES = {"interior": 1e-6, "cg": 1e-4}
PERIODS = 24
QCF = 0.05


def hybrid(binary: Path, model: Path, out: Path, *statements: str, centre: Path | None = None) -> Any:
    command = [str(binary), "solve", str(model), "--json", "--out", str(out)]
    command += [word for statement in statements for word in ("--set", statement)]
    run = subprocess.run(
        command + (["--centre", str(centre)] if centre else []), capture_output=True, text=True, check=False
    )
    if run.returncode:
        sys.exit(f"{' '.join(command[1:])}: exit {run.returncode}: {run.stderr.strip()[-300:]}")
    return json.loads(run.stdout)


def optimum(highs: Any) -> float:
    highs.run()
    return float(highs.getObjectiveValue()) if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else np.nan


def written_optimum(out: Path) -> float:
    """HiGHS tells the format by the file's extension."""
    return optimum(load((out / "_mpso").rename(out / "posed.mps"), {}))


def quadratic_optimum(model: Path, dynamic: bool, centre: Path) -> float:
    """Writes a centre, and builds the quadratic term from its definition."""
    highs = load(model, {})
    lp = highs.getLp()
    names, states = list(lp.col_names_), {name[:6] for name in set(lp.row_names_) & set(lp.col_names_)}
    point = np.random.default_rng(1).uniform(0, 5, len(names))
    weights = np.array([0.0 if dynamic and name[:6] in states else QCF for name in names])
    centre.write_text("".join(f"{name},{x}\n" for name, x, weight in zip(names, point, weights) if weight))
    every = np.arange(len(names), dtype=np.int32)
    highs.changeColsCost(len(names), every, np.array(lp.col_cost_) - weights * point)
    highs.passHessian(len(names), len(names), int(highspy.HessianFormat.kTriangular), every, every, weights)
    return optimum(highs) + float(weights @ point**2) / 2


def comparisons(binary: Path, model: Path, method: str) -> Iterator[tuple[str, Any, Any]]:
    out, engine = model.parent / "out", f"method={method}"
    answer = hybrid(binary, model, out, engine)
    utopia, weight, scale = (np.array([c[key] for c in answer["criteria"]]) for key in ("utopia", "weight", "scale"))
    peer = Problem(model, model.with_suffix(".crit"))
    yield "utopia", utopia, peer.utopia()
    yield "nadir", [c["nadir"] for c in answer["criteria"]], (peer.payoff() * peer.signs).max(axis=0) * peer.signs
    yield (
        "achievement",
        answer["objective"],
        peer.achievement(peer.project(utopia, weight / scale), utopia, weight / scale),
    )
    yield "_mpso", answer["objective"], written_optimum(out)
    for dynamic in (False, True):
        centre, kind = model.with_name("centre.csv"), "dynamic" if dynamic else "static"
        wanted = quadratic_optimum(model, dynamic, centre)
        answer = hybrid(binary, model, out, engine, "nomulti", f"qcf={QCF}", f"nt={PERIODS * dynamic}", centre=centre)
        yield f"{kind} QP", answer["objective"], wanted
        yield f"{kind} QP's _mpso", answer["objective"], written_optimum(out)


def agrees(label: str, ours: Any, theirs: Any, tolerance: float) -> bool:
    error = float(np.max(np.abs(np.array(ours) - theirs) / np.maximum(1, np.abs(theirs))))
    print(f"{label:40} {error:8.1e}  {'ok' if error <= tolerance else 'DIFFERS'}", flush=True)
    return error <= tolerance


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("models", type=Path, nargs="*")
    args = parser.parse_args()
    binary, verdicts = args.binary.resolve(), []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for family in FAMILIES:
            make(family, 3, PERIODS, folder / family)
            for method, tolerance in TOLERANCES.items():
                for what, ours, theirs in comparisons(binary, folder / f"{family}.mps", method):
                    # The reference breaks ties with a slack, which moves its nadir by more than either engine's error.
                    verdicts.append(
                        agrees(f"{family} {method} {what}", ours, theirs, 1e-3 if what == "nadir" else tolerance)
                    )
        for model in args.models:
            ours = hybrid(binary, model, folder)["objective"]
            verdicts.append(agrees(f"{model.name} _mpso", ours, written_optimum(folder), TOLERANCES["interior"]))
    print(f"{sum(verdicts)} of {len(verdicts)} agree")
    sys.exit(0 if all(verdicts) else 1)


if __name__ == "__main__":
    main()
