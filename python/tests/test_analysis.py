"""What holds for every model, on the samples."""

import json
import os
import pty
import random
import select
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest

import hybrid


def command(*arguments):
    return subprocess.run(
        [sys.executable, "-m", "hybrid", *map(str, arguments)], capture_output=True, text=True, check=False
    )


@pytest.fixture
def power(root):
    return root / "samples/power/power.lp"


def test_a_solve_is_the_commands_and_its_wishes_do_not_last(power):
    analysis = hybrid.Analysis(power)
    first = analysis.solve()
    plan = analysis.solve({"cost": 250}, weight={"co2": 2}, limit={"wind": 40})
    answer = json.loads(command("solve", power, "--rfp=cost=250", "--weight=co2=2", "--limit=wind=40", "--json").stdout)
    for criterion in answer["criteria"]:
        for field in ["type", "rfp", "value", "utopia", "scale", "weight", "binding"]:
            assert plan.criteria.loc[criterion["name"], field] == pytest.approx(criterion[field])
    assert isinstance(plan["output"].index.get_level_values("time"), pd.DatetimeIndex)
    assert analysis.solve().criteria["value"].to_dict() == first.criteria["value"].to_dict()
    assert "co2" in plan._repr_html_() and "optimal" in repr(plan) and "co2" in analysis._repr_html_()


def test_a_dual_is_what_a_unit_more_would_cost(root):
    Path("m.lp").write_text("max\n gain: 5 a + 3 b\nst\n room: a + b <= 10\nend")
    analysis = hybrid.Analysis("m.lp")
    analysis.add("gain: max objective\nsmoke: min a")
    plan = analysis.solve()
    assert (plan.dual_unit, plan.dual("room").item()) == ("gain", pytest.approx(3))
    assert plan.dual("room", unit="smoke").item() == pytest.approx(-1.5)


def test_errors_have_kinds_and_infeasibility_is_a_status(power):
    Path("bad.lp").write_text("min\n x\nst\n c: x >= oops\nend")
    with pytest.raises(hybrid.Error) as raised:
        hybrid.Analysis("bad.lp")
    assert raised.value.kind == "input" and str(raised.value).strip() in command("solve", "bad.lp").stderr
    analysis = hybrid.Analysis(power)
    with pytest.raises(hybrid.Error, match="cost") as raised:
        analysis.solve(rfp={"cots": 1})
    assert raised.value.kind == "request"
    with pytest.raises(hybrid.Error):
        analysis.add("fine: min shed(*)\nbroken: min nothing(*)")
    assert "fine" not in analysis.criteria.index
    Path("notes.txt").write_text("mine")
    with pytest.raises(hybrid.Error):
        analysis.save("notes.txt")
    plan = analysis.solve(limit={"cost": 1})
    assert (plan.status, plan.conflict.limits, Path("notes.txt").read_text()) == ("infeasible", ["cost"], "mine")
    with pytest.raises(hybrid.Error, match="no plan"):
        plan["output"]


def test_scenarios_ranges_and_sweeps_are_tables(root):
    analysis = hybrid.Analysis(root / "tests/data/scenarios/farm.lp")
    table = analysis.scenarios()
    assert table.loc["joint", "objective"] @ table.loc["joint", "probability"] == pytest.approx(108390)
    assert analysis.solve()["acres"].groupby("scenario").sum().tolist() == pytest.approx([500] * 3)
    assert analysis.ranges("acres(*)", sum=True)["max"].item() == pytest.approx(500)
    analysis.add("change harvest: entry crop(*) on acres(*) += 0%")
    swept = analysis.sweep(pd.DataFrame({"change:harvest": [None, -20, 0], "scenario": ["base", "base", "none"]}))
    assert swept["status"].tolist() == ["optimal", "optimal", "error"]
    assert swept["objective"][:2].tolist() == pytest.approx([118600, 59950])
    with pytest.raises(hybrid.Error, match="`yield` is none of the criteria"):
        analysis.sweep(pd.DataFrame({"yield": [1]}))


