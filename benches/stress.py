#!/usr/bin/env python3
"""Compare HYBRID with HiGHS on disguised and altered copies of real models.

    stress.py BINARY MODE MODEL.mps.gz... [--seed N] [--keep FOLDER]

rescaled   rows and columns permuted and multiplied by up to 1000 either way
reversed   the objective maximised, which leaves many models unbounded
cut        a row asks for slightly more than the optimum, which makes the model infeasible
criteria   three random linear criteria: the payoff table and two reference points, beside reference.py
"""

import argparse
import gzip
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from race import constraints
from reference import Problem

TOLERANCE = 1e-6
STATUSES = {"kOptimal": "optimal", "kInfeasible": "infeasible", "kUnbounded": "unbounded"}


def quiet() -> Any:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    return highs


def hybrid(binary: Path, mps: Path, *args: str) -> Any:
    command = [str(binary), "solve", str(mps), "--json", "--set", "threads=1", *args]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    return json.loads(run.stdout) if run.stdout else {"status": f"exit {run.returncode}: {run.stderr[-200:]}"}


def write(lp: Any, path: Path) -> None:
    lp.col_names_ = [f"x{j}" for j in range(lp.num_col_)]
    lp.row_names_ = [f"r{i}" for i in range(lp.num_row_)]
    highs = quiet()
    highs.setOptionValue("small_matrix_value", 1e-12)
    highs.passModel(lp)
    highs.writeModel(str(path))


def rescaled(lp: Any, rng: np.random.Generator) -> Any:
    rows, columns = rng.permutation(lp.num_row_), rng.permutation(lp.num_col_)
    left, right = 2.0 ** rng.integers(-10, 11, len(rows)), 2.0 ** rng.integers(-10, 11, len(columns))
    matrix = constraints(lp)[rows][:, columns].multiply(left[:, None]).multiply(right).tocsc()
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    lp.row_lower_, lp.row_upper_ = (np.array(side)[rows] * left for side in (lp.row_lower_, lp.row_upper_))
    lp.col_lower_, lp.col_upper_ = (np.array(side)[columns] / right for side in (lp.col_lower_, lp.col_upper_))
    lp.col_cost_ = np.array(lp.col_cost_)[columns] * right
    return lp


def differs(found: float, wanted: float) -> bool:
    return bool(abs(found - wanted) > TOLERANCE * max(1.0, abs(wanted)))


def single(binary: Path, highs: Any, mode: str, mps: Path, rng: np.random.Generator) -> str | None:
    if mode == "reversed":
        lp = highs.getLp()
        highs.changeColsCost(lp.num_col_, np.arange(lp.num_col_, dtype=np.int32), -np.array(lp.col_cost_))
    highs.run()
    status, best = STATUSES.get(highs.getModelStatus().name), highs.getInfo().objective_function_value
    if mode == "cut":
        cost = np.array(highs.getLp().col_cost_)
        used = np.flatnonzero(cost).astype(np.int32)
        highs.addRow(-np.inf, best - highs.getLp().offset_ - 1e-3 * max(1, abs(best)), len(used), used, cost[used])
        status = "infeasible"
    write(rescaled(highs.getLp(), rng) if mode == "rescaled" else highs.getLp(), mps)
    answer = hybrid(binary, mps)
    if status and (answer["status"] != status or (status == "optimal" and differs(answer["objective"], best))):
        return f"{answer['status']} {answer.get('objective')}, expected {status} {best}"
    return None


def criteria(binary: Path, highs: Any, mps: Path, rng: np.random.Generator) -> str | None:
    """Positive weights on columns that are bounded below keep each criterion bounded."""
    lp, crit = highs.getLp(), mps.with_suffix(".crit")
    write(lp, mps)
    floored = np.flatnonzero(np.isfinite(lp.col_lower_))
    picks = [rng.choice(floored, max(2, len(floored) // 5), replace=False) for _ in range(2)]
    terms = [[(c, j) for j, c in enumerate(lp.col_cost_) if c], *([(rng.uniform(0.1, 1), j) for j in p] for p in picks)]
    lines = [f"q{k} " + " ".join(f"{c:.9g}*x{j}" for c, j in these) for k, these in enumerate(terms)]
    crit.write_text("\n".join(["q0 min", "q1 min", "q2 min", "*", *lines, "*", ""]))
    answer = hybrid(binary, mps)
    if answer["status"] != "optimal":
        return str(answer["status"])
    utopia, nadir, scale = (np.array([c[key] for c in answer["criteria"]]) for key in ("utopia", "nadir", "scale"))
    problem = Problem(mps, crit, threads=1, primal_feasibility_tolerance=1e-9, dual_feasibility_tolerance=1e-9)
    if any(differs(ours, theirs) for ours, theirs in zip(utopia, problem.utopia(), strict=True)):
        return f"utopia {utopia}, expected {problem.utopia()}"
    point = utopia + rng.uniform(0, 1, 3) * (nadir - utopia)
    moved = hybrid(binary, mps, *(word for k, level in enumerate(point) for word in ("--rfp", f"q{k}={level}")))
    for rfp, found in ((utopia, answer), (point, moved)):
        best = problem.achievement(problem.project(rfp, scale.max() / scale), rfp, 1 / scale)
        if found["status"] != "optimal" or differs(found["objective"], best):
            return f"{found['status']}, achievement {found.get('objective')}, expected {best}"
    return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("mode", choices=("rescaled", "reversed", "cut", "criteria"))
    parser.add_argument("models", type=Path, nargs="+")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="copy the models that go wrong to this folder")
    args = parser.parse_args()
    failed = skipped = 0
    for packed in args.models:
        with tempfile.TemporaryDirectory() as folder:
            mps, highs = Path(folder, f"{args.mode}-{packed.stem}"), quiet()
            mps.write_bytes(gzip.decompress(packed.read_bytes()))
            highs.readModel(str(mps))
            rng = np.random.default_rng([args.seed, *packed.name.encode()])
            try:
                if args.mode == "criteria":
                    fault = criteria(args.binary, highs, mps, rng)
                else:
                    fault = single(args.binary, highs, args.mode, mps, rng)
            except RuntimeError as error:
                print(f"{mps.stem}: HiGHS has no answer ({error})", flush=True)
                skipped += 1
                continue
            if fault:
                print(f"{mps.stem}: {fault}", flush=True)
                failed += 1
                if args.keep:
                    shutil.copytree(folder, args.keep, dirs_exist_ok=True)
    print(f"{len(args.models) - failed - skipped} passed, {failed} failed, {skipped} skipped")
    sys.exit(1 if failed else 0)


if __name__ == "__main__":
    main()
