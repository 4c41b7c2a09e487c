import pytest

import hybrid

pulp = pytest.importorskip("pulp")


def bakery(sign, kind="Continuous"):
    model = pulp.LpProblem("bakery", pulp.LpMaximize if sign > 0 else pulp.LpMinimize)
    bake = model.add_variable_dicts("bake", (["rye bread", "cake"], [1, 2]), lowBound=0, upBound=4, cat=kind)
    model += sign * (2 * bake["rye bread"][1] + bake["cake"][2] - 3 * bake["cake"][1] + 7)
    model += bake["rye bread"][1] + bake["cake"][2] <= 5.5, "oven"
    model += bake["cake"][1] >= 0.5
    model += bake["cake"][2] <= 3
    return model, bake


@pytest.mark.parametrize("sign", [1, -1])
def test_a_model_agrees_with_its_own_solve(sign):
    (ours, bake), (theirs, _) = bakery(sign), bakery(sign)
    theirs.solve(pulp.HiGHS(msg=False))
    plan = hybrid.Analysis(ours, variables={"bake": bake}).solve()
    plan.apply()
    assert plan.objective == pulp.value(ours.objective) == pulp.value(theirs.objective) == sign * 15
    assert [(own.varValue, own.dj) for own in ours.variables()] == [
        (own.varValue, own.dj) for own in theirs.variables()
    ]
    assert [(own.pi, own.slack) for own in ours.constraints()] == [(own.pi, own.slack) for own in theirs.constraints()]
    assert plan["bake"]["rye bread"].to_dict() == {1: 4, 2: 0}
    assert plan.dual("oven").item() == sign


def test_integers_need_no_set_up_and_names_serve_without_keys():
    model, bake = bakery(1, "Integer")
    analysis = hybrid.Analysis(model)
    assert analysis.solve().objective == 13
    analysis.maximize("cakes", bake["cake"][1] + bake["cake"][2] + 1)
    plan = analysis.solve()
    plan.apply()
    assert (plan.criteria.loc["cakes", "value"], plan.gap, bake["cake"][1].value()) == (8, 0, 4)
