//! `hybrid check`

use serde_json::json;

use crate::common::Sandbox;

#[test]
fn the_tutorial_has_the_size_and_structure_of_the_guide() {
    let found = Sandbox::new().run("check @guide/mann04 --json").exits(0).json();
    assert_eq!(found["rows"], json!({"total": 13, "equal": 4, "at_most": 4, "at_least": 4, "free": 1, "ranged": 0}));
    assert_eq!([&found["columns"]["total"], &found["entries"], &found["periods"]], [13, 32, 4]);
    assert_eq!(found["states"], json!(["state."]));
}

#[test]
fn findings_are_a_result_and_bad_input_is_a_failure() {
    let sandbox = Sandbox::new();
    sandbox.run("check @cases/crossed_bounds.mps").exits(0).prints("`desk` has its lower bound 3 above");
    assert_eq!(sandbox.run("check @cases/split_column.mps --json").json()["findings"][0]["column"], "desk");
    sandbox.run("check @cases/unknown_row.mps").exits(1).says("did you mean `glue`?");
}
