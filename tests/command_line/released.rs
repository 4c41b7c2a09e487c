//! What users stored with a released version goes on working. The files in `tests/data/released` were written by the
//! binary of commit 6ae4c4a, and those in its folder `2` by that of 996783f. The folder `3` holds the present format. They
//! must never be written again by a later binary.

use std::fs;

use crate::batch::{batch, listed};
use crate::common::{Sandbox, data};

fn with_copy_of(file: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    fs::copy(data("released").join(file), sandbox.path(file)).unwrap();
    sandbox
}

#[test]
fn a_snapshot_opens_with_all_its_solutions_and_can_be_saved_again() {
    let sandbox = with_copy_of("work.ron");
    let before = sandbox.run("solve work.ron --json --verbose --save work.ron").exits(0);
    assert!(!before.stderr.contains("ITER"));
    assert_eq!(before.json()["note"], "some investment");
    assert_eq!(before.json()["criteria"][0]["limit"], 2.0);
    assert_eq!(before.json()["criteria"][2]["active"], false);
    assert!(fs::read_to_string(sandbox.path("work.ron")).unwrap().contains("version:3,"));
    assert_eq!(sandbox.run("solve work.ron --json").exits(0).json()["columns"], before.json()["columns"]);

    sandbox.run("solve work.ron").prints("5 solutions; this is number 5");
    sandbox.run("report work.ron -o page.html").exits(0);
    let page = fs::read_to_string(sandbox.path("page.html")).unwrap();
    assert!(["at utopia", "a level path", "some investment"].iter().all(|note| page.contains(note)));
}

#[test]
fn a_batch_folder_goes_on_from_its_last_run() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("p")).unwrap();
    for entry in fs::read_dir(data("released/batch")).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), sandbox.path("p").join(entry.file_name())).unwrap();
    }
    let run = batch(&sandbox, "", "END\n").exits(0).says("solution 2 of").prints("achievement 0.0489504");
    assert_eq!(listed(&run, "cons")[1..3], ["0.6", "2.4"]);
}

#[test]
fn a_half_finished_sweep_is_resumed() {
    let sweeps = [
        ("sweep.csv", "@guide/mann04 --set feas=1e-7 --set mtime=5", "3 of 5 rows were done"),
        ("sweep.jsonl", "@released/work.ron --set method=cg --set ro=2", "2 of 5 rows were done"),
    ];
    for (file, problem, message) in sweeps {
        let sandbox = with_copy_of(file);
        sandbox.run(&format!("sweep {problem} @released/points.csv -o {file}")).says(message);
        let whole = fs::read_to_string(sandbox.path(file)).unwrap();
        assert!(
            whole.starts_with(&fs::read_to_string(data("released").join(file)).unwrap()) && whole.contains("fourth")
        );
    }
}

#[test]
fn a_snapshot_of_format_2_keeps_its_reference_trajectories_requirements_and_ranging() {
    let sandbox = Sandbox::new();
    let stored = sandbox.run("solve @released/2/dates.ron --json --ranging * --save new.ron").exits(0).json();
    assert_eq!(stored["criteria"][1]["value"].as_f64().map(|value| (1e6 * value).round()), Some(7500000.0));
    assert!(stored["rows"]["cap(2030-01-03)"].is_object() && stored["ranging"][0]["bound"].is_array());
    sandbox.run("solve new.ron").prints("1 solution; this is number 1");
    assert!(fs::read_to_string(sandbox.path("new.ron")).unwrap().contains(r#""2030-01-03 00:00:00":20.0"#));
    let sweep = sandbox.path("sweep.csv");
    fs::copy(data("released/2/sweep.csv"), sweep).unwrap();
    sandbox
        .run("sweep @released/2/dates.ron @released/2/points.csv -o sweep.csv")
        .exits(0)
        .says("1 of 2 rows were done");
}

#[test]
fn a_snapshot_of_format_3_keeps_its_changes_and_its_scenarios_with_their_files() {
    let sandbox = Sandbox::new();
    let stored = sandbox.run("solve @released/3/futures.ron --json --verbose").exits(0);
    assert!(!stored.stderr.contains("ITER"));
    let solved = sandbox.run("solve @released/3/futures.ron --json --set method=interior").exits(0).json();
    for answer in [stored.json(), solved] {
        let in_cold = answer["criteria"][0]["scenarios"]["cold"].as_f64().unwrap();
        assert!((in_cold - 3076.3975).abs() < 1e-3, "{in_cold}");
    }
}

#[test]
fn a_stored_answer_that_misread_time_is_kept_but_solved_again() {
    let run = Sandbox::new().run("solve @released/2/merged.ron").exits(0).prints("2 solutions; this is number 2");
    assert!(
        run.stdout
            .lines()
            .any(|line| line.starts_with("q ") && line.split_whitespace().skip(4).all(|cell| cell == "5"))
    );
}

#[test]
fn a_solution_from_before_a_longer_horizon_is_reported() {
    Sandbox::new().run("report @misreads/more_periods.ron --plan 1").exits(0).prints("69.1");
}

#[test]
fn a_stored_sum_that_is_now_in_doubt_keeps_its_answer_with_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.run("solve @released/2/doubtful.ron").exits(0).says("now state: TIME p(*,{t})").prints("1 solution;");
    sandbox.run("report @released/2/doubtful.ron --plan 1").exits(0);
}
