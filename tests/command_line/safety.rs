//! No work is lost, and no file is misread or refused without need.

use std::fs;
use std::process::Stdio;

use serde_json::json;

use crate::common::Sandbox;

const MODEL: &str =
    "NAME m\nROWS\n N obj\n L cap\nCOLUMNS\n x obj -1 cap 1\n y cap 1\nRHS\n base cap 10\n high cap 20\nENDATA\n";
const CRITERIA: &str = "a: max x\nb: max y\n";

fn sandbox(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, text) in [("m.mps", MODEL), ("m.crit", CRITERIA)].iter().chain(files) {
        fs::write(sandbox.path(name), text).unwrap();
    }
    sandbox
}

#[test]
fn no_output_replaces_an_input() {
    let sandbox = sandbox(&[("p.csv", "a,b\n1,2\n")]);
    sandbox.run("solve m.mps --save s.ron").exits(0);
    for line in [
        "front m.mps -o m.mps",
        "front m.mps -o ./m.crit",
        "front s.ron -o s.ron",
        "report m.mps -o m.mps",
        "solve m.mps --solution m.crit",
        "solve m.mps --crit s.ron --save s.ron",
        "sweep m.mps p.csv -o p.csv --overwrite",
    ] {
        sandbox.run(line).exits(1).says("inputs");
    }
    assert_eq!(["m.mps", "m.crit"].map(|name| fs::read_to_string(sandbox.path(name)).unwrap()), [MODEL, CRITERIA]);
}

