#!/usr/bin/env python3
"""Check with HiGHS the conflicts that HYBRID names for infeasible models.

    conflicts.py BINARY MODEL.mps[.gz] ...

Each conflict must be infeasible by itself, and one that is marked irreducible must become feasible when any one row
or column's bounds is dropped. The exit code is 1 if a claim fails. Needs highspy and numpy.
"""

import argparse
import gzip
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import highspy
from reference import load

INF = highspy.kHighsInf
FEASIBLE = highspy.HighsModelStatus.kOptimal
INFEASIBLE = highspy.HighsModelStatus.kInfeasible
TIGHTEST = 1e-10

# How to set a member's bounds, its index, and its bounds in the model.
Member = tuple[Callable[[int, float, float], object], int, float, float]


def read(path: Path) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, "model.mps")
        plain.write_bytes(gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes())
        return load(plain, {})


def isolate(highs: Any, conflict: dict[str, list[str]]) -> list[Member]:
    """Leave only the conflict's rows and bounds in the model, and no objective."""
    lp = highs.getLp()
    rows, bounds = set(conflict["rows"]), set(conflict["bounds"])
    others = [i for i, name in enumerate(lp.row_names_) if name not in rows]
    highs.deleteRows(len(others), others)
    lp = highs.getLp()
    members: list[Member] = [
        (highs.changeRowBounds, i, *limits) for i, limits in enumerate(zip(lp.row_lower_, lp.row_upper_, strict=True))
    ]
    for j, (name, lower, upper) in enumerate(zip(lp.col_names_, lp.col_lower_, lp.col_upper_, strict=True)):
        highs.changeColCost(j, 0.0)
        if name in bounds:
            members.append((highs.changeColBounds, j, lower, upper))
        else:
            highs.changeColBounds(j, -INF, INF)
    return members


def reaches(highs: Any, wanted: Any) -> bool:
    """Whether HiGHS gives this verdict: from its last basis, or from scratch, or, if simplex has none, with its IPM."""
    highs.run()
    if highs.getModelStatus() != wanted:
        highs.clearSolver()
        highs.run()
    if highs.getModelStatus() not in (FEASIBLE, INFEASIBLE):
        highs.setOptionValue("solver", "ipm")
        highs.run()
        highs.setOptionValue("solver", "choose")
    return bool(highs.getModelStatus() == wanted)


def judge(path: Path, conflict: dict[str, Any]) -> str:
    highs = read(path)
    members = isolate(highs, conflict)
    if not members:
        return "none found"
    slight = not reaches(highs, INFEASIBLE)
    if slight:
        highs.setOptionValue("primal_feasibility_tolerance", TIGHTEST)
        if not reaches(highs, INFEASIBLE):
            return "WRONG: not infeasible"
    proviso = f", but only at tolerance {TIGHTEST}" if slight else ""
    if not conflict["irreducible"]:
        return f"infeasible{proviso}"
    needless = 0
    for change, index, lower, upper in members:
        change(index, -INF, INF)
        needless += not reaches(highs, FEASIBLE)
        change(index, lower, upper)
    return f"WRONG: {needless} members are not needed" if needless else f"irreducible{proviso}"


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("models", type=Path, nargs="+")
    arguments = parser.parse_args()
    print(f"{'model':<18}{'rows':>6}{'bounds':>8}{'wall s':>8}{'CPU s':>8}  HiGHS")
    verdicts = []
    for path in arguments.models:
        wall, cpu = time.perf_counter(), children_seconds()
        run = subprocess.run([arguments.binary, "solve", path, "--json"], capture_output=True, text=True, check=False)
        wall, cpu = time.perf_counter() - wall, children_seconds() - cpu
        conflict = json.loads(run.stdout or "{}").get("conflict", {"rows": [], "bounds": []})
        verdicts.append(judge(path, conflict) if run.returncode == 3 else f"exit code {run.returncode}")
        sizes = f"{len(conflict['rows']):>6}{len(conflict['bounds']):>8}"
        print(f"{path.name:<18}{sizes}{wall:>8.2f}{cpu:>8.2f}  {verdicts[-1]}", flush=True)
    print(f"{verdicts.count('irreducible')} of {len(verdicts)} irreducible")
    return int(any(verdict.startswith("WRONG") for verdict in verdicts))


if __name__ == "__main__":
    sys.exit(main())
