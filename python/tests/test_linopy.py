import numpy as np
import pandas as pd
import pytest

import hybrid

linopy = pytest.importorskip("linopy")
pypsa = pytest.importorskip("pypsa")

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


def works(sense, scaled):
    """With a masked variable, a masked constraint and a fixed variable. Its optimum and its duals are unique."""
    model = linopy.Model()
    years, plants = pd.Index([2030, 2040], name="year"), pd.Index(["hard coal", "gas (new), 1"], name="plant")
    scale = (lambda factor: {"scaling": factor}) if scaled else (lambda _: {})
    mask = pd.DataFrame([[True, False], [True, True]], years, plants)
    make = model.add_variables(0, 6, coords=[years, plants], name="make", mask=mask, **scale(8.0))
    buy = model.add_variables(0, coords=[years], name="buy")
    fixed = model.add_variables(2, 2, name="fixed")
    model.add_constraints(make.sum("plant") + buy + fixed >= pd.Series([9, 11], years), name="need", **scale(0.25))
    model.add_constraints(buy <= 50, name="port", mask=pd.Series([False, True], years))
    cost = (make * pd.Series([1.0, 3.0], plants)).sum() + 7 * buy.sum() + fixed
    model.add_objective(cost if sense == "min" else -cost, sense=sense, **scale(4.0))
    return model


@pytest.mark.parametrize("scaled", [False, True])
@pytest.mark.parametrize("sense", ["min", "max"])
def test_a_model_agrees_with_its_own_solve(sense, scaled):
    ours, theirs = works(sense, scaled), works(sense, scaled)
    theirs.solve("highs", output_flag=False)
    plan = hybrid.Analysis(ours).solve()
    plan.apply()
    assert plan.objective == pytest.approx(theirs.objective.value) == ours.objective.value
    for name in theirs.variables:
        np.testing.assert_allclose(ours.variables[name].solution, theirs.variables[name].solution, atol=1e-9)
    for name in theirs.constraints:
        np.testing.assert_allclose(ours.constraints[name].dual, theirs.constraints[name].dual, atol=1e-9)
    assert plan.dual("need").to_dict() == pytest.approx(theirs.constraints["need"].dual.to_series().to_dict())
    assert plan["make"].to_dict() == {(2030, "hard coal"): 6, (2040, "hard coal"): 6, (2040, "gas (new), 1"): 3}
    assert plan["make"].index.names == ["year", "plant"]


def test_patterns_have_the_labels_and_time_is_known(caplog):
    model = works("min", False)
    analysis = hybrid.Analysis(model)
    analysis.add("coal: min peak make(*,hard?coal)")
    analysis.maximize("sum", 2 * model.variables["make"].sum() + 5)
    assert analysis.solve().criteria["utopia"].to_dict() == {"coal": 0, "sum": 41}
    assert "time is taken to be" not in caplog.text
    with pytest.raises(hybrid.Error, match="no variable has the dimension `hour`"):
        hybrid.Analysis(model, time="hour")


def test_what_is_not_linear_is_refused_by_name():
    model = works("min", False)
    with pytest.raises(hybrid.Error, match="criterion square is not linear"):
        hybrid.Analysis(model).minimize("square", model.variables["buy"] ** 2)
    model.add_variables(1, 5, name="batch", semi_continuous=True)
    with pytest.raises(hybrid.Error, match="`batch`"):
        hybrid.Analysis(model)


def town(periods=None):
    network = pypsa.Network(snapshots=pd.date_range("2030-01-01", periods=3, freq="h"))
    if periods:
        network.investment_periods = periods
    network.add("Carrier", ["AC", "coal", "wind"])
    network.add("Bus", "town")
    network.add("Load", "homes", bus="town", p_set=[40, 60, 50, 45, 70, 55][: len(network.snapshots)])
    network.add("Generator", "hard coal", bus="town", carrier="coal", p_nom=100, marginal_cost=20)
    wind = {"p_nom_extendable": True, "p_nom": 5, "capital_cost": 21, "p_max_pu": [1, 0.1, 0.5] * len(periods or [0])}
    network.add("Generator", "wind", bus="town", carrier="wind", **wind)
    return network


@pytest.mark.parametrize("periods", [None, [2030, 2040]])
def test_a_network_agrees_with_its_own_solve(periods):
    ours, theirs = town(periods), town(periods)
    theirs.optimize(multi_investment_periods=bool(periods), output_flag=False)
    hybrid.Analysis(ours, multi_investment_periods=bool(periods)).solve().apply()
    assert ours.objective == pytest.approx(theirs.objective)
    pd.testing.assert_frame_equal(ours.generators_t.p, theirs.generators_t.p)
    pd.testing.assert_frame_equal(ours.buses_t.marginal_price, theirs.buses_t.marginal_price)
    pd.testing.assert_frame_equal(ours.statistics(), theirs.statistics())


def test_a_network_goes_to_a_compromise_and_back():
    network = town()
    analysis = hybrid.Analysis(network)
    analysis.add("cost: min objective\ncoal: min Generator-p(*,hard?coal)")
    plan = analysis.solve(limit={"coal": 20}, off="coal")
    plan.apply()
    assert network.statistics()["Supply"]["Generator", "coal"] == pytest.approx(20)
    assert network.generators.p_nom_opt["wind"] == pytest.approx(400)
    # With coal held, one more unit in the second hour takes ten of wind. That is in money, whatever the scales are.
    assert network.buses_t.marginal_price["town"].iloc[1] == pytest.approx(210)
    assert len(plan.plot("Generator-p").lines) == 2
