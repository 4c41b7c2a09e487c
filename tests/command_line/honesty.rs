//! What is said about an answer is true, and what it rests on is said.

use std::fs;

use crate::common::Sandbox;

#[test]
fn every_output_of_a_relaxed_plan_says_so() {
    let sandbox = Sandbox::with(&[
        ("m.lp", "max\n x + y\nst\n 2 x <= 3\n y <= 1\ngeneral\n x y\nend"),
        ("m.specs", "CONTINUOUS"),
    ]);
    let sentence = "This plan is a relaxation: 1 of 2 integer columns is fractional.";
    sandbox.run("solve m.lp --save m.ron --out out").exits(0).prints(sentence);
    sandbox.run("report m.ron").exits(0).prints(sentence);
    assert!(
        ["out/plan.sol", "out/_solpr"]
            .iter()
            .all(|name| fs::read_to_string(sandbox.path(name)).unwrap().contains(sentence))
    );
    assert_eq!(
        sandbox.run("solve m.ron --json").json()["integers"],
        serde_json::json!({"count": 2, "relaxed": true, "fractional": 1, "bound": null, "gap": null, "solver": null, "nodes": 0})
    );
    assert_eq!(sandbox.run("ranges m.ron x --json").says("relaxation").json()["integers"]["relaxed"], true);
    assert_eq!(sandbox.run("check m.lp --json").json()["columns"]["integer"], 2);
}

#[test]
fn a_nadir_on_show_is_no_better_than_the_plan() {
    // Each payoff row has no mix, and the compromise has much.
    let model = "max\n a\nst\n a + b - 0.5 mix <= 1\n a + mix <= 1.75\n mix - a <= 0\n mix - b <= 0\n a + 0.3 mix <= 1\n b + 0.3 mix <= 1\nend";
    let sandbox = Sandbox::with(&[("m.lp", model), ("m.crit", "a: max a\nb: max b\nmix: min mix")]);
    let answer = sandbox.run("solve m.lp --json").exits(0).says("but a compromise may be worse").json();
    let mix = &answer["criteria"][2];
    assert!(mix["value"].as_f64().unwrap() > 0.1 && mix["nadir"] == mix["value"] && mix["scale"] == 1.0, "{mix}");
}

#[test]
fn a_requirement_that_only_a_backstop_can_meet_is_pointed_out() {
    let model = "min\n new(wind) + 1e4 new(backstop)\nst\n new(wind) + new(backstop) >= 10\nend";
    let sandbox = Sandbox::with(&[("m.lp", model)]);
    for criteria in [&[][..], &["--criterion", "cost: min objective", "--criterion", "land: min new(wind)"]] {
        let arguments = [&["solve", "m.lp", "--require", "few: new(wind) <= 9"], criteria].concat();
        sandbox
            .run_with(&arguments)
            .exits(0)
            .says("few moves the best objective from 10 to 10009, mostly through `new(backstop)`");
    }
    assert!(!sandbox.run_with(&["solve", "m.lp", "--require", "few: new(wind) <= 9.9999"]).stderr.contains("moves"));
}

#[test]
fn no_requirement_is_advised_that_the_best_plan_breaks() {
    let costs: String = (1..=6).map(|t| format!(" + 1e5 shed({t}) + p({t})")).collect();
    let rows: String = (1..=6).map(|t| format!(" shed({t}) + p({t}) >= 10\n")).collect();
    for (most, is_advised) in [(10.0, true), (9.999, false)] {
        let model = format!("min\n{costs}\nst\n{rows} p(1) <= {most}\nend");
        let sandbox = Sandbox::with(&[("m.lp", &model), ("m.crit", "cost: min objective\nco2: min p(*)")]);
        assert_eq!(sandbox.run("solve m.lp").exits(0).stderr.contains("served"), is_advised);
    }
}

#[test]
fn the_result_files_have_the_duals_in_the_units_asked_for() {
    let sandbox = Sandbox::with(&[("m.lp", "max\n x\nst\n both: x + y <= 4\nend"), ("m.crit", "a: max x\nb: max 8 y")]);
    sandbox.run("solve m.lp --duals-in b --out out").exits(0);
    let rows = fs::read_to_string(sandbox.path("out/rows.csv")).unwrap();
    let dual = rows.lines().next().unwrap().split(',').position(|title| title.contains("dual")).unwrap();
    let both = rows.lines().find(|line| line.contains("both")).unwrap();
    assert!((both.split(',').nth(dual).unwrap().parse::<f64>().unwrap() - 8.0).abs() < 1e-9, "{rows}");
}

