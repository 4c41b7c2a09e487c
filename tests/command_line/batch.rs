//! `hybrid batch`, driven as a script of 1988 would drive it.

use std::fs;

use crate::common::{Run, Sandbox, data};
use crate::result_files::{read, user_file};

/// A sandbox whose folder `p` is a copy of one of the guide's examples.
fn example(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("p")).unwrap();
    for entry in fs::read_dir(data("guide").join(name)).unwrap().map(Result::unwrap) {
        fs::write(sandbox.path("p").join(entry.file_name()), fs::read(entry.path()).unwrap()).unwrap();
    }
    sandbox
}

pub fn batch(sandbox: &Sandbox, options: &str, input: impl AsRef<[u8]>) -> Run {
    fs::write(sandbox.path("input"), input).unwrap();
    let arguments: Vec<_> = ["batch", "p"].into_iter().chain(options.split_whitespace()).collect();
    let mut command = sandbox.command(&sandbox.path(""), &arguments);
    let output = command.stdin(fs::File::open(sandbox.path("input")).unwrap()).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: output.status.code().unwrap(), stdout, stderr }
}

/// A criterion's line of the last table printed: type, WEIGHT, RFP, VALUE, WORST, BEST, U, A.
pub fn listed<'a>(run: &'a Run, name: &str) -> Vec<&'a str> {
    let line = run.stdout.lines().rfind(|line| line.starts_with(name)).unwrap();
    line.split_whitespace().skip(1).collect()
}

#[track_caller]
fn assert_objective(sandbox: &Sandbox, expected: f64) {
    let found = user_file(sandbox, "p").objective;
    assert!((found - expected).abs() < 1e-6, "{found}");
}

#[test]
fn the_first_run_writes_the_files_of_1988() {
    let sandbox = example("mann04");
    let run = batch(&sandbox, "", "").exits(0);
    assert_eq!(listed(&run, "cons"), ["max", "1", "2.926196", "2.623666", "2.2945", "2.926196", "t", "t"]);
    let mut names: Vec<_> = fs::read_dir(sandbox.path("p")).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    let expected = "_back _byrows _comm _crit _log _log.ini _mps _sol _solpr _specs _userf";
    assert_eq!(names.join(" ".as_ref()), expected);
}

#[test]
fn details_may_follow_a_command_in_any_layout() {
    let scripts = [
        "RFP cons 2.4 traj 0.9 endc 3.3\nWEIGHT cons 2\nEND\nRFP cons 0\n",
        "nverb\nr\ncons 2.4\ntraj 0.9\nendc 3.3\nw\ncons\n2\ne\n",
        "Reference\r\ncons\r\n2.4\r\ntraj\r\n.9\r\n\r\nrfp endc 33d-1\r\nl\r\nweights cons 2",
    ];
    let utf16: Vec<u8> = format!("\u{feff}{}", scripts[0]).encode_utf16().flat_map(u16::to_le_bytes).collect();
    for script in scripts.map(str::as_bytes).into_iter().chain([&utf16[..]]) {
        let sandbox = example("mann04");
        let run = batch(&sandbox, "--set absolute", script).exits(0);
        assert!(!run.stderr.contains("error"), "{}", run.stderr);
        assert_objective(&sandbox, -0.1369239);
        assert_eq!(listed(&run, "cons")[..3], ["max", "1.5", "2.4"]);
    }
}

#[test]
fn a_later_run_goes_on_without_the_model_file() {
    let sandbox = example("mann04");
    batch(&sandbox, "", "UTOPIA endc\n").exits(0);
    let first_log = read(&sandbox, "p/_log.ini");
    ["p/_mps", "p/_crit", "p/_specs"].iter().for_each(|name| fs::remove_file(sandbox.path(name)).unwrap());
    let run = batch(&sandbox, "", "LIST\nSTATUS cons\nS\nendc\n").exits(0).says("recovered mann04 from _sol");
    assert_eq!(listed(&run, "cons")[3], "2.926196");
    assert_eq!([listed(&run, "cons")[7], listed(&run, "traj")[7], listed(&run, "endc")[7]], ["t", "f", "f"]);
    assert_eq!(read(&sandbox, "p/_log.ini"), first_log);
}

