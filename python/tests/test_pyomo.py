import pandas as pd
import pytest

import hybrid

pyo = pytest.importorskip("pyomo.environ")


def works(sign):
    """With a constant, a range, a block, and a fixed and an unused variable."""
    model = pyo.ConcreteModel()
    model.year = pyo.Set(initialize=[2030, 2040])
    model.plant = pyo.Set(initialize=["hard coal", "gas"])
    model.make = pyo.Var(model.year, model.plant, bounds=(0, 6))
    model.port = pyo.Block(
        ["north"], rule=lambda block, _: block.add_component("buy", pyo.Var(model.year, bounds=(0, 9)))
    )
    model.fixed = pyo.Var()
    model.fixed.fix(2)
    model.unused = pyo.Var(bounds=(1, 3))
    buy = model.port["north"].buy
    supply = {year: sum(model.make[year, :]) + buy[year] + model.fixed for year in model.year}
    model.need = pyo.Constraint(model.year, rule=lambda _, year: (9 if year == 2030 else 16, supply[year], 30))
    cost = sum(model.make[:, "hard coal"]) + 3 * sum(model.make[:, "gas"]) + 7 * sum(buy.values()) + model.fixed + 100
    model.cost = pyo.Objective(expr=sign * cost, sense=pyo.minimize if sign > 0 else pyo.maximize)
    model.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


@pytest.mark.parametrize("sign", [1, -1])
def test_a_model_agrees_with_its_own_solve(sign):
    ours, theirs = works(sign), works(sign)
    theirs.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    pyo.SolverFactory("appsi_highs").solve(theirs)
    plan = hybrid.Analysis(ours).solve()
    plan.apply()
    assert plan.objective == pytest.approx(pyo.value(theirs.cost)) == pyo.value(ours.cost)
    assert plan["make"].to_dict() == ours.make.extract_values() == pytest.approx(theirs.make.extract_values())
    assert plan.dual("need").to_dict() == {year: theirs.dual[theirs.need[year]] for year in ours.year}
    for name, suffix in [("need", "dual"), ("make", "rc")]:
        mine, own = (
            [model.component(suffix)[part] for part in model.component(name).values()] for model in (ours, theirs)
        )
        assert mine == pytest.approx(own)
    assert plan["port.buy"].to_dict() == {("north", 2030): 0, ("north", 2040): 2}
    assert plan["make"].index.names == ["year", "plant"]


def test_criteria_are_expressions_and_what_is_not_linear_is_refused_by_name():
    model = works(1)
    analysis = hybrid.Analysis(model)
    analysis.minimize("cost", model.cost)
    analysis.maximize("other", 2 * model.unused + model.fixed)
    analysis.maximize("all", model.make)
    assert analysis.solve().criteria["utopia"].to_dict() == {"cost": 149, "other": 8, "all": 24}
    with pytest.raises(hybrid.Error, match="criterion square is not linear"):
        analysis.minimize("square", model.unused**2)
    model.curved = pyo.Constraint(expr=model.unused**2 <= 4)
    with pytest.raises(hybrid.Error, match="curved"):
        hybrid.Analysis(model)


def pair():
    model = pyo.ConcreteModel()
    model.x = pyo.Var([1, 2], bounds=(0, 10))
    model.need = pyo.Constraint(expr=model.x[1] + model.x[2] >= 8)
    model.cost = pyo.Objective(expr=model.x[1] + 3 * model.x[2])
    return model


def test_a_fixed_variable_follows_changes_unless_it_is_a_factor():
    model = pair()
    model.x[2].fix(2)
    analysis = hybrid.Analysis(model)
    analysis.add("change more: fix x(2) = 5")
    plan = analysis.solve()
    assert (plan["x"].to_dict(), plan.objective, plan["x"].index.name) == ({1: 3, 2: 5}, 18, None)
    model.product = pyo.Constraint(expr=model.x[1] * model.x[2] >= 14)
    assert hybrid.Analysis(model).solve()["x"].to_dict() == {1: 7}
    assert model.x[2].fixed and model.x[2].value == 2 and "x[2]" in str(model.product.expr)


def test_the_objective_as_an_expression_is_the_objective_and_a_later_fix_does_not_count():
    model = pair()
    analysis = hybrid.Analysis(model)
    model.x[2].fix(7)
    analysis.minimize("smoke", 2000 * model.x[1])
    analysis.minimize("cost", model.cost)
    assert analysis.solve().dual("need").item() == pytest.approx(3)
    analysis.add("change dear: cost x(2) += 100%")
    assert analysis.solve().criteria.loc["cost", "value"] == pytest.approx(28)


def test_doubts_about_time_are_told_and_a_clock_change_survives_a_snapshot(caplog):
    model = pyo.ConcreteModel()
    model.T = pyo.Set(initialize=[22, 23, 0, 1])
    model.time = pyo.Set(initialize=list(pd.date_range("2030-10-27 01:00", periods=4, freq="h", tz="Europe/Berlin")))
    model.x, model.y = pyo.Var(model.T, bounds=(0, 1)), pyo.Var(model.time, bounds=(0, 1))
    model.cost = pyo.Objective(expr=sum(model.x.values()) + sum(model.y.values()))
    hybrid.Analysis(model).save("s.ron")
    assert ["T is taken for time" in caplog.text, "of T do not ascend" in caplog.text, len(caplog.records)] == [1, 1, 2]
    assert list(hybrid.Analysis("s.ron").solve()["y"].index) == list(model.time)
