import pandas as pd
import pytest

import hybrid

highspy = pytest.importorskip("highspy")


def bakery(sign):
    model = highspy.Highs()
    model.silent()
    bake = model.addVariables(["rye bread", "cake"], [1, 2], ub=4, name_prefix="bake")
    model.addConstr(bake["rye bread", 1] + bake["cake", 2] <= 5.5, name="oven")
    model.addConstr(0.5 <= 1 * bake["cake", 1] <= 9)
    profit = 2 * bake["rye bread", 1] + bake["cake", 2] - 3 * bake["cake", 1] - bake["rye bread", 2] + 7
    model.setObjective(sign * profit, highspy.ObjSense.kMaximize if sign > 0 else highspy.ObjSense.kMinimize)
    return model, bake


@pytest.mark.parametrize("sign", [1, -1])
def test_a_model_agrees_with_its_own_solve(sign):
    (ours, bake), (theirs, _) = bakery(sign), bakery(sign)
    theirs.run()
    plan = hybrid.Analysis(ours, variables={"bake": bake}).solve()
    plan.apply()
    assert plan.objective == theirs.getObjectiveValue() == sign * 15
    for part in ["col_value", "row_value", "row_dual"]:
        assert getattr(ours.getSolution(), part) == pytest.approx(getattr(theirs.getSolution(), part))
    assert plan.dual("bake").tolist() == theirs.getSolution().col_dual
    assert plan["bake"]["cake", 2] == ours.val(bake["cake", 2]) == 1.5


def test_a_series_of_variables_names_the_dimensions_and_a_hessian_is_refused():
    model, bake = bakery(1)
    analysis = hybrid.Analysis(model, variables={"bake": pd.Series(bake).rename_axis(["ware", "shift"])}, time="shift")
    analysis.add("cakes: max floor bake(cake,*)")
    analysis.minimize("bread", bake["rye bread", 1] + 2)
    assert analysis.solve().criteria["value"].to_dict() == {"cakes": 4, "bread": 2}
    model.passHessian(4, 1, highspy.HessianFormat.kTriangular, [0, 1, 1, 1, 1], [0], [-1.0])
    with pytest.raises(hybrid.Error, match="the objective is not linear"):
        hybrid.Analysis(model)
