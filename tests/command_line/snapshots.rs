//! Snapshots from scripts.

use std::fs;

use serde_json::Value;

use crate::common::{Sandbox, data};

/// All but the time taken to read.
fn stored(mut answer: Value) -> Value {
    answer["seconds"]["read"].take();
    answer
}

#[test]
fn a_snapshot_gives_back_its_answer_to_the_bit_without_solving() {
    let sandbox = Sandbox::new();
    for (options, code) in [("mann04 --rfp cons=2.5 --traj traj=@guide/level.csv", 0), ("mann02 --set rhs=test2", 3)] {
        let first = sandbox.run(&format!("solve @guide/{options} --save a.ron --note \"naïve\\ --json")).exits(code);
        let again = sandbox.run("solve a.ron --json --verbose").exits(code);
        assert!(!again.stderr.contains("ITER"));
        assert_eq!(again.json()["note"], "\"naïve\\");
        assert_eq!(stored(again.json()), stored(first.json()));
    }
}

#[test]
fn options_on_a_snapshot_act_as_on_the_files() {
    let sandbox = Sandbox::new();
    sandbox.run("solve @guide/mann04 --off endc --save a.ron").exits(0);
    let changed = sandbox.run("solve a.ron --on endc --set absolute --save a.ron --json").exits(0).json();
    assert!((changed["objective"].as_f64().unwrap() - 0.2107075).abs() < 1e-6);
    assert!(fs::read_to_string(sandbox.path("a.ron")).unwrap().contains("solutions:2"));

    sandbox.run("solve @guide/mann02 --save b.ron").exits(0);
    sandbox.run("solve b.ron --modif @guide/lower_capital.modif").exits(0).prints("1.9765");
}

#[test]
fn the_first_format_still_opens() {
    let answer = Sandbox::new().run("solve @released/one-solution.ron --json --verbose").exits(0);
    assert!(!answer.stderr.contains("ITER"));
    assert_eq!(answer.json()["note"], "a level path");
    assert_eq!(answer.json()["criteria"][0]["rfp"], 2.5);
}

#[test]
fn a_damaged_or_newer_file_is_refused_and_left_alone() {
    let sandbox = Sandbox::new();
    let sound = fs::read_to_string(data("released/one-solution.ron")).unwrap();
    let altered = sound.replace("0.65", "0.66");
    let faults = [
        (sound[..sound.len() / 2].to_owned(), "damaged"),
        (String::new(), "empty"),
        (altered.clone(), "changed since it was saved"),
        (sound.replacen("version:1,", "version:99,novelty:[1],", 1), "newer"),
    ];
    for (text, message) in faults {
        fs::write(sandbox.path("a.ron"), &text).unwrap();
        sandbox.run("solve a.ron").exits(1).says("a.ron").says(message);
    }
    sandbox.run("solve @guide/mann02 --save a.ron").exits(1).says("newer");

    for meant in [sound.replace('\n', "\r\n"), altered[..altered.rfind("// crc32").unwrap()].into()] {
        fs::write(sandbox.path("a.ron"), meant).unwrap();
        sandbox.run("solve a.ron").exits(0);
    }
}

#[test]
fn saving_never_replaces_a_model() {
    let sandbox = Sandbox::new();
    fs::copy(data("cases/ranges.mps"), sandbox.path("m.mps")).unwrap();
    sandbox.run("solve m.mps --save m.mps").exits(1).says("no snapshot");
    assert_eq!(fs::read(sandbox.path("m.mps")).unwrap(), fs::read(data("cases/ranges.mps")).unwrap());
}

#[test]
fn a_failed_save_still_prints_the_answer() {
    let sandbox = Sandbox::new();
    sandbox.run("solve @guide/mann02 --save nowhere/a.ron").exits(1).says("folder does not exist").prints("1.41382");

    sandbox.run("solve @guide/mann04 --save kept.ron").exits(0);
    let mut permissions = fs::metadata(sandbox.path("kept.ron")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(sandbox.path("kept.ron"), permissions).unwrap();
    sandbox.run("solve @guide/mann02 --save kept.ron").exits(1).says("read-only");
    sandbox.run("solve kept.ron").exits(0).prints("endc");
}