#[test]
fn overlapping_runs_each_add_their_solution() {
    let sandbox = sandbox(&[]);
    sandbox.run("solve m.mps --save s.ron").exits(0);
    let start = |rfp: usize| {
        let arguments = ["solve", "s.ron", "--save", "s.ron", "--rfp", &format!("a={rfp}")];
        sandbox.command(&sandbox.path(""), &arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    };
    let runs: Vec<_> = (1..=6).map(start).collect();
    runs.into_iter().for_each(|mut run| assert!(run.wait().unwrap().success()));
    sandbox.run("solve s.ron").prints("7 solutions");
}

#[test]
fn an_export_leaves_no_outdated_listing() {
    let sandbox = sandbox(&[]);
    sandbox.run("solve m.mps --out out").exits(0);
    assert!(sandbox.path("out/_byrows").exists());
    sandbox.run("solve m.mps --out out --set nobyrows").exits(0);
    assert!(!sandbox.path("out/_byrows").exists());
}

#[test]
fn a_comment_in_the_sources_keeps_a_batch_s_history() {
    let sandbox = sandbox(&[("_mps", MODEL), ("_crit", CRITERIA), ("_specs", "modify\n"), ("_modif", "RHS\n cap 8\n")]);
    sandbox.run("batch").exits(0);
    fs::write(sandbox.path("_crit"), format!("# a remark\n{CRITERIA}")).unwrap();
    fs::write(sandbox.path("_mps"), format!("{MODEL}\n")).unwrap();
    sandbox.run("batch").exits(0).says("recovered").says("still in force");
}

#[test]
fn every_row_of_a_sweep_is_solved_as_written() {
    let sandbox = sandbox(&[("p.csv", "label,a,b\n#1,2,8\n# left out,1,1\nplan (draft,3,7\nTotal,5,15\n")]);
    let run = sandbox.run("sweep m.mps p.csv").exits(0).prints("#1").prints("plan (draft").says("summary");
    run.prints("Total");
}

#[test]
fn cards_may_carry_remarks() {
    let card = |text: &str| format!("{text:37}a remark of 2 parts\n");
    let criteria = format!("{}{}*\na 1*x\nco 1*y\n*\n", card("a max 2"), card("co.. max"));
    let modifications = format!("RHS\n{}", card(" cap 8"));
    let sandbox = sandbox(&[("c", &criteria), ("s", &card("rhs HIGH")), ("d", &modifications)]);
    assert_eq!(sandbox.run("solve m.mps --crit c --specs s --json").exits(0).json()["criteria"][1]["utopia"], 20.0);
    assert_eq!(sandbox.run("solve m.mps --modif d --json").exits(0).json()["criteria"][0]["utopia"], 8.0);
}

#[test]
fn a_trajectory_may_come_from_pandas_or_lie_across() {
    let model = "min\n x(1)\nst\n x(1) + x(2) + x(3) = 0\nend\n";
    for table in [",0\n1,1.5\n2,4.5\n3,2\n", "1,2,3\n1.5,4.5,2\n", "period,1,2,3\nvalue,1.5,4.5,2\n"] {
        let sandbox = sandbox(&[("t.lp", model), ("t.crit", "d: min deviation x(*)\n"), ("r.csv", table)]);
        let answer = sandbox.run("solve t.lp --set time=x({t}) --traj d=r.csv --json").exits(0).json();
        assert_eq!(answer["criteria"][0]["value"], json!(4.5), "{table}");
    }
}

#[test]
fn the_time_limit_ends_a_payoff_table() {
    let criteria: String = (1..=500).map(|k| format!("c{k}: max x + {k} y\n")).collect();
    sandbox(&[("m.crit", &criteria)]).run("solve m.mps --set mtime=1e-5").exits(5);
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_has_a_message_and_an_exit_code() {
    let terms: String = (0..1_500_000).map(|j| format!(" + x{j}\n")).collect();
    let sandbox = sandbox(&[("big.lp", &format!("min\n{terms}end\n"))]);
    let script = format!("ulimit -v 100000; exec '{}' solve big.lp", env!("CARGO_BIN_EXE_hybrid"));
    let mut shell = std::process::Command::new("sh");
    let run = shell
        .args(["-c", &script])
        .current_dir(sandbox.path(""))
        .env("XDG_STATE_HOME", sandbox.path(""))
        .output()
        .unwrap();
    assert_eq!(run.status.code(), Some(6));
    assert!(String::from_utf8_lossy(&run.stderr).contains("out of memory"));
}

#[test]
fn no_terminal_escape_reaches_a_file_that_people_print() {
    let sandbox = sandbox(&[("e.mps", &MODEL.replace(" y ", " y\u{1b}[31m\u{9b} "))]);
    sandbox.run("solve e.mps --out out").exits(0);
    for name in ["_solpr", "_byrows", "_bycols", "_mpso", "columns.csv", "variables/scalars.csv"] {
        let text = fs::read_to_string(sandbox.path("out").join(name)).unwrap();
        assert!(!text.contains(['\u{1b}', '\u{9b}']), "{name}");
    }
}

#[test]
fn a_free_period_0_that_a_1988_criterion_leaves_out_is_mentioned() {
    let model = "min\n x[0]\nst\n x[0] + x[1] + x[2] + x[3] >= 4\nend\n";
    let sandbox = sandbox(&[("t.lp", model), ("t.crit", "top sup\n*\ntop x\n*\n")]);
    sandbox.run("solve t.lp").exits(0).says("leaves out period 0");
}

#[test]
fn a_state_that_1988_left_free_is_named_when_zero_holds_it() {
    let model = "NAME s\nROWS\n N goal\n E stock.01\n E stock.02\nCOLUMNS\n \
        stock.00 stock.01 1\n stock.01 stock.01 -1 stock.02 1\n \
        stock.02 stock.02 -1 goal 1\n usage.01 stock.01 -1\n usage.02 stock.02 -1\nBOUNDS\n FX b stock.00 1\n UP b usage.01 2\n UP b usage.02 2\n";
    let sandbox = sandbox(&[("_mps", &format!("{model}ENDATA\n"))]);
    sandbox.run("solve .").exits(0).says("left states free").says("stock.02");
    fs::write(sandbox.path("_mps"), format!("{model} FR b stock.01\n FR b stock.02\nENDATA\n")).unwrap();
    assert_eq!(sandbox.run("solve . --json").exits(0).json()["objective"], json!(-3.0));
}

#[test]
fn a_coarse_limit_of_cg_gives_way() {
    for (statement, note) in [("epsm=1e-2", "EPSM holds CG back"), ("rmet=2", "RMET holds CG back")] {
        let mut command = vec!["solve", concat!(env!("CARGO_MANIFEST_DIR"), "/samples/flood"), "--set", "method=cg"];
        command.extend(["--set", statement]);
        let sandbox = Sandbox::new();
        sandbox.run_with(&command).exits(0).says(note);
    }
}

#[test]
fn the_scaling_report_is_that_of_the_engine() {
    let sandbox = sandbox(&[("m.mps", &MODEL.replace("y cap 1", "y cap 4096"))]);
    let scaled = |line: &str| sandbox.run(line).exits(0).json()["scaled_magnitudes"].clone();
    let (interior, cg) = (scaled("check m.mps --json"), scaled("check m.mps --json --set method=cg"));
    assert!(!interior.is_null() && interior != cg, "{interior} {cg}");
}

#[test]
fn a_side_file_may_come_from_standard_input_but_not_be_huge() {
    let sandbox = sandbox(&[("p.csv", "label,a,b\npiped,2,8\n")]);
    let mut command = sandbox.command(&sandbox.path(""), &["sweep", "m.mps", "-"]);
    let output = command.stdin(fs::File::open(sandbox.path("p.csv")).unwrap()).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("piped"));
    fs::write(sandbox.path("huge.csv"), "1,1.5\n".repeat(12_000_000)).unwrap();
    sandbox
        .run(
            "solve samples/mann04 --traj traj=huge.csv"
                .replace("samples", concat!(env!("CARGO_MANIFEST_DIR"), "/samples"))
                .as_str(),
        )
        .exits(1)
        .says("limit");
}

#[cfg(unix)]
#[test]
fn an_export_keeps_a_file_s_mode_and_follows_a_link() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let sandbox = sandbox(&[("elsewhere.csv", "")]);
    sandbox.run("solve m.mps --out out").exits(0);
    fs::set_permissions(sandbox.path("out/_solpr"), fs::Permissions::from_mode(0o640)).unwrap();
    fs::remove_file(sandbox.path("out/columns.csv")).unwrap();
    symlink(sandbox.path("elsewhere.csv"), sandbox.path("out/columns.csv")).unwrap();
    sandbox.run("solve m.mps --out out").exits(0);
    assert_eq!(fs::metadata(sandbox.path("out/_solpr")).unwrap().permissions().mode() & 0o777, 0o640);
    assert!(
        sandbox.path("out/columns.csv").is_symlink() && fs::metadata(sandbox.path("elsewhere.csv")).unwrap().len() > 0
    );
}

