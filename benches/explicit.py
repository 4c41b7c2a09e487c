#!/usr/bin/env python3
"""Spell out an LP file and its pattern criteria as plain MPS and 1988 criteria, for the peers.

    explicit.py MODEL.lp.gz STEM      writes STEM.mps and STEM.crit

It follows docs/reference/criteria-file.md, as far as the real models use
it. The period of a column comes from periods.json beside the model, which is
for these tools alone: the product has to find it by itself. A peak or a ramp
becomes one more column, named ~CRITERION; a requirement becomes a row.
"""

import gzip
import json
import re
import sys
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

import highspy
import numpy as np

INF = highspy.kHighsInf
Terms = dict[int, float]


def read_model(path: Path, scratch: Path) -> highspy.Highs:
    """HiGHS cannot read the timestamps in linopy's names, so they are masked while it reads."""
    stamp = r"(\d{4})%s(\d\d)%s(\d{4})%s(\d\d)%s(\d\d)"
    text = (gzip.decompress if path.suffix == ".gz" else bytes)(path.read_bytes()).decode()
    scratch.write_text(re.sub(stamp % tuple("--::"), r"\1@\2@\3@\4@\5", text))
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    if highs.readModel(str(scratch)) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {path.name}")
    scratch.unlink()
    lp = highs.getLp()
    lp.col_names_ = [re.sub(stamp % tuple("@@@@"), r"\1-\2-\3:\4:\5", name) for name in lp.col_names_]
    lp.row_names_ = [re.sub(stamp % tuple("@@@@"), r"\1-\2-\3:\4:\5", name) for name in lp.row_names_]
    specs = path.with_name(path.name.split(".")[0] + ".specs")
    if specs.exists() and "CONTINUOUS" in specs.read_text():
        lp.integrality_ = []
    highs.passModel(lp)
    return highs


def matching(glob: str, names: list[str]) -> list[int]:
    pattern = re.compile(re.escape(glob).replace(r"\*", ".*").replace(r"\?", ".") + r"(#\d+)?")
    return [j for j, name in enumerate(names) if pattern.fullmatch(name)] or sys.exit(f"{glob} matches nothing")


def expand(words: list[str], names: list[str], costs: np.ndarray) -> Terms:
    terms: Terms = defaultdict(float)
    factor, priced = 1.0, False
    for word in words:
        if word in "+-":
            factor = float(word + "1")
        elif re.fullmatch(r"[\d.]+", word):
            factor *= float(word)
        elif word == "cost":
            priced = True
        else:
            priced, glob = priced or word == "objective", "*" if word == "objective" else word
            for j in matching(glob, names):
                terms[j] += factor * (costs[j] if priced else 1.0)
            priced = False
    return {j: value for j, value in terms.items() if value}


def sum_rows(highs: highspy.Highs, glob: str) -> Terms:
    terms: Terms = defaultdict(float)
    for i in matching(glob, list(highs.getLp().row_names_)):
        _, columns, values = highs.getRowEntries(i)
        for j, value in zip(columns, values, strict=True):
            terms[int(j)] += float(value)
    return terms


def add_row(highs: highspy.Highs, terms: Terms, lower: float, upper: float, name: str) -> None:
    highs.addRow(lower, upper, len(terms), np.array(list(terms), dtype=np.int32), np.array(list(terms.values())))
    highs.passRowName(highs.getNumRow() - 1, name)


def bound_periods(highs: highspy.Highs, name: str, form: str, terms: Terms, names: list[str], period: str) -> Terms:
    """A new column that lies above the sum in every period, or above its every change."""
    groups: dict[tuple[int, ...], Terms] = defaultdict(dict)
    for j, value in terms.items():
        groups[tuple(map(int, re.findall(r"\d+", re.findall(period, names[j])[0])))][j] = value
    sums = [groups[key] for key in sorted(groups)]
    if form == "ramp":
        steps = [now | {j: -v for j, v in before.items()} for before, now in pairwise(sums)]
        sums = steps + [{j: -v for j, v in step.items()} for step in steps]
    column = highs.getNumCol()
    highs.addVar(-INF, INF)
    highs.passColName(column, f"~{name}")
    for t, row in enumerate(sums):
        add_row(highs, row | {column: -1.0}, -INF, 0.0, f"~{name}~{t}")
    return {column: 1.0}


def least(highs: highspy.Highs, terms: Terms) -> float:
    trial, n = highspy.Highs(), highs.getNumCol()
    trial.setOptionValue("output_flag", False)
    trial.setOptionValue("mip_rel_gap", 0.0)
    trial.passModel(highs.getLp())
    trial.changeObjectiveOffset(0.0)
    trial.changeColsCost(n, np.arange(n, dtype=np.int32), np.array([terms.get(j, 0.0) for j in range(n)]))
    trial.run()
    return trial.getInfo().objective_function_value


def spell_out(model: Path, stem: Path, crit: Path | None = None) -> None:
    """With no criteria file at all, only STEM.mps is written."""
    highs, key = read_model(model, stem.with_suffix(".lp")), model.name.split(".")[0]
    names, costs = list(highs.getLp().col_names_), np.array(highs.getLp().col_cost_)
    assert highs.getLp().offset_ == 0, "an objective constant is not spelled out"
    lines = [
        line.split() for line in (crit.read_text() if crit else "").splitlines() if line.strip() and line[0] != "#"
    ]
    criteria: dict[str, tuple[str, Terms]] = {}
    for name, sense, *words in (line for line in lines if line[0] != "require"):
        name = name.rstrip(":")
        if words[0] in ("peak", "ramp"):
            period = json.loads((model.parent / "periods.json").read_text())[key]
            criteria[name] = sense, bound_periods(highs, name, words[0], expand(words[1:], names, costs), names, period)
        elif words[0] == "row":
            criteria[name] = sense, sum_rows(highs, *words[1:])
        else:
            criteria[name] = sense, expand(words, names, costs)
    for _, name, *words, relation, number in (line for line in lines if line[0] == "require"):
        if relation == "within":
            sense, terms = criteria[words[0]]
            terms = terms if sense == "min" else {j: -v for j, v in terms.items()}
            best = least(highs, terms)
            add_row(highs, terms, -INF, best + abs(best) * float(number.rstrip("%")) / 100, f"~{name[:-1]}")
        else:
            limits = (-INF, float(number)) if relation == "<=" else (float(number), INF)
            add_row(highs, expand(words, names, costs), *limits, f"~{name[:-1]}")
    write(highs, criteria, stem)


def write(highs: highspy.Highs, criteria: dict[str, tuple[str, Terms]], stem: Path) -> None:
    highs.writeModel(str(stem.with_suffix(".mps")))
    if criteria:
        names = list(highs.getLp().col_names_)
        text = [f"{name} {sense}" for name, (sense, _) in criteria.items()] + ["*"]
        for name, (_, terms) in criteria.items():
            text += [f"{'/' if i else name} {float(value)!r}*{names[j]}" for i, (j, value) in enumerate(terms.items())]
        stem.with_suffix(".crit").write_text("\n".join([*text, "*", ""]))


if __name__ == "__main__":
    source = Path(sys.argv[1])
    spell_out(source, Path(sys.argv[2]), source.with_name(source.name.split(".")[0] + ".crit"))
