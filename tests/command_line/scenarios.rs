//! Changes and scenarios from scripts: bad input, shards, sweeps, snapshots and exports.

use std::fs;

use serde_json::Value;

use crate::common::{Sandbox, data};

/// With the town's two models.
fn town(crit: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for name in ["town.lp", "town_cold.lp"] {
        fs::copy(data("scenarios").join(name), sandbox.path(name)).unwrap();
    }
    fs::write(sandbox.path("town.crit"), crit).unwrap();
    sandbox
}

#[track_caller]
fn assert_near(found: &Value, wanted: f64) {
    assert!(
        found.as_f64().is_some_and(|found| (found - wanted).abs() < 1e-6 * wanted.abs().max(1.0)),
        "{found} is not {wanted}"
    );
}

#[test]
fn bad_input_names_its_file_its_line_and_its_cause() {
    for (lines, cause) in [
        ("scenario b: cost p(*,coal) *= 2", "no column matches `p(*,coal)`"),
        ("scenario b: upper p(*,wind) -= 20%", "bounded by `entry avail(*,wind) on build(wind)`"),
        ("change b: rhs avail(*) *= 2", "changes nothing"),
        ("change b: rhs total = 5", "the objective has no bounds"),
        ("scenario b: rhs pipeline = 1\nchange free: drop pipeline", "changes nothing: those rows are free"),
        ("change b: lower row balance(1) = 200", "lower bound of balance(1) above its upper bound"),
        ("c: min 2 d\nd: min objective", "only those that stand before it"),
        ("change b: cost p(*,gas) 2", "=, *=, += or -= and a number should follow"),
        ("change b: cost p(*,gas) = inf", "needs a finite number"),
        ("change b: price p(*,gas) = 2", "`price` is no kind of change"),
        ("scenario joint: drop sites", "cannot name a scenario"),
        ("scenario b: model nowhere.lp", "the model of scenario b cannot be read"),
        ("scenario b: model small.lp\nshared build(*)", "lacks the shared column `build(wind)`"),
        ("scenario b: model small.lp\nc: min shed(*)", "in scenario b (small.lp), criterion c: no column matches"),
        ("probability a: 101% # all", "more than 100%\n  | probability a: 101% # all\n  |                ^^^^\n"),
        ("probability z: 5%", "there is no scenario `z`"),
        ("shared made(*)", "no column matches `made(*)`"),
        ("c: min in z objective", "there is no scenario `z`"),
        ("c: min tail 0% objective", "above 0% and up to 100%"),
        ("require r: each 2 build(*) <= 5", "`each` takes one pattern and a number"),
    ] {
        let sandbox = town(&format!("scenario a: rhs balance(*) += 5%\n{lines}\n"));
        fs::write(sandbox.path("small.lp"), "min\n total: build(gas)\nst\n r: build(gas) >= 1\nend\n").unwrap();
        sandbox.run("solve town.lp").exits(1).says("town.crit:2: ").says(cause);
    }
}

#[test]
fn a_price_that_stands_in_rows_is_pointed_to() {
    let model = "min\n z: total\nst\n sum: total - fuel = 0\n bill: fuel - 4 gas(1) - 5 gas(2) = 0\n need: 3 gas(1) + gas(2) >= 1\nend\n";
    let run = Sandbox::with(&[("m.lp", model)]).run_with(&["solve", "m.lp", "--change", "dear: cost gas(*) += 50%"]);
    run.exits(1).says("changes nothing").says("priced by `entry bill on gas(*)`; or else");
}