#[test]
fn trajectories_coefficients_and_meps_can_be_changed_and_listed() {
    let sandbox = example("mann04");
    batch(&sandbox, "--set absolute", "TRAJ\ntraj\n1 0.65\n2-3 0.75\n3 .85 4 .95\nLIST\n").exits(0).prints("REFERENCE");
    assert_objective(&sandbox, 0.1912082);
    let script = "TRAJ\n....\nstate.\nCOEF endc\n2*state.03\nstate.04 0\nL\nMEPS 0\nU endc\nHELP\n";
    let run = batch(&sandbox, "", script).exits(0).prints("trajectory state.").prints("COEFFICIENT").prints("MEPS 0\n");
    assert_eq!(listed(&run, "endc")[3], "7.02");
}

#[test]
fn a_refused_line_is_named_and_changes_nothing() {
    let sandbox = example("mann04");
    let script = "xyzzy\nendc 3.3\nRFP profit 1\nWEIGHT cons -1\nRFP cons much\nTRAJ traj 9 1\nCOEF traj\nRFP cons\n";
    let run = batch(&sandbox, "", script).exits(0).says("no criterion profit").says("lacks its value");
    (1..=7).for_each(|line| assert!(run.stderr.contains(&format!("standard input:{line}")), "{line}: {}", run.stderr));
    assert_eq!(listed(&run, "cons")[3], "2.623666");
}

#[test]
fn modifications_and_specs_build_on_the_recovered_run() {
    let sandbox = example("mann02");
    batch(&sandbox, "--set rhs=test2", "").exits(3);
    batch(&sandbox, "", "").exits(3);
    fs::write(sandbox.path("p/_specs"), "rhs test1\n").unwrap();
    batch(&sandbox, "", "").exits(0).prints("mann02: optimal, maximum 1.41382");
    assert_objective(&sandbox, 1.41382);
    batch(&sandbox, "--set rhs=test2", "").exits(3);
    fs::write(sandbox.path("p/_modif"), fs::read(data("guide/lower_capital.modif")).unwrap()).unwrap();
    batch(&sandbox, "--set modify --set mpsout --set bycols", "").exits(0);
    fs::remove_file(sandbox.path("p/_modif")).unwrap();
    batch(&sandbox, "", "").exits(0);
    assert_objective(&sandbox, 1.9765);
    assert!(sandbox.path("p/_mpso").exists() && sandbox.path("p/_bycols").exists());
}

#[test]
fn a_changed_model_starts_cold_and_a_damaged_state_falls_back() {
    let sandbox = example("mann02");
    batch(&sandbox, "", "").exits(0);
    batch(&sandbox, "", "").exits(0);
    fs::write(sandbox.path("p/_sol"), &read(&sandbox, "p/_sol")[..300]).unwrap();
    batch(&sandbox, "", "").exits(0).says("damaged").says("from _back");
    fs::write(sandbox.path("p/_mps"), read(&sandbox, "p/_mps").replace("0.90", "1.90")).unwrap();
    batch(&sandbox, "", "").exits(0).says("_mps has changed");
    assert_objective(&sandbox, 0.95 * 0.65 + 1.9 * 0.8848);
    fs::write(sandbox.path("p/_specs"), "rost 0\n").unwrap();
    batch(&sandbox, "", "").exits(1).says("ROST");
    assert!(read(&sandbox, "p/_log").contains("ROST takes"));
}

#[test]
fn a_run_that_met_its_limit_resumes_from_the_checkpoint() {
    let sandbox = example("mann02");
    batch(&sandbox, "--set method=cg --set miter=3", "").exits(5);
    assert!(sandbox.path("p/_iterate").exists());
    batch(&sandbox, "--set miter=0", "").exits(0).says("resumes from the checkpoint after multiplier update 3");
    assert_objective(&sandbox, 1.41382);
    assert!(!sandbox.path("p/_iterate").exists());
    let with_criteria = example("mann04");
    batch(&with_criteria, "--set method=cg --set miter=3", "").exits(5);
    batch(&with_criteria, "--set miter=0", "").exits(0).says("resumes from the checkpoint after multiplier update 3");
}
