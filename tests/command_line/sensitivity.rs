//! Vertices, ranging and ranges, on a model that can be solved by eye.

use serde_json::json;

use crate::common::Sandbox;

const MODEL: &str = "max\n obj: 3 x + 2 y\nst\n both: x + y <= 4\n one: x <= 3\nend\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    std::fs::write(sandbox.path("m.lp"), MODEL).unwrap();
    sandbox
}

#[test]
fn a_statement_forbids_the_vertex() {
    assert_eq!(sandbox().run("solve m.lp --json").json()["vertex"], true);
    assert_eq!(sandbox().run("solve m.lp --json --set vertex=never").json()["vertex"], false);
}

#[test]
fn ranging_gives_the_bounds_and_costs_at_which_the_basis_changes() {
    let answer = sandbox().run("solve m.lp --json --ranging one --ranging y").exits(0).json();
    assert_eq!(answer["ranging"][0]["bound"], json!([0.0, 4.0]));
    assert_eq!(answer["ranging"][1]["cost"], json!([0.0, 3.0]));
}

#[test]
fn duals_come_in_the_units_of_a_criterion() {
    let sandbox = sandbox();
    std::fs::write(sandbox.path("m.crit"), "a: max x\nb: max 10 y\n").unwrap();
    let answer = sandbox.run("solve m.lp --json --duals-in b --ranging a").exits(0).json();
    assert!((answer["rows"]["both"]["dual"].as_f64().unwrap() - 10.0).abs() < 1e-9);
    let ends = [0, 1].map(|end| answer["ranging"][0]["bound"][end].as_f64().unwrap());
    assert!(ends[0].abs() < 1e-9 && (ends[1] - 6.0).abs() < 1e-9, "{ends:?}");
}

#[test]
fn ranges_honour_requirements_and_say_when_there_is_no_plan() {
    let sandbox = sandbox();
    std::fs::write(sandbox.path("m.crit"), "gain: max objective\nrequire good: objective >= 10\n").unwrap();
    let ranges = &sandbox.run("ranges m.lp * --json").exits(0).json()["ranges"];
    assert_eq!(*ranges, json!([{"name": "x", "min": 2.0, "max": 3.0}, {"name": "y", "min": 0.5, "max": 2.0}]));
    assert_eq!(sandbox.run("ranges m.lp * --sum --json").json()["ranges"][0]["min"], 3.5);
    assert_eq!(sandbox.run("ranges m.lp * --shard 2/2 --json").json()["ranges"][0]["name"], "y");
    std::fs::write(sandbox.path("m.crit"), "gain: max objective\nrequire good: objective >= 12\n").unwrap();
    sandbox.run("ranges m.lp x").exits(3);
}

#[test]
fn a_constant_a_unit_or_a_forced_penalty_changes_no_plan() {
    let mut rng = fastrand::Rng::with_seed(1);
    let sandbox = Sandbox::new();
    for _ in 0..15 {
        let mut row =
            |i| format!(" r{i}: {} x + {} y + {} z <= 10\n", 1.0 + rng.f64(), 1.0 + rng.f64(), 1.0 + rng.f64());
        let rows: String = (0..4).map(&mut row).collect();
        std::fs::write(sandbox.path("m.lp"), format!("max\n x\nst\n{rows} lack: unmet >= 1\nend\n")).unwrap();
        let plan = |first: &str| {
            std::fs::write(sandbox.path("m.crit"), format!("a: max {first}\nb: max y\nc: max z\n")).unwrap();
            let answer = sandbox.run("solve m.lp --json").exits(0).json();
            ["x", "y", "z"].map(|name| answer["columns"][name]["value"].as_f64().unwrap())
        };
        let plain = plan("x");
        for variant in ["x + 1e8", "1e-9 x", "1e7 x", "x - 1e8 unmet"] {
            assert!(plan(variant).iter().zip(plain).all(|(a, b)| (a - b).abs() < 1e-6), "{variant}\n{rows}");
        }
    }
}

#[test]
fn a_range_that_a_penalty_blows_up_gets_a_note_with_the_requirement() {
    let sandbox = Sandbox::new();
    let model = "min\n p(coal) + 2 p(gas) + 1e5 shed\nst\n p(coal) + p(gas) + shed >= 10\nend\n";
    std::fs::write(sandbox.path("m.lp"), model).unwrap();
    std::fs::write(sandbox.path("m.crit"), "cost: min objective\nco2: min 2 p(coal) + p(gas)\n").unwrap();
    sandbox.run("solve m.lp").exits(0).says("`served: shed <= 0`");
}