#[test]
fn a_thousand_scenarios_are_solved_as_one_model() {
    let lines: String = (1..1000).map(|k| format!("scenario s{k}: rhs need = {k}\n")).collect();
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("m.lp"), "min\n z: stock + 4 short\nst\n need: stock + short >= 0\nend\n").unwrap();
    fs::write(sandbox.path("m.crit"), lines + "shared stock\n").unwrap();
    // The newsvendor covers three quarters of the demands 0 to 999.
    assert_near(
        &sandbox.run("solve m.lp --json").exits(0).json()["objective"],
        750.0 + 4.0 * (249.0 * 250.0 / 2.0) / 1000.0,
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_joint_model_that_cannot_fit_is_refused_before_it_is_built() {
    let sandbox = Sandbox::new();
    let rows: String = (0..5000).map(|k| format!(" r{k}: x + y{k} >= 1\n")).collect();
    fs::write(sandbox.path("m.lp"), format!("min\n z: x\nst\n{rows}end\n")).unwrap();
    fs::write(
        sandbox.path("m.crit"),
        (0..2000).map(|k| format!("scenario s{k}: rhs r1 = {k}\n")).collect::<String>() + "shared x\n",
    )
    .unwrap();
    let line = format!("ulimit -v 4000000; exec {} solve m.lp", env!("CARGO_BIN_EXE_hybrid"));
    let mut command = std::process::Command::new("sh");
    let output = command
        .args(["-c", &line])
        .current_dir(sandbox.path(""))
        .env("XDG_STATE_HOME", sandbox.path("state"))
        .output()
        .unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(1) && message.contains("the joint model of 2001 scenarios would have"),
        "{message}"
    );
}

#[test]
fn shards_of_the_plans_join_into_the_whole_table() {
    let sandbox = town(&fs::read_to_string(data("scenarios/town_stress.crit")).unwrap());
    let plans = |option: &str| {
        sandbox.run(&format!("scenarios town.lp --json {option}")).exits(0).json()["plans"].as_array().unwrap().clone()
    };
    let whole = plans("-o all.csv");
    assert_eq!([plans("--shard 1/3"), plans("--shard 2/3"), plans("--shard 3/3")].concat(), whole);
    assert!(whole[1]["in"][1]["explanation"].as_str().unwrap().contains("served"));
    assert_eq!(fs::read_to_string(sandbox.path("all.csv")).unwrap().lines().count(), 1 + 4 * 3);
    sandbox.run("scenarios town.lp").prints("infeasible*").prints("cannot be run in calm or growth");
    sandbox.run("scenarios town.lp --scenario calm").exits(1).says("solves every scenario");
}

#[test]
fn the_gain_of_planning_jointly_is_told_for_both_senses() {
    let sandbox = town("scenario growth: rhs balance(*) += 15%\nshared build(*)\n");
    sandbox.run("scenarios @scenarios/farm.lp").prints("gains 1150 over the base plan").prints("worth 7015.556");
    let table = sandbox.run("scenarios town.lp --json").json();
    let gain = table["plans"][1]["objective"].as_f64().unwrap() - table["plans"][0]["objective"].as_f64().unwrap();
    let told = table["summary"][0].as_str().unwrap().split(' ').nth(3).unwrap().parse::<f64>().unwrap();
    assert!(gain > 1.0 && (told - gain).abs() < 1e-3, "{told} {gain}");
}

#[test]
fn a_sweep_varies_a_change_and_the_scenario_and_knows_its_own_lines() {
    let sandbox = town("change dear: cost p(*,gas) += 10%\nscenario growth: rhs balance(*) += 15%\n");
    fs::write(sandbox.path("p.csv"), "change:dear,scenario\n120,\n0%,growth\n0,\n0,nowhere\n").unwrap();
    let run = sandbox.run("sweep town.lp p.csv --json").exits(1).says("no scenario `nowhere`");
    let mut lines = run.stdout.lines();
    for objective in [1802.6571429, 1933.65, 1683.45] {
        assert_near(&serde_json::from_str::<Value>(lines.next().unwrap()).unwrap()["objective"], objective);
    }
    fs::write(sandbox.path("j.csv"), "scenario\njoint\n").unwrap();
    sandbox.run("sweep town.lp j.csv").exits(1).says("no joint model, as no column is shared");
    sandbox.run("sweep town.lp p.csv -o r.csv").exits(1);
    assert!(
        fs::read_to_string(sandbox.path("r.csv")).unwrap().starts_with("row,status,scenario,change:dear,objective")
    );
    sandbox.run("sweep town.lp p.csv -o r.csv").says("4 of 4 rows were done");
    fs::write(sandbox.path("town.crit"), "change dear: cost p(*,gas) += 10%\nscenario growth: rhs balance(*) += 16%\n")
        .unwrap();
    sandbox.run("sweep town.lp p.csv -o r.csv").says("does not belong");
}

