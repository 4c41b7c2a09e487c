//! Integer models through changes, files and limits.

use std::fs;

use crate::common::Sandbox;

fn run(sandbox: &Sandbox, model: &str, more: &[&str]) -> crate::common::Run {
    let model = crate::common::data(model);
    sandbox.run_with(&[&["solve", model.to_str().unwrap(), "--json"], more].concat())
}

#[test]
fn a_change_relaxes_columns_or_makes_them_integer() {
    let sandbox = Sandbox::new();
    let objective =
        |model: &str, more: &[&str]| run(&sandbox, model, more).exits(0).json()["objective"].as_f64().unwrap();
    assert_eq!(objective("integer/below_zero.lp", &["--change", "c: continuous y"]), 88.0);
    assert_eq!(objective("integer/below_zero.lp", &["--change", "c: continuous *"]), 87.5);
    assert_eq!(objective("integer/below_zero.lp", &["--change", "c: continuous *", "--change", "d: integer x"]), 88.0);
    run(&sandbox, "integer/below_zero.lp", &["--change", "c: integer x"]).exits(1).says("integer already");
    run(&sandbox, "integer/below_zero.lp", &["--set", "qcf=1"]).exits(1).says("QCF cannot be used with integer");
}

#[test]
fn integrality_survives_a_snapshot_and_the_written_mps() {
    let sandbox = Sandbox::new();
    // The column without a bound must not come back as a binary.
    fs::write(
        sandbox.path("m.lp"),
        "max\n 3 x + y + 2 z\nst\n 2 x + 2 y + 2 z <= 7\nbounds\n z <= 1\ngeneral\n x z\nend",
    )
    .unwrap();
    sandbox.run("solve m.lp --set mpsout --out out --save m.ron").exits(0).prints("integer columns").prints("INTEGERS");
    sandbox.run("check m.lp").exits(0).prints("; 2 integer)");
    fs::copy(sandbox.path("out/_mpso"), sandbox.path("posed.mps")).unwrap();
    for again in ["solve posed.mps --json", "solve m.ron --set mipgap=0 --json"] {
        let answer = sandbox.run(again).exits(0).json();
        assert_eq!((&answer["objective"], &answer["integers"]["gap"]), (&9.5.into(), &0.0.into()), "{again}");
        assert_eq!(answer["columns"]["x"]["dual"], 2.0, "the dual of a fixed column");
    }
    assert_eq!(sandbox.run("solve m.ron --set continuous --json").json()["objective"], 10.5);
    sandbox.run("report m.ron").exits(0).prints("The integer decisions");
}

#[test]
fn a_sweep_without_time_to_search_has_the_plan_of_its_snapshot() {
    let sandbox = Sandbox::with(&[("m.lp", "max\n 5 a + 4 b + 3 c\nst\n 4 a + 3 b + 2 c <= 6\nbinary\n a b c\nend\n")]);
    sandbox.run("solve m.lp --save m.ron").exits(0);
    for labels in ["a", "a\nb"] {
        fs::write(sandbox.path("p.csv"), format!("label\n{labels}\n")).unwrap();
        sandbox.run("sweep m.ron p.csv --set mtime=1e-6").prints(",a,8,");
    }
}

#[test]
fn an_infeasible_model_says_whether_its_relaxation_is_too() {
    let sandbox = Sandbox::new();
    run(&sandbox, "integer/odd_sum.lp", &[]).exits(3).says("The relaxation is feasible");
    let conflict = run(&sandbox, "integer/odd_sum.lp", &["--change", "c: rhs odd = 700"]).exits(3);
    assert!(!conflict.stderr.contains("relaxation is feasible") && conflict.json()["conflict"]["rows"][0] == "odd");
    run(&sandbox, "integer/hollow.lp", &["--limit", "a=5", "--limit", "b=5"])
        .exits(3)
        .says("The relaxation is feasible");
}

/// Market split with slacks: plans are easy to find, and no search proves the best in minutes.
fn hard_model() -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let row = |sum: usize| {
        let weights: Vec<u32> = (0..50).map(|_| rng.u32(1..100)).collect();
        let terms: String = weights.iter().enumerate().map(|(j, weight)| format!(" + {weight} x({j})")).collect();
        format!("{terms} + slack({sum}) = {}\n", weights.iter().sum::<u32>() / 2)
    };
    let rows: String = (0..6).map(row).collect();
    let names: String = (0..50).map(|j| format!(" x({j})")).collect();
    format!("min\n{}\nst\n{rows}binary\n{names}\nend", (0..6).map(|sum| format!(" + slack({sum})")).collect::<String>())
}

