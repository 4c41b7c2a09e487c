use std::fs;
use std::path::Path;

use super::*;
use crate::model::Modification;
use crate::study::{Edit, store};

/// Three solutions, one of them infeasible, and an edit that none of them answers.
pub fn varied() -> Study {
    let mut study = solved("mann04");
    let change = Modification::Rhs { row: row(&study, "cashf.01"), value: 0.1 + 0.2 - 0.3 };
    for edit in [Edit::Modify(vec![change]), Edit::Limit(CONS, Some(9.0))] {
        study.edit(edit).unwrap();
        study.solve(&Silent).unwrap();
    }
    study.edit(Edit::Several(vec![Edit::Annotate(2, "a \"note\"\n".into()), Edit::Limit(CONS, Some(5e-324))])).unwrap();
    study
}

#[track_caller]
pub fn assert_same(a: &Study, b: &Study) {
    assert_eq!(a.inputs().problem, b.inputs().problem);
    assert_eq!(
        (a.criteria_table(), a.payoff(), &a.inputs().specs),
        (b.criteria_table(), b.payoff(), &b.inputs().specs)
    );
    assert_eq!(a.history().len(), b.history().len());
    for (a, b) in a.history().iter().zip(b.history()) {
        assert_eq!(
            (a.id, a.time, &a.note, &a.answer, &a.explanation),
            (b.id, b.time, &b.note, &b.answer, &b.explanation)
        );
        assert_eq!((&a.inputs.problem, &a.inputs.preferences), (&b.inputs.problem, &b.inputs.preferences));
    }
}

#[test]
fn a_snapshot_holds_everything() {
    let folder = tempfile::tempdir().unwrap();
    let mut study = varied();
    let path = folder.path().join("work.ron");
    study.set_note("for the board");
    study.save(&path, true).unwrap();
    assert_same(&study, &open(&path).unwrap());
    let summary = store::summary(&path).unwrap();
    assert_eq!((&*summary.note, summary.solutions, summary.status), ("for the board", 3, None));
    assert_eq!(study.save(&path, false), Err(Error::Exists(path)));
}

#[test]
fn what_another_study_has_saved_is_not_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("work.ron");
    let mut study = solved("mann04");
    study.save(&path, true).unwrap();
    let [mut other, mut reader] = [(); 2].map(|()| open(&path).unwrap());
    other.set_note("theirs");
    other.save(&path, true).unwrap();
    for late in [&mut study, &mut reader] {
        assert!(late.save(&path, true).unwrap_err().to_string().contains("another run or window"));
    }
    assert_eq!(open(&path).unwrap().work().note, "theirs");
}

#[test]
fn specs_that_contradict_the_model_do_not_lock_the_work_away() {
    let folder = tempfile::tempdir().unwrap();
    let mut study = sample("mann04");
    study.edit(Edit::Statement("nt 9".into())).unwrap();
    study.save(&folder.path().join("a.ron"), true).unwrap();
    let mut reopened = open(folder.path().join("a.ron")).unwrap();
    assert!(matches!(reopened.solve(&Silent), Err(Error::Input(_))));
    reopened.edit(Edit::Statement("nt 4".into())).unwrap();
    assert_near(reopened.solve(&Silent).unwrap().answer.criteria[TRAJ].value, 0.777_583_62);
}

#[test]
fn a_write_that_fails_leaves_the_old_file_and_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ron");
    fs::write(&path, "old").unwrap();
    let full =
        store::write_whole(&path, true, |out| out.write_all(b"new").and(Err(std::io::ErrorKind::StorageFull.into())));
    assert!(full.unwrap_err().to_string().contains("a.ron"));
    assert_eq!((fs::read(&path).unwrap(), fs::read_dir(folder.path()).unwrap().count()), (b"old".into(), 1));
}

/// Replaces one number, or cuts, drops or doubles a stretch between two commas.
fn mutated(text: &str, random: &mut fastrand::Rng) -> String {
    let in_number = |c: char| c.is_ascii_digit() || ".-e".contains(c);
    let digits: Vec<_> = text.match_indices(|c: char| c.is_ascii_digit()).map(|found| found.0).collect();
    let starts: Vec<_> = digits.into_iter().filter(|&at| !text[..at].ends_with(in_number)).collect();
    let start = random.choice(starts).unwrap();
    let (before, rest) = text.split_at(start);
    let item = &rest[..rest.find(',').map_or(rest.len(), |comma| comma + 1)];
    let numbers = ["0", "1", "3", "13", "99", "-1", "4294967295", "18446744073709551615", "NaN", "inf", "1e308"];
    match random.u8(..10) {
        0 => before.into(),
        1 | 2 => [before, &rest[item.len()..]].concat(),
        3 => [before, item, rest].concat(),
        _ => [before, random.choice(numbers).unwrap(), rest.trim_start_matches(in_number)].concat(),
    }
}

/// Everything that indexes the stored data.
fn exercise(mut study: Study, folder: &Path) {
    for solution in study.history().to_vec() {
        study.edit(Edit::Restore(solution.id)).unwrap();
        assert!(!solution.in_words(study.instance().sense).is_empty());
        drop(solution.explanation.iter().find_map(|explanation| explanation.remedy()).map(|edit| study.edit(edit)));
        drop(study.export(&solution, folder, crate::export::Selection::Export, ""));
    }
    drop(study.edit(Edit::Nudge(CONS, 1)));
    drop(study.find_answer(&Silent));
}

#[test]
fn a_mutated_snapshot_opens_soundly_or_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let mut random = fastrand::Rng::with_seed(7);
    let path = folder.path().join("a.ron");
    varied().save(&path, true).unwrap();
    let text = fs::read_to_string(&path).unwrap();
    let unsealed = &text[..text.rfind("// crc32").unwrap()];
    let mut opened = 0;
    for _ in 0..400 {
        fs::write(&path, mutated(unsealed, &mut random)).unwrap();
        if let Ok(study) = open(&path) {
            exercise(study, folder.path());
            opened += 1;
        }
    }
    assert!((40..360).contains(&opened), "{opened} of the files opened");
}