#[test]
fn a_snapshot_holds_the_scenarios_with_their_files() {
    let sandbox = town(&fs::read_to_string(data("scenarios/town_robust.crit")).unwrap());
    let joint = sandbox.run("solve town.lp --json --save t.ron").exits(0).json();
    let cold = sandbox.run("solve town.lp --json --scenario cold").exits(0).json();
    ["town.lp", "town_cold.lp", "town.crit"].iter().for_each(|name| fs::remove_file(sandbox.path(name)).unwrap());
    assert_eq!(
        sandbox.run("solve t.ron --json --scenario cold --save t.ron").exits(0).json()["criteria"],
        cold["criteria"]
    );
    let stored = sandbox.run("solve t.ron --json --scenario joint").exits(0).json();
    assert_eq!((&stored["columns"], &stored["criteria"]), (&joint["columns"], &joint["criteria"]));
    sandbox.run("report t.ron -o t.html").exits(0);
    assert!(fs::read_to_string(sandbox.path("t.html")).unwrap().contains("The scenario cold alone"));
}

#[test]
fn exports_have_a_scenario_column_and_the_listing_states_the_same_problem() {
    let sandbox = town(&fs::read_to_string(data("scenarios/town_robust.crit")).unwrap());
    let answer = sandbox.run("solve town.lp --json --out out").exits(0).json();
    let lines = |name: &str| fs::read_to_string(sandbox.path("out").join(name)).unwrap().replace('"', "");
    assert!(lines("variables/p.csv").starts_with("time,index2,scenario,value,dual\n1,gas,base,"));
    assert!(lines("variables/build.csv").starts_with("index1,scenario,value,dual\ngas,shared,"));
    assert!(lines("rows.csv").lines().any(|line| line.starts_with("served@cold,") && line.ends_with(",cold")));
    assert_eq!(lines("criteria.csv").lines().count(), 1 + 4 + 4 * 4);
    fs::copy(sandbox.path("out/_mpso"), sandbox.path("listed.mps")).unwrap();
    assert_near(
        &sandbox.run("solve listed.mps --json").exits(0).json()["objective"],
        answer["objective"].as_f64().unwrap(),
    );
}

#[test]
fn ranges_and_fronts_take_the_joint_model_as_any_other() {
    let sandbox = Sandbox::new();
    let ranges = sandbox.run("ranges @scenarios/farm.lp --json --sum sell(beets) acres(*)").exits(0).json();
    assert_near(&ranges["ranges"][0]["max"], 6000.0);
    assert_near(&ranges["ranges"][1]["max"], 500.0);
    let names = sandbox.run_in(&data("scenarios"), &["ranges", "farm.lp", "--json", "buy(*)@bad"]).json();
    assert_eq!(names["ranges"][1]["name"], "buy(corn)@bad");
    let front =
        sandbox.run("front @scenarios/farm.lp --crit @scenarios/farm_risk.crit --tolerance 0 --json").exits(0).json();
    assert_near(&front["criteria"][0]["nadir"], 86600.0);
    assert_near(&front["criteria"][1]["nadir"], 48820.0);
}

#[test]
fn nomulti_ignores_the_changes_of_the_file_but_not_those_of_the_command() {
    let sandbox = town("change dear: cost p(*,gas) *= 2.2\nscenario growth: rhs balance(*) += 15%\nshared build(*)\n");
    assert_near(&sandbox.run("solve town.lp --json --set nomulti").json()["objective"], 1683.45);
    let arguments = ["solve", "town.lp", "--json", "--set", "nomulti", "--change", "x: rhs balance(*) += 15%"];
    assert_near(&sandbox.run_with(&arguments).json()["objective"], 1933.65);
    sandbox.run("solve town.lp --set nomulti --scenario growth").exits(1).says("NOMULTI ignores");
}