def test_a_row_of_a_sweep_leaves_nothing_to_the_next(root):
    analysis = hybrid.Analysis(root / "samples/power/power.lp")
    free = analysis.solve().criteria["value"]["cost"]
    swept = analysis.sweep(pd.DataFrame({"limit:cost": [0.9 * free] * 4 + [None] * 4}))
    assert swept["cost"].tolist() == pytest.approx([0.9 * free] * 4 + [free] * 4)


def test_the_front_has_the_plans_that_weights_miss(root):
    pytest.importorskip("matplotlib")
    analysis = hybrid.Analysis(root / "tests/data/integer/hollow.lp")
    front = analysis.front(0)
    expected = json.loads(command("front", root / "tests/data/integer/hollow.lp", "--tolerance=0", "--json").stdout)
    assert front.values.tolist() == expected["points"] and front.attrs["error"] == 0
    assert [len(line.get_xdata()) for line in analysis.plot_front(plan=analysis.solve()).lines] == [len(front), 1]


def test_work_is_saved_with_its_last_wishes(power, capsys):
    analysis = hybrid.Analysis(power)
    plan = analysis.solve({"cost": 250})
    analysis.report("page.html")
    assert "The chosen plan" in Path("page.html").read_text()
    assert analysis.explore() is None and analysis.explore() is None
    assert "power-2.ron" in capsys.readouterr().out
    assert hybrid.Analysis("power.ron").solve().criteria["value"].tolist() == plan.criteria["value"].tolist()


def hard_model():
    """Market split with slacks: plans are easy to find, and no search proves the best in minutes."""
    rng = random.Random(1)
    rows = [[rng.randrange(1, 100) for _ in range(50)] for _ in range(6)]
    sums = [
        " + ".join(f"{a} x({j})" for j, a in enumerate(row)) + f" + s({i}) = {sum(row) // 2}"
        for i, row in enumerate(rows)
    ]
    names = " ".join(f"x({j})" for j in range(50))
    Path("hard.lp").write_text(
        "\n".join(["min", " + ".join(f"s({i})" for i in range(6)), "st", *sums, "binary", names, "end"])
    )
    return "hard.lp"


def test_another_analysis_works_during_a_solve_and_ctrl_c_keeps_the_best_plan(power, capsys):
    """The endless search ends only after the other thread has had its answer, so it cannot hold the GIL."""
    hard = hybrid.Analysis(hard_model(), progress=True)

    def meanwhile():
        try:
            threading.Event().wait(1.5)
            return hybrid.Analysis(power).solve().status
        finally:
            os.kill(os.getpid(), signal.SIGINT)

    with ThreadPoolExecutor() as pool, pytest.raises(KeyboardInterrupt):
        other = pool.submit(meanwhile)
        hard.solve()
    assert other.result() == "optimal" and "nodes" in capsys.readouterr().err
    assert hard.interrupted.status == "limit" and set(hard.interrupted["x"]) == {0, 1}


def test_explore_returns_the_plan_on_show_and_gives_the_keyboard_back(power):
    script = f"""
import hybrid
analysis = hybrid.Analysis({str(power)!r})
analysis.solve()
plan = analysis.explore()
print("wish", plan.criteria.loc["cost", "rfp"], plan.status, "then", input("ask:"))
"""
    main, other = pty.openpty()
    subprocess.run(["stty", "rows", "24", "cols", "80"], stdin=other, check=True)
    child = subprocess.Popen(
        [sys.executable, "-c", script], stdin=other, stdout=other, stderr=other, start_new_session=True
    )
    try:
        for awaited, keys in [
            ("Criteria", "\r250\r\x1b[15~"),
            ("#2", "q"),
            ("ask:", "typed\n"),
            ("wish 250.0 optimal then typed", ""),
        ]:
            seen = b""
            while awaited.encode() not in seen:
                assert select.select([main], [], [], 60)[0], (awaited, seen)
                seen += os.read(main, 65536)
            os.write(main, keys.encode())
        assert child.wait(60) == 0
    finally:
        child.kill()
