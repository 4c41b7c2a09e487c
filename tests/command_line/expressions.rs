//! Criteria as expressions, requirements, and the plan's way back to a modelling tool.

use std::fs;

use serde_json::Value;

use crate::common::{Sandbox, data};

/// A sandbox with `plants.lp`, and without its criteria.
fn plants() -> Sandbox {
    let sandbox = Sandbox::new();
    fs::copy(data("lp/plants.lp"), sandbox.path("m.lp")).unwrap();
    sandbox
}

#[track_caller]
fn assert_near(found: &Value, wanted: f64) {
    assert!(found.as_f64().is_some_and(|found| (found - wanted).abs() < 1e-6), "{found} is not {wanted}");
}

#[test]
fn a_requirement_is_a_row_with_a_dual_and_conflicts_name_it() {
    let sandbox = plants();
    let solved = |level: f64| {
        sandbox.run_with(&["solve", "m.lp", "--json", "--require", &format!("clean: gen(*,gas) <= {level}")])
    };
    let [tight, tighter] = [10.0, 9.9].map(|level| solved(level).exits(0).json());
    assert_near(&tight["rows"]["clean"]["value"], 10.0);
    let rate = (tight["objective"].as_f64().unwrap() - tighter["objective"].as_f64().unwrap()) / 0.1;
    assert!(rate < -0.1 && (tight["rows"]["clean"]["dual"].as_f64().unwrap() - rate).abs() < 1e-4);

    let impossible = solved(6.0).exits(3).says("clean: <= 7");
    assert!(impossible.json()["conflict"]["rows"].as_array().unwrap().contains(&"clean".into()));
}

#[test]
fn within_takes_the_best_value_under_the_numeric_requirements() {
    let sandbox = plants();
    let lines = "require near: objective within 10%\nrequire clean: gen(*,gas) <= 10\ncost: max objective\n";
    fs::write(sandbox.path("m.crit"), lines).unwrap();
    let least =
        sandbox.run_with(&["solve", "m.lp", "--json", "--set", "nomulti", "--require", "c: gen(*,gas) <= 10"]).json();
    let most = sandbox.run("solve m.lp --json --save a.ron").exits(0).json();
    assert_near(&most["criteria"][0]["utopia"], 1.1 * least["objective"].as_f64().unwrap());
    assert_near(&sandbox.run("solve m.lp --json --set nomulti").json()["objective"], 67.0);

    let again = sandbox.run("solve a.ron --json --verbose --out files").exits(0);
    assert!(!again.stderr.contains("ITER") && again.json()["rows"] == most["rows"]);
    assert!(fs::read_to_string(sandbox.path("files/rows.csv")).unwrap().contains("\"near\",\"UL\""));
}

#[test]
fn a_snapshot_lends_its_criteria_to_a_model_that_was_written_again() {
    let sandbox = plants();
    sandbox.run("solve @lp/plants.lp --save work.ron").exits(0);
    let model = fs::read_to_string(sandbox.path("m.lp")).unwrap();
    fs::write(sandbox.path("m.lp"), model.replace("(s,", "(south,")).unwrap();
    assert_near(&sandbox.run("solve m.lp --crit work.ron --json").exits(0).json()["criteria"][1]["utopia"], 7.0);
    fs::write(sandbox.path("m.lp"), model.replace(",gas)", ",oil)")).unwrap();
    sandbox.run("solve m.lp --crit work.ron").exits(1).says("criterion gas: no column matches");
}

#[test]
fn a_first_criterion_without_the_objective_earns_a_note() {
    plants().run_with(&["solve", "m.lp", "--criterion", "gas: min gen(*,gas)"]).exits(0).says("objective is not among");
}

#[test]
fn the_plan_goes_back_as_a_solution_file_and_a_table_for_each_variable() {
    let sandbox = plants();
    let answer = sandbox.run("solve m.lp --json --solution m.sol --out files").exits(0).json();
    let read = |name: &str| fs::read_to_string(sandbox.path(name)).unwrap();
    let text = read("m.sol");
    let (head, lines) = text.split_once('\n').unwrap();
    assert_near(&head.strip_prefix("# Objective value = ").unwrap().parse::<f64>().unwrap().into(), 67.0);
    assert_eq!(lines.lines().count(), answer["columns"].as_object().unwrap().len());
    for (name, value) in lines.lines().map(|line| line.split_once(' ').unwrap()) {
        assert_eq!(answer["columns"][name]["value"], value.parse::<f64>().unwrap());
    }
    let table = read("files/variables/gen.csv");
    assert!(table.starts_with("\"index1\",\"time\",\"index3\",\"value\",\"dual\"\n\"n\",2025,\"gas\","), "{table}");
    let tabled = fs::read_dir(sandbox.path("files/constraints")).unwrap();
    let rows: usize = tabled.map(|file| fs::read_to_string(file.unwrap().path()).unwrap().lines().count() - 1).sum();
    assert_eq!(rows, answer["rows"].as_object().unwrap().len(), "each row is in one table");

    fs::write(sandbox.path("files/variables/mine.csv"), "kept").unwrap();
    sandbox
        .run_with(&["solve", "m.lp", "--solution", "m.sol", "--out", "files", "--require", "no: gen(*) <= 1"])
        .exits(3);
    assert_eq!(read("m.sol"), "# No solution: infeasible\n");
    assert!(!sandbox.path("files/variables/gen.csv").exists() && read("files/variables/mine.csv") == "kept");
}

#[test]
fn check_lists_variables_and_says_why_an_index_is_time() {
    let sandbox = plants();
    sandbox
        .run("check m.lp")
        .exits(0)
        .prints("gen(*,*,*): ")
        .prints("2025, 2030, 2035); time, as its labels look like years");
    assert_eq!(sandbox.run("check m.lp --json --set time=none").json()["time"], Value::Null);
    let terms: String = (1..=30).map(|k| format!(" + x{k}")).collect();
    fs::write(sandbox.path("m.lp"), format!("min\n{terms}\nst\n{terms} >= 1\nend\n")).unwrap();
    sandbox.run("check m.lp").exits(0).says("explicit_coordinate_names").prints("static");
}
