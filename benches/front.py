#!/usr/bin/env python3
"""Time `hybrid front`, and test its error bound against HiGHS.

    front.py BINARY MODEL... [--tolerance SHARE] [--seconds N] [--threads N]

A MODEL is a path, or FAMILY:UNITS:PERIODS for make_model.py. For NAME.mps with
NAME.crit beside it, which includes the generated models, HiGHS minimises random
weighted sums: none may beat the front's points by more than the stated error,
and no point may beat HiGHS. Needs highspy and numpy.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from make_model import make
from reference import Problem

NOISE = 1e-6


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def largest_gap(mps: Path, front: dict[str, Any], trials: int) -> float:
    """The largest distance of the front from HiGHS's optimum, as a share of the ranges, over random weights."""
    problem = Problem(mps, mps.with_suffix(".crit"))
    utopia, nadir = (np.array([criterion[name] for criterion in front["criteria"]]) for name in ("utopia", "nadir"))
    size = np.maximum(1.0, abs(utopia))
    ranges = np.where(abs(nadir - utopia) >= NOISE * size, abs(nadir - utopia), size)
    gaps = []
    for weights in np.random.default_rng(1).dirichlet(np.full(len(ranges), 0.5), trials):
        costs = problem.signs * weights / ranges
        optimum = problem.minimise(costs * ranges.max())
        gaps.append(float((np.array(front["points"]) @ costs).min() - optimum @ costs))
    if min(gaps) < -NOISE:
        sys.exit(f"{mps.name}: a point lies {-min(gaps):.1e} beyond the true front")
    return max(gaps)


def measure(path: Path, args: argparse.Namespace) -> bool:
    command = [str(args.binary.resolve()), "front", str(path), "--json"]
    command += ["--tolerance", str(args.tolerance), "--seconds", str(args.seconds)]
    command += ["--set", f"threads={args.threads}"] if args.threads else []
    start = cpu_seconds()
    run = subprocess.run(command, check=False, capture_output=True, text=True)
    cpu = cpu_seconds() - start
    front = json.loads(run.stdout or "{}")
    if front.get("error") is None:
        print(f"{path.name}: exit {run.returncode}: {run.stderr.strip()[-160:]}")
        return False
    line = f"{path.name}: {front['status']}, {len(front['points'])} points, error {front['error']:.1e}"
    line += f", nadir {'exact' if front['nadir_exact'] else 'not proved'}, {front['solves']} solves"
    line += f", {front['seconds']:.2f} s ({cpu:.2f} s of CPU)"
    gap = largest_gap(path, front, args.trials) if args.trials and path.with_suffix(".crit").exists() else None
    print(line + ("" if gap is None else f"; HiGHS finds a gap of {gap:.1e}"), flush=True)
    return run.returncode == 0 and (gap is None or gap <= front["error"] + NOISE)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("models", nargs="+")
    parser.add_argument("--tolerance", type=float, default=1e-2)
    parser.add_argument("--seconds", type=float, default=120, help="allowed for each model")
    parser.add_argument("--threads", type=int, help="all cores by default")
    parser.add_argument("--trials", type=int, default=100, help="weighted sums for HiGHS")
    args = parser.parse_args()
    passed = []
    with tempfile.TemporaryDirectory() as folder:
        for model in args.models:
            path = Path(model)
            if not path.exists():
                family, units, periods = model.split(":")
                stem = Path(folder, f"{family}-{units}-{periods}")
                make(family, int(units), int(periods), stem, 1)
                path = stem.with_suffix(".mps")
            passed.append(measure(path, args))
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
