//! What users stored with a released version goes on working. The files in `tests/data/released` were written by the
//! binary of commit 6ae4c4a, and must never be written again by a later one.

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
    assert!(fs::read_to_string(sandbox.path("work.ron")).unwrap().contains("version:2,"));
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