#[test]
fn no_other_output_takes_the_place_of_a_snapshot() {
    let sandbox = Sandbox::new();
    sandbox.run("solve @guide/mann04 --save work.ron").exits(0);
    fs::copy(sandbox.path("work.ron"), sandbox.path("work")).unwrap();
    let saved = fs::read(sandbox.path("work.ron")).unwrap();
    for name in ["work.ron", "work"] {
        let commands = [
            "front @guide/mann04 -o",
            "solve @guide/mann04 --solution",
            "report @guide/mann04 -o",
            "sweep @guide/mann04 @released/points.csv --overwrite -o",
        ];
        commands.iter().for_each(|command| _ = sandbox.run(&format!("{command} {name}")).exits(1).says("snapshot"));
        assert_eq!(fs::read(sandbox.path(name)).unwrap(), saved);
    }
    sandbox.run("solve @guide/mann04 --save new.ron --solution ./new.ron").exits(1).says("cannot be both");
    sandbox.run("front @guide/mann04 --save new.ron -o new.ron").exits(1).says("cannot be both");
}

#[cfg(unix)]
#[test]
fn an_output_to_standard_output_leaves_what_a_log_holds() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("m.lp"), "max\n x\u{1b}c\nst\n com1(a) + x\u{1b}c <= 4\nend").unwrap();
    fs::write(sandbox.path("log"), "earlier\n").unwrap();
    let log = fs::File::options().append(true).open(sandbox.path("log")).unwrap();
    let arguments = ["solve", "m.lp", "--solution", "/dev/stdout", "--out", "out"];
    assert!(sandbox.command(&sandbox.path(""), &arguments).stdout(log).status().unwrap().success());
    let log = fs::read_to_string(sandbox.path("log")).unwrap();
    assert!(log.starts_with("earlier\n# Objective value = 4") && log.contains("Status"), "{log}");
    assert!(!log.contains('\u{1b}') && !fs::read(sandbox.path("out/plan.sol")).unwrap().contains(&0x1b));
    assert!(sandbox.path("out/variables/com1_2.csv").exists());
}