#[test]
fn a_criterion_named_cost_can_stand_in_expressions() {
    let sandbox = town("cost: min objective\ngas: min p(*,gas)\ntaxed: min cost + 3 gas\nrequire r: gas <= 9 cost\n");
    assert_near(&sandbox.run("solve town.lp --json").json()["criteria"][2]["utopia"], 1744.7142857);
}

#[test]
fn serial_numbers_tell_twins_apart_and_need_not_agree_otherwise() {
    let sandbox = Sandbox::new();
    let write = |name: &str, text: &str| fs::write(sandbox.path(name), text).unwrap();
    write(
        "twins.lp",
        "min\n z: cap(a)#0 + 2 cap(a)#1 + 9 shed\nst\n a: cap(a)#0 + shed >= 10\n b: cap(a)#1 >= 4\nend\n",
    );
    write("twins.crit", "scenario g: rhs a += 1\nshared cap(*)\n");
    assert_near(&sandbox.run("scenarios twins.lp --json").json()["plans"][0]["objective"], 19.0);

    write("one.lp", "min\n z: 3 x(a)#0\nst\n need(a)#1: x(a)#0 >= 10\nend\n");
    write("other.lp", "min\n z: 4 x(a)#5\nst\n need(a)#7: x(a)#5 >= 10\nend\n");
    write("one.crit", "scenario f: model other.lp\n");
    write("one.modif", "RHS\n rhs need(a)#1 20\nENDATA\n");
    assert_near(&sandbox.run("solve one.lp --modif one.modif --scenario f --json").json()["objective"], 80.0);
}

#[test]
fn within_goes_by_what_a_plan_leaves_and_an_unlikely_scenario_leaves_the_means() {
    let growth = "scenario growth: rhs balance(*) += 15%\nshared build(*)\n";
    let table = town(&format!("{growth}scenario mild: rhs balance(*) -= 30%\nrequire w: objective within 5%\n"));
    let plain = town(&format!("{growth}scenario mild: rhs balance(*) -= 30%\n")).run("solve town.lp --json").json();
    assert_near(
        &table.run("scenarios town.lp --json").json()["plans"][0]["objective"],
        plain["objective"].as_f64().unwrap(),
    );
    let stressed = town(&format!("{growth}scenario bad: upper build(wind) = 10\nprobability bad: 0%\n"));
    stressed.run("scenarios town.lp").exits(0).prints("cannot be run in bad.").prints("Planning jointly gains");
}

#[test]
fn the_scenarios_objectives_have_their_quadratic_terms() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("q.lp"), "min\n z: x + y\nst\n a: x = 2\n b: y = 2\nend\n").unwrap();
    fs::write(sandbox.path("q.crit"), "scenario s: rhs b = 30\nshared x\n").unwrap();
    sandbox.run("solve q.lp --set qcf=1").exits(0).prints(" 484");
}

#[test]
fn a_limit_holds_only_in_the_scenarios_that_it_speaks_of() {
    let futures = "scenario storm: rhs balance(*) += 80%\nprobability storm: 2%\nshared build(*)\n";
    for (word, in_storm) in [("in base", "optimal"), ("mean", "optimal"), ("worst", "infeasible")] {
        let sandbox = town(&format!("c: min objective\nd: min {word} shed(*)\n{futures}"));
        let table = sandbox.run("scenarios town.lp --limit d=5 --json").exits(0).json();
        assert_eq!(table["plans"][0]["in"][1]["status"], "optimal", "the joint plan, with {word}");
        assert_eq!(table["plans"][1]["in"][1]["status"], in_storm, "the base plan, with {word}");
        sandbox.run("scenarios town.lp --limit c=1").prints("all the scenarios within the limits");
    }
}

#[test]
fn a_criterion_cannot_be_in_a_scenario_that_takes_no_part() {
    let lines =
        "c: min in base objective\nscenario more: rhs balance(*) += 15%\nprobability more: 100%\nshared build(*)";
    town(lines).run("solve town.lp").exits(1).says("`base` has no probability");
}
