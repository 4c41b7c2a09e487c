#!/usr/bin/env python3
"""Check and time HYBRID on integer models.

    integers.py BINARY moves MODEL...    a walk of reference points, beside HiGHS alone from cold, on one thread
    integers.py BINARY fronts MODEL...   the solves that the whole front takes for each of its points
    integers.py BINARY mixed MODEL...    the points of a front beside the segments in MODEL's .front.csv

For a move it gives the time to the first confirmed plan and to the proved answer. HiGHS gets the same question, from
_mpso, and the same gap. Either side counts as --cap seconds where it has no proof by then. A plan that is better than
the other side's bound fails the run.
"""

import argparse
import re
import statistics
import sys
import tempfile
import time
from pathlib import Path

import highspy
import numpy as np
from reference import load

from runner import Answer, Wrong, factors, field, run, write_points

GAP = 1e-4
MEPS = 0.01
STEPS = 4
# The published ends of segments are good to this.
ACCURACY = 0.05


def peer(posed: Path, answer: Answer, cap: float) -> tuple[float, float, float]:
    """HiGHS's seconds, achievement and bound. Its rows are scaled, since tiny factors would fall under its tolerances."""
    size = min(1e6, max(1.0, 1 / factors(answer).min()))
    options = {"threads": 1, "time_limit": cap, "mip_rel_gap": 0.0, "mip_abs_gap": GAP * size}
    highs = load(posed, options)
    signs = np.array([-1 if own["type"] in ("max", "inf") else 1 for own in answer["criteria"]])
    slopes, rfp = size * signs * factors(answer), field(answer, "rfp")
    for own, slope, level in zip(answer["criteria"], slopes, rfp, strict=True):
        row, column = highs.getRowByName(f"<{own['name']}")[1], highs.getColByName(f".{own['name']}")[1]
        highs.changeCoeff(row, column, slope)
        highs.changeRowBounds(row, -highspy.kHighsInf, slope * level)
        highs.changeColCost(column, MEPS * slope)
    highs.changeObjectiveOffset(-MEPS * float(slopes @ rfp))
    start = time.perf_counter()
    highs.run()
    info = highs.getInfo()
    return min(cap, time.perf_counter() - start), info.objective_function_value / size, info.mip_dual_bound / size


def moves(binary: Path, model: Path, cap: float) -> float:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        stored, points, mtime = folder / "first.ron", folder / "points.csv", ("--set", f"mtime={cap / 60}")
        first = run(binary, "solve", model, *mtime, "--set", "mpsout", "--out", folder, "--save", stored, limit=True)
        steps = np.random.default_rng(1).uniform(-0.05, 0.05, (STEPS + 1, len(first.answers[0]["criteria"])))
        write_points(points, first.answers[0], np.cumsum(steps, axis=0))
        walk = run(binary, "sweep", stored, points, log=True, limit=True)
        posed = (folder / "_mpso").rename(folder / "posed.mps")
        peers = [peer(posed, answer, cap) for answer in walk.answers[1:]]
    for answer, (_, achievement, bound) in zip(walk.answers[1:], peers, strict=True):
        if answer["objective"] < bound - 2 * GAP or achievement < (answer["integers"]["bound"] or -np.inf) - 2 * GAP:
            raise Wrong(f"{answer['objective']} with {answer['integers']}, but HiGHS has {achievement} above {bound}")
    logs = walk.log.split(": solved ")[1:-1]
    plans = [float(re.findall(r": incumbent .*seconds=([\d.e-]+)", log)[0]) for log in logs]
    ours = [min(cap, answer["seconds"]["solve"]) for answer in walk.answers[1:]]
    theirs = [seconds for seconds, _, _ in peers]
    ratio = statistics.geometric_mean(theirs) / statistics.geometric_mean(ours)
    gaps = [max(own["integers"]["gap"] for own in walk.answers[1:]), max(value - bound for _, value, bound in peers)]
    print(
        f"{model.name}: first plan {statistics.median(plans):.3f} s, at most {max(plans):.3f}; "
        f"proof {statistics.geometric_mean(ours):.2f} s, HiGHS {statistics.geometric_mean(theirs):.2f} s, {ratio:.2f}x; "
        f"unproved {ours.count(cap)} and {theirs.count(cap)} of {STEPS}, gaps up to {gaps[0]:.2g} and {gaps[1]:.2g}"
    )
    return ratio


def fronts(binary: Path, model: Path, cap: float) -> float:
    front = run(binary, "front", model, "--tolerance", 0, threads=2, cap=20 * cap).answers[0]
    count, ratio = len(front["points"]), front["solves"] / len(front["points"])
    print(
        f"{model.name}: {len(front['criteria'])} criteria, {count} points, {ratio:.2f} solves each, {front['seconds']:.1f} s"
    )
    return float(ratio)


def mixed(binary: Path, model: Path, cap: float) -> float:
    front = run(binary, "front", model, "--tolerance", 0.01, threads=2, cap=20 * cap).answers[0]
    table = np.loadtxt(model.with_suffix(".front.csv"), delimiter=",", skiprows=1)
    starts = table[:, :2]
    spans = (np.roll(starts, -1, axis=0) - starts) * table[:, 2:]

    def distance(point: np.ndarray) -> float:
        shares = ((point - starts) * spans).sum(axis=1) / np.maximum((spans * spans).sum(axis=1), 1e-300)
        return float(np.linalg.norm(starts + shares.clip(0, 1)[:, None] * spans - point, axis=1).min())

    points, ranges = np.array(front["points"]), np.ptp(starts, axis=0)
    off = max(map(distance, points))
    published = np.concatenate([starts + share * spans for share in np.linspace(0, 1, 200)])
    error = max(((points - own - ACCURACY) / ranges).max(axis=1).min() for own in published)
    print(f"{model.name}: {len(points)} points, at most {off:.3f} off; error {error:.4f}, stated {front['error']:.4f}")
    if off > ACCURACY or error > front["error"]:
        raise Wrong("the points are off the published front, or leave more of it out than is stated")
    return float(front["solves"] / len(points))


def main() -> None:
    modes = {"moves": moves, "fronts": fronts, "mixed": mixed}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("mode", choices=modes)
    parser.add_argument("models", type=Path, nargs="+")
    parser.add_argument("--cap", type=float, default=20, help="seconds allowed for one move")
    args = parser.parse_args()
    try:
        ratios = [modes[args.mode](args.binary, model, args.cap) for model in args.models]
    except Wrong as fault:
        sys.exit(f"WRONG: {fault}")
    print(f"geometric mean {statistics.geometric_mean(ratios):.2f}, from {min(ratios):.2f} to {max(ratios):.2f}")


if __name__ == "__main__":
    main()