#[test]
fn mtime_ends_a_script_with_its_best_plan_and_marks_an_estimated_utopia() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("m.lp"), hard_model()).unwrap();
    fs::write(sandbox.path("m.crit"), "miss: min objective\nitems: min x(*)").unwrap();
    let answer = sandbox
        .run("solve m.lp --set mtime=0.05 --save m.ron --solution m.sol --json")
        .exits(5)
        .says("estimate")
        .json();
    assert!(answer["status"] == "limit" && answer["columns"]["x(0)"]["value"].is_f64(), "{answer}");
    assert_eq!([0, 1].map(|k| answer["criteria"][k]["utopia_exact"].clone()), [false, true]);
    assert!(fs::read_to_string(sandbox.path("m.sol")).unwrap().contains("not proved"));
    sandbox.run("report m.ron --front-seconds 0").exits(0).prints("is an estimate").prints("Best found");
    sandbox.run("solve m.ron --set mtime=0.02").exits(5).says("made anew").prints("a utopia is an estimate");
}

#[test]
fn whatever_rests_on_a_stopped_search_has_the_status_limit() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("m.lp"), hard_model()).unwrap();
    fs::write(sandbox.path("near.crit"), "items: min x(0)\nrequire near: objective within 900%").unwrap();
    let answer = sandbox.run("solve m.lp --crit near.crit --set mtime=0.03 --save m.ron --json").exits(5).json();
    assert_eq!(answer["integers"]["estimated_level"], true);
    sandbox.run("ranges m.ron x(1) --json").exits(5).says("though it is not proved");
    assert_eq!(run(&sandbox, "integer/depots.lp", &["--set", "miter=1"]).exits(5).json()["status"], "limit");
}

#[test]
fn a_constant_or_a_unit_changes_neither_utopia_nor_front() {
    let sandbox = Sandbox::new();
    let terms =
        |factor: usize| (0..25).map(|j| format!(" + {} x({j})", 1 + (j * j * factor + j) % 37)).collect::<String>();
    let names: String = (0..25).map(|j| format!(" x({j})")).collect();
    fs::write(sandbox.path("k.lp"), format!("max\n x(0)\nst\n{} <= 150\nbinary\n{names}\nend", terms(3))).unwrap();
    let values = |constant: f64| {
        let lines = format!("a: max {constant}{}\nb: max {constant}{}", terms(5), terms(11));
        fs::write(sandbox.path("k.crit"), lines).unwrap();
        let answer = sandbox.run("solve k.lp --json").exits(0).json();
        [0, 1].map(|k| ["value", "utopia"].map(|field| answer["criteria"][k][field].as_f64().unwrap() - constant))
    };
    assert_eq!(values(1e7), values(0.0));

    fs::write(sandbox.path("f.lp"), "max\n a\nst\n a + b + c + d = 1\nbinary\n a b c d\nend").unwrap();
    for flat in ["5 c", "5 c + 1e6", "0.000005 c"] {
        let lines = format!("p: max 10 a + 6 c + 5 d\nq: max 10 b + 6 c + 5 d\nr: min {flat}");
        fs::write(sandbox.path("f.crit"), lines).unwrap();
        let front = sandbox.run("front f.lp --exact-nadir --json").exits(0).json();
        assert_eq!(front["points"].as_array().unwrap().len(), 4, "{flat}");
    }
}

#[test]
fn a_mean_without_end_does_not_make_the_worst_case_unbounded() {
    let model = "min\n site - gain\nst\n need: site >= 0.5\n cap: gain <= 1\ngeneral\n site\nend";
    let lines = "risk: min worst objective\nsites: min site\nscenario boom: drop cap\nshared site";
    let answer = Sandbox::with(&[("m.lp", model), ("m.crit", lines)]).run("solve m.lp --json").exits(0).json();
    assert_eq!((&answer["criteria"][0]["value"], &answer["criteria"][1]["value"]), (&0.0.into(), &1.0.into()));
}
