#!/usr/bin/env python3
"""Build HYBRID and reproduce the solver's figures in docs/performance.md.

    compare.py [PART...] [--netlib FOLDER] [--binary FILE]

first    the first answer on the medium and large suites, beside HiGHS and PIQP
cold     the same LPs from scratch, presolve and ordering included, beside PIQP
moves    a walk of reference points on the medium suite, beside hot-started HiGHS
lp       the *.mps.gz models in --netlib, beside HiGHS
periods  time and memory for ten times the periods
threads  the payoff table on two threads and on one
million  a model of a million rows; takes minutes, so it runs only when named
"""

import argparse
import os
import resource
import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import race
from make_model import make
from reference import Problem

from runner import factors, field, run

ROOT = Path(__file__).resolve().parent.parent
MEDIUM = ["growth:10:100", "river:7:365", "energy:1:2000", "factory:20:100"]
LARGE = ["growth:10:1000", "river:7:2000", "energy:1:8760", "factory:20:500"]
TENFOLD = [("growth:10", 100), ("river:7", 365), ("energy:1", 2000), ("factory:20", 100)]
REPEATS = 3
MEMORY_CAP = 16 << 30
PRINT_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], capture_output=True, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Bench:
    def __init__(self, binary: Path, folder: Path, netlib: Path | None) -> None:
        self.binary, self.folder, self.netlib = binary, folder, netlib

    def model(self, name: str) -> Path:
        stem = self.folder / name.replace(":", "-")
        if not stem.with_suffix(".mps").exists():
            family, units, periods = name.split(":")
            make(family, int(units), int(periods), stem)
        return stem.with_suffix(".mps")

    def solve(self, mps: Path, threads: int = 1) -> tuple[dict[str, float], float]:
        """The answer's seconds, and the peak memory in MB."""
        done = run(self.binary, "solve", mps, threads=threads)
        return done.answers[0]["seconds"], done.megabytes

    def peak(self, mps: Path) -> float:
        """In kB. Linux starts a child's peak memory at its parent's, so a small solve needs a smaller parent than this."""
        solve = [str(self.binary.resolve()), "solve", str(mps), "--set", "threads=1"]
        return float(subprocess.check_output([sys.executable, "-S", "-c", PRINT_PEAK, *solve]))

    def least(self, mps: Path, key: str) -> float:
        return min(self.solve(mps)[0][key] for _ in range(REPEATS))

    def race(self, mode: str, *models: str) -> None:
        subprocess.run([sys.executable, ROOT / "benches/race.py", self.binary, mode, *models], check=True)

    def first(self) -> None:
        self.race("first", *MEDIUM)
        self.race("first", *LARGE)

    def cold(self) -> None:
        for suite in (MEDIUM, LARGE):
            ratios = {}
            for name in suite:
                mps, auxiliary = self.model(name), self.folder / "auxiliary.mps"
                answer = run(self.binary, "solve", mps).answers[0]
                problem, slopes = Problem(mps, mps.with_suffix(".crit"), time_limit=0.0), factors(answer)
                # With no time to solve, this only sets up the LP.
                race.timed(partial(problem.project, field(answer, "rfp"), slopes / slopes.min()))
                problem.highs.writeModel(str(auxiliary))
                theirs, solution = race.run_piqp(problem.highs.getLp())
                if solution is not None:
                    ratios[name] = theirs / self.solve(auxiliary)[0]["solve"]
            report("PIQP's time over ours", ratios)

    def moves(self) -> None:
        self.race("moves", *MEDIUM)

    def lp(self) -> None:
        if self.netlib:
            self.race("lp", str(self.netlib))
        else:
            print("skipped: --netlib names no folder")

    def periods(self) -> None:
        parts = {"first answer": ["solve"], "payoff table": ["payoff"], "whole run": ["read", "payoff", "solve"]}
        ratios: dict[str, dict[str, float]] = {label: {} for label in [*parts, "memory"]}
        for family, periods in TENFOLD:
            models = [self.model(f"{family}:{n}") for n in (periods, 10 * periods)]
            short, long = ([self.solve(model)[0] for _ in range(REPEATS)] for model in models)
            for label, keys in parts.items():
                least = [min(sum(seconds[key] for key in keys) for seconds in runs) for runs in (short, long)]
                ratios[label][family] = least[1] / least[0]
            ratios["memory"][family] = self.peak(models[1]) / self.peak(models[0])
        for label, values in ratios.items():
            report(f"{label}, growth", values)

    def threads(self) -> None:
        for suite in (MEDIUM, LARGE):
            times = {}
            for name in suite:
                # In turn, so that a slow spell of the machine hits both alike.
                rounds = range(3 * REPEATS if suite is MEDIUM else REPEATS)
                pairs = [[self.solve(self.model(name), threads)[0]["payoff"] for threads in (1, 2)] for _ in rounds]
                times[name] = [statistics.median(column) for column in zip(*pairs, strict=True)]
            print(", ".join(f"{name} {one:.2f} s" for name, (one, _) in times.items()))
            report("one thread's time over two's", {name: one / two for name, (one, two) in times.items()})

    def million(self) -> None:
        for threads in (1, 2):
            seconds, peak = self.solve(self.model("river:7:80000"), threads)
            times = ", ".join(f"{key} {value:.1f} s" for key, value in seconds.items())
            print(f"threads {threads}: {times}, peak {peak:.0f} MB", flush=True)


def report(label: str, ratios: dict[str, float]) -> None:
    each = ", ".join(f"{name} {ratio:.2f}" for name, ratio in ratios.items())
    print(f"{label}: {each}; geometric mean {statistics.geometric_mean(ratios.values()):.2f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    usual = ["first", "cold", "moves", "lp", "periods", "threads"]
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--netlib", type=Path, help="a folder of *.mps.gz models")
    parser.add_argument("--binary", type=Path, help="use this binary instead of building one")
    args = parser.parse_args()
    if unknown := set(args.parts) - {*usual, "million"}:
        parser.error(f"no such part: {', '.join(unknown)}")
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    if not args.binary:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    binary = args.binary or Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"), "release/hybrid")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(binary.resolve(), Path(folder), args.netlib)
        for part in args.parts or usual:
            print(f"== {part}", flush=True)
            getattr(bench, part)()


if __name__ == "__main__":
    main()
