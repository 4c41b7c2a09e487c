//! `solve`, and what all subcommands share.

use std::fs;

use crate::common::{Sandbox, data};

#[test]
fn the_table_gives_values_and_words() {
    let run = Sandbox::new().run("solve @guide/mann04").exits(0);
    let run = run
        .prints("optimal")
        .prints("2.623666")
        .prints("a balanced first compromise")
        .prints("0.01 more cons means at least 0.00395 more traj");
    assert!(run.stdout.lines().all(|line| line.len() <= 120), "{}", run.stdout);
    Sandbox::new().run("solve @cases/halves.mps --rfp a=3 --rfp b=1").prints("attainable");
    assert!(!Sandbox::new().run("solve @cases/no_conflict.mps").says("never in conflict").stdout.contains("costs"));
}

#[test]
fn a_small_single_criterion_plan_is_listed_with_its_sense() {
    let run = Sandbox::new().run("solve @cases/sense_next_line.mps").exits(0);
    run.prints("maximise").prints("is 60.").prints("1.571429");
}

#[test]
fn json_has_every_promised_field() {
    let answer = Sandbox::new().run("solve @guide/mann04 --json --verbose").exits(0).says("ITER").json();
    let numbers = ["/objective", "/iterations", "/payoff/2/2", "/columns/consu.01/dual", "/rows/cashf.01/value"];
    let groups = [("seconds", "read payoff solve"), ("residuals", "primal dual gap")];
    let groups = groups.into_iter().chain([("criteria/0", "weight scale rfp value utopia nadir")]);
    let grouped = groups.flat_map(|(group, fields)| fields.split(' ').map(move |field| format!("/{group}/{field}")));
    for path in grouped.chain(numbers.map(String::from)) {
        assert!(answer.pointer(&path).is_some_and(|value| value.is_number()), "{path}");
    }
    assert_eq!([&answer["method"], &answer["criteria"][1]["type"]], ["interior", "fol"]);
    assert_eq!(["columns", "rows"].map(|part| answer[part].as_object().unwrap().len()), [13, 13]);
}

#[test]
fn each_verdict_has_its_exit_code_and_evidence() {
    let sandbox = Sandbox::new();
    let ray = sandbox.run("solve @cases/huge_bounds.mps --json").exits(4).json();
    assert!(!ray["ray"].as_object().unwrap().is_empty());
    let limited = sandbox.run("solve @cases/halves.mps --limit a=7 --limit b=7 --json").exits(3).says("limit").json();
    assert_eq!(limited["conflict"]["limits"], serde_json::json!(["a", "b"]));
    assert_eq!(sandbox.run("solve @guide/mann04 --set miter=1 --json").exits(5).json()["status"], "limit");
}

#[test]
fn bad_input_and_bad_usage_differ() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("solve missing.mps --json").exits(1).says("missing.mps").stdout, "");
    sandbox.run("solve @cases/halves.mps --off a --off b").exits(1).says("no criterion is active");
    sandbox.run("solve @cases/halves.mps --rfp a=nan").exits(1).says("finite");
    sandbox.run("solve @cases/halves.mps --traj a=@guide/level.csv").exits(1).says("level.csv: a is a MAX criterion");
    sandbox.run("solve @cases/unbounded_utopia.mps").exits(1).says("RFP");
    sandbox.run("solve @cases/halves.mps --rfp a").exits(2).says("cost=2.5");
    sandbox.run("solve @cases/halves.mps --note why").exits(2).says("--save");
    sandbox.run("solve").exits(2);
    sandbox.run("sovle m.mps").exits(2).says("did you mean `solve`");
    sandbox.run("m.mps --json").exits(2).says("hybrid solve m.mps");
}

#[test]
fn without_a_terminal_the_application_points_to_solve() {
    Sandbox::new().run("@guide/mann04").exits(2).says("hybrid solve");
}

#[test]
fn idle_statements_and_odd_wishes_say_so() {
    Sandbox::new().run("solve @guide/mann02 --set mrows=5 --set ro=3").exits(0).says("MROWS").says("METHOD CG");
    Sandbox::new().run("solve @guide/mann04 --reserve cons=5").exits(0).says("BYROWS").says("better than its RFP");
}

#[test]
fn a_closed_pipe_is_no_failure() {
    for arguments in [&["solve", "mann04", "--json"][..], &["solve", "mann04", "-v"], &["completions", "bash"]] {
        let sandbox = Sandbox::new();
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = sandbox.command(&data("guide"), arguments);
        assert!(command.stderr(writer.try_clone().unwrap()).stdout(writer).status().unwrap().success());
    }
}

#[test]
fn result_files_go_only_where_asked() {
    let sandbox = Sandbox::new();
    sandbox.run("solve @guide/mann04 --out results/first").exits(0);
    assert!(fs::read_to_string(sandbox.path("results/first/_log")).unwrap().contains("ITER"));
    assert!(fs::read_to_string(sandbox.path("results/first/criteria.csv")).unwrap().contains("2.62366"));
    assert_eq!(fs::read_dir(data("guide/mann04")).unwrap().count(), 3);
}

#[cfg(target_os = "linux")]
#[test]
fn the_log_is_kept_where_it_can_be() {
    let sandbox = Sandbox::new();
    sandbox.run("solve @cases/halves.mps").exits(0);
    let log = fs::read_dir(sandbox.path("state/hybrid/logs")).unwrap().next().unwrap().unwrap();
    assert!(fs::read_to_string(log.path()).unwrap().contains("solved"));

    let blocked = Sandbox::new();
    fs::write(blocked.path("state"), "a file in the folder's place").unwrap();
    assert_eq!(blocked.run("solve @cases/halves.mps").exits(0).stderr, "");
}

#[test]
fn completions_and_the_manual_know_the_subcommands() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish"] {
        sandbox.run(&format!("completions {shell}")).exits(0).prints("sweep").prints("reserve");
    }
    sandbox.run("man").exits(0).prints(".TH hybrid").prints("solve");
    sandbox.run("man pages").exits(0);
    assert!(fs::read_to_string(sandbox.path("pages/hybrid-solve.1")).unwrap().contains("json"));
}

#[test]
fn the_manual_page_of_the_command_line_names_every_option_of_solve() {
    let help = Sandbox::new().run("solve -h").stdout;
    let page = include_str!("../../docs/reference/command-line.md");
    let options: Vec<_> = help.split_whitespace().filter(|word| word.starts_with("--")).collect();
    assert!(options.len() > 15 && options.iter().all(|option| page.contains(option)), "{options:?}");
}

#[test]
fn presolve_proves_a_chain_of_bounds_infeasible() {
    let sandbox = Sandbox::new();
    let model = "min\n x\nst\n a: x >= 3\n b: y - 2 x = 0\n c: y + z <= 5\nend\n";
    std::fs::write(sandbox.path("chain.lp"), model).unwrap();
    assert_eq!(sandbox.run("solve chain.lp --json --set vertex=never").exits(3).json()["iterations"], 0);
}
