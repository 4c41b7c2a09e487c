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
