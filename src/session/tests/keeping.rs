use super::*;
use crate::session::background::io::IoWorker;
use crate::study::Shelved;
use crate::study::tests::storing::{assert_same, varied};

fn io_task(job: Job) -> IoTask {
    let Job::Io(io_task) = job else { panic!("{job:?} is no I/O task") };
    io_task
}

#[test]
fn a_run_of_nudges_is_one_step() {
    let mut session = solved("mann04");
    (0..3).for_each(|_| session.edit(Edit::Nudge(CONS, -1)).unwrap());
    assert_eq!(session.criteria_table()[CONS].rfp, Some(2.88));
    assert_eq!((session.undo(), session.undo()), (Some("the change of an RFP"), None));
    assert_eq!(session.criteria_table()[CONS].wish.rfp, None);
    session.redo();
    assert_eq!(session.criteria_table()[CONS].rfp, Some(2.88));
}

/// Other tests share the state folder, so the work is found by its note.
fn offered(note: &str) -> Vec<PathBuf> {
    let ours = |content: &Content| matches!(content, Content::Snapshot(summary) if summary.note == note);
    store::autosave::recoveries().into_iter().filter(|found| ours(&found.content)).map(|found| found.path).collect()
}

#[test]
fn unsaved_work_is_offered_once_its_owner_is_gone() {
    assert!(solved("mann04").autosave_job().is_none());
    let mut session = Session::new(varied());
    let mut io_worker = IoWorker::default();
    let mut other = IoWorker::default();
    drop(session.save_job(PathBuf::new(), "lost", false));
    io_worker.run(io_task(session.autosave_job().unwrap())).unwrap();
    session.edit(Edit::Delete(1)).unwrap();
    io_worker.run(io_task(session.autosave_job().unwrap())).unwrap();
    assert!(session.autosave_job().is_none() && offered("lost").is_empty());

    drop(io_worker);
    let [left] = &offered("lost")[..] else { panic!("not offered") };
    let mut recovered = Session::open(&Opening::Recovery(left.clone())).unwrap();
    assert_same(&session, &recovered);
    other.run(io_task(recovered.autosave_job().unwrap())).unwrap();
    assert!(!left.exists());

    let folder = tempfile::tempdir().unwrap();
    let saved = other.run(io_task(recovered.save_job(folder.path().join("a.ron"), "lost", false)));
    recovered.absorb(&saved.unwrap().unwrap());
    std::fs::write(folder.path().join("broken.ron"), "(").unwrap();
    let listed: Vec<_> = store::listing::list(folder.path()).unwrap().into_iter().map(|entry| entry.content).collect();
    assert!(matches!(listed[..], [Content::Snapshot(_), Content::Unreadable(_)]) && !recovered.is_unsaved());
    other.run(io_task(recovered.autosave_job().unwrap())).unwrap();
    drop(other);
    assert!(offered("lost").is_empty());
}

/// Moves plans until all are where they belong, and gives the failures.
fn settle_shelf(session: &mut Session) -> Vec<String> {
    let mut failures = Vec::new();
    while let Some(job) = session.shelf_job() {
        let event = IoWorker::default().run(io_task(job)).unwrap().unwrap();
        session.absorb(&event);
        if let Event::Moved(_, Err(error)) = event {
            failures.push(error.to_string());
        }
    }
    failures
}

#[test]
fn old_plans_leave_memory_come_back_in_sight_and_are_never_lost_in_silence() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ron");
    let mut session = solved("mann04");
    for step in 0..19 {
        session.edit(Edit::Rfp(CONS, Some(2.0 + 0.04 * f64::from(step)))).unwrap();
        session.study.solve(&Silent).unwrap();
        session.pack_old_plans();
    }
    let mut whole = session.study.clone();
    session.shelf.most_packed_bytes = 0;
    session.keep_in_memory(vec![2]);
    let absent = |session: &Session| {
        Vec::from_iter(session.history().iter().filter(|past| past.plan().is_none()).map(|past| past.id))
    };
    assert_eq!((settle_shelf(&mut session), absent(&session)), (vec![], vec![1, 3, 4]));
    session.study.save(&path, true).unwrap();
    assert_same(&whole, &study::open(&path).unwrap());

    for study in [&mut whole, &mut session.study] {
        study.edit(Edit::Term { criterion: ENDC, column: 1, value: 2.0 }).unwrap();
        study.find_analyst(&Silent).unwrap();
    }
    session.keep_in_memory(vec![3]);
    assert_eq!((settle_shelf(&mut session), absent(&session)), (vec![], vec![1, 2, 4]));
    assert_eq!(session.history_csv(), whole.history_csv());

    let file = Arc::new(std::sync::Mutex::new(tempfile::tempfile().unwrap()));
    let shelved = Shelved::new(whole.history()[0].plan().unwrap(), file.clone()).unwrap();
    file.lock().unwrap().set_len(0).unwrap();
    session.study.amend(|work| Arc::make_mut(&mut work.history[0]).shelved = Some(shelved));
    session.keep_in_memory(vec![1]);
    let failures =
        [settle_shelf(&mut session), vec![session.study.save(&path, true).unwrap_err().to_string()]].concat();
    assert!(
        failures.len() == 2 && failures.iter().all(|text| text.contains("solution 1 cannot be read back")),
        "{failures:?}"
    );
}

#[test]
fn an_autosave_holds_the_files_of_scenarios() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["town.lp", "town_cold.lp"] {
        std::fs::copy(format!("tests/data/scenarios/{name}"), folder.path().join(name)).unwrap();
    }
    std::fs::write(folder.path().join("town.crit"), "scenario cold: model town_cold.lp\nshared build(*)\n").unwrap();
    let mut session = Session::open(&Opening::of(folder.path().join("town.lp"))).unwrap();
    let joint = session.study.solve(&Silent).unwrap().answer.objective.unwrap();
    session.edit(Edit::Enter(Some("cold".into()))).unwrap();
    drop(session.save_job(PathBuf::new(), "winter", false));
    IoWorker::default().run(io_task(session.autosave_job().unwrap())).unwrap();
    drop(folder);

    let [left] = &offered("winter")[..] else { panic!("not offered") };
    let mut recovered = Session::open(&Opening::Recovery(left.clone())).unwrap();
    recovered.edit(Edit::Enter(None)).unwrap();
    assert_near(recovered.study.solve(&Silent).unwrap().answer.objective, joint);
    std::fs::remove_dir_all(left).unwrap();
}