#[test]
fn a_guess_about_time_that_an_answer_rests_on_is_named() {
    let sandbox = Sandbox::new();
    sandbox
        .run("solve @misreads/time_bus_numbers.lp")
        .says("for q, time is taken to be p(*,{t}) (1 to 3, 3 periods), as rows link");
    assert!(!sandbox.run("solve @misreads/time_bus_numbers.lp --set time=p(*,{t})").exits(0).stderr.contains("taken"));
}

#[test]
fn a_redefined_criterion_keeps_its_reference_or_says_that_it_is_lost() {
    let sandbox = Sandbox::new();
    let snapshot = crate::common::data("misreads/reference.ron");
    let redefined =
        |line: &str| sandbox.run_with(&["solve", snapshot.to_str().unwrap(), "--criterion", line, "--json"]).exits(0);
    assert_eq!(redefined("q: min deviation 2 x(*)").json()["criteria"][0]["value"], 30.0);
    redefined("q: min x(*)").says("no use for its reference");
}

#[test]
fn a_criterion_of_1988_is_found_without_its_padding() {
    let sandbox = Sandbox::with(&[
        ("m.lp", "max\n x\nst\n x + y <= 4\nend"),
        ("m.crit", "co.. max\nb... max\n*\nco.. 1*x\nb... 1*y\n*"),
    ]);
    assert_eq!(sandbox.run("solve m.lp --rfp co=2 --json").exits(0).json()["criteria"][0]["rfp"], 2.0);
}

#[test]
fn many_criteria_have_their_ties_broken_in_order() {
    let count = 40;
    let sum = (0..count).map(|j| format!("x{j}")).collect::<Vec<_>>().join(" + ");
    let criteria: String = (0..count).map(|j| format!("q{j}: min x{j}\n")).collect();
    let sandbox = Sandbox::with(&[("m.lp", &format!("min\n x0\nst\n {sum} >= 1\nend")), ("m.crit", &criteria)]);
    let payoff = &sandbox.run("solve m.lp --json").exits(0).json()["payoff"];
    for row in 0..count {
        let last = if row == count - 1 { count - 2 } else { count - 1 };
        assert!((0..count).all(|k| payoff[row][k] == f64::from(k == last)), "{}", payoff[row]);
    }
}

#[test]
fn criteria_without_a_utopia_leave_no_payoff_row_dominated() {
    let sandbox = Sandbox::with(&[
        ("m.lp", "min\n z\nst\n x + 2 y <= 6\nbounds\n x free\n y free\nend"),
        ("m.crit", "a: max x\nb: max y\nc: min z"),
    ]);
    let row = &sandbox.run("solve m.lp --rfp a=1 --rfp b=1 --set meps=0 --json").json()["payoff"][2];
    assert_eq!(row[0].as_f64().unwrap() + 2.0 * row[1].as_f64().unwrap(), 6.0);
}

#[test]
fn a_sweeps_labels_are_never_taken_for_anything_else() {
    let cases = [
        ("label,cost\n(base case),\n#2,\n-,30\n", "(base case) #2 -"),
        ("cost; a title\nlabel,cost\n\"# 1\",20\n# left out,30\n", "# 1"),
        ("```csv\nlabel,cost\nlow,20\n```\n", "low"),
        ("\"\",\"cost\"\n\"1\",20\n\"#2\",30\n", "1 #2"),
        ("cost,label\n20,a;b\n30,c|d;e\n", "a;b c|d;e"),
        ("label;cost\n1,5;20\n2.5;30,5\n", "1,5 2.5"),
    ];
    for (points, labels) in cases {
        let run = Sandbox::with(&[("p.csv", points)]).run("sweep @misreads/two.lp p.csv --json").exits(0);
        let label =
            |line: &str| serde_json::from_str::<serde_json::Value>(line).unwrap()["label"].as_str().unwrap().to_owned();
        assert_eq!(run.stdout.lines().map(label).collect::<Vec<_>>().join(" "), labels);
    }
}
