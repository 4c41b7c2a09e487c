#!/usr/bin/env python3
"""How long an analyst waits, as ratios of HYBRID's own runs on one machine.

    waits.py BINARY moves MODEL...        the median and the slowest move of a walk, over one cold solve
    waits.py BINARY first MODEL...        the first answer over the model's own objective; peak memory; retries
    waits.py BINARY threads MODEL...      the first answer on one thread over that on two
    waits.py BINARY joint MODEL CRIT...   pairs: the joint first answer over the sum of its scenarios' first answers
    waits.py BINARY budgets MODEL...      the time of a unit of work in the simplex method over that in the interior one

A walk has steps of up to 5% of each range, and every fourth step is a jump across the front. The cold solve is the first
answer's projection under VERTEX NEVER. The budgets are in order while their ratio stays within a factor of two of 1.
Runs repeat exactly and only the machine varies, so `moves`, `first` and `threads` take each time as the least of three.
"""

import argparse
import re
import statistics
import tempfile
from pathlib import Path

import numpy as np

from runner import Answer, Run, run, write_points

STEPS = 16
REPEATS = 3


def walk(binary: Path, model: Path, first: Answer) -> Run:
    random = np.random.default_rng(1)
    count = len(first["criteria"])
    shares = [np.zeros(count)]
    for step in range(STEPS):
        is_jump = step % 4 == 0
        shares.append(random.uniform(0, 0.7, count) if is_jump else shares[-1] + random.uniform(-0.05, 0.05, count))
    with tempfile.NamedTemporaryFile(suffix=".csv") as points:
        write_points(points.name, first, np.array(shares))
        return run(binary, "sweep", model, points.name, log=True)


def moves(binary: Path, model: Path) -> str:
    rounds = []
    for _ in range(REPEATS):
        first = run(binary, "solve", model, "--set", "vertex=never").answers[0]
        rounds.append([answer["seconds"]["solve"] for answer in [first, *walk(binary, model, first).answers]])
    cold, *waits = np.min(rounds, axis=0)
    return f"cold {cold:.3f} s; median {statistics.median(waits) / cold:.2f}x, slowest {max(waits) / cold:.2f}x"


def budgets(binary: Path, model: Path) -> str:
    log = walk(binary, model, run(binary, "solve", model).answers[0]).log
    rates = []
    for event in ("vertex", "interior run"):
        runs = re.findall(rf": {event} .*? work=(\d+).* seconds=([\d.e-]+)", log)
        work, seconds = (sum(float(own[part]) for own in runs) for part in (0, 1))
        rates.append(1e9 * seconds / work if work else float("nan"))
    return f"simplex {rates[0]:.1f} ns, interior {rates[1]:.1f} ns; {rates[0] / rates[1]:.2f}x"


def compared(ours: Run, seconds: float) -> str:
    has_retried = "trying again" in ours.messages or "could not be broken" in ours.messages
    figures = f"{ours.seconds:.2f} s over {seconds:.2f} s, {ours.seconds / seconds:.2f}x; {ours.megabytes:.0f} MB"
    return figures + ("; a retry or an unbroken tie" if has_retried else "")


def first_over(binary: Path, model: Path, *args: str, threads: int = 1) -> str:
    """The first answer over a solve with these arguments, in turn, so that a slow spell of the machine hits both."""
    pairs = [(run(binary, "solve", model), run(binary, "solve", model, *args, threads=threads)) for _ in range(REPEATS)]
    ours, other = (min(runs, key=lambda own: own.seconds) for runs in zip(*pairs, strict=True))
    return compared(ours, other.seconds)


def first(binary: Path, model: Path) -> str:
    return first_over(binary, model, "--set", "nomulti")


def threads(binary: Path, model: Path) -> str:
    return first_over(binary, model, threads=2)


def joint(binary: Path, model: Path, crit: Path) -> str:
    whole = run(binary, "solve", model, "--crit", crit)
    names = whole.answers[0]["criteria"][0]["scenarios"]
    parts = [run(binary, "solve", model, "--crit", crit, "--scenario", name) for name in names]
    return compared(whole, sum(part.seconds for part in parts))


def main() -> None:
    modes = {"moves": moves, "first": first, "threads": threads, "budgets": budgets}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary", type=Path)
    parser.add_argument("mode", choices=[*modes, "joint"])
    parser.add_argument("files", type=Path, nargs="+")
    args = parser.parse_args()
    if args.mode == "joint":
        for model, crit in zip(args.files[::2], args.files[1::2], strict=True):
            print(f"{model.name}: {joint(args.binary, model, crit)}", flush=True)
    else:
        for model in args.files:
            print(f"{model.name}: {modes[args.mode](args.binary, model)}", flush=True)


if __name__ == "__main__":
    main()
