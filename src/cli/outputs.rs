//! Keeps an output from taking the place of an input, or of another run's work.

use std::io::{self, IsTerminal};
use std::path::Path;

use super::{Failure, console};
use crate::export::{Lock, is_one_of};
use crate::study::{Study, check_no_snapshot, check_replaceable};

fn refuse_input(path: &Path, study: &Study) -> Result<(), Failure> {
    match is_one_of(path, &study.files.inputs) {
        true => {
            Err(format!("{} is one of this run's inputs; choose another name for the output", path.display()).into())
        }
        false => Ok(()),
    }
}

/// For an output that is no snapshot. To be called once all inputs have been read, and before the work.
pub fn check(path: &Path, study: &Study) -> Result<(), Failure> {
    refuse_input(path, study)?;
    Ok(check_no_snapshot(path)?)
}

/// Checks the snapshot that a run saves, and its other output.
pub fn check_both(save: Option<&Path>, output: Option<&Path>, study: &Study) -> Result<(), Failure> {
    output.into_iter().try_for_each(|path| check(path, study))?;
    if let Some((save, _)) = save.zip(output).filter(|(save, output)| is_same(save, output)) {
        return Err(format!(
            "{} cannot be both the snapshot and another output; give each its own name",
            save.display()
        )
        .into());
    }
    save.into_iter().try_for_each(|path| agree_to_replace(path, study))
}

/// Whether two names lead to one file, which need not exist yet.
fn is_same(a: &Path, b: &Path) -> bool {
    let whole = |path: &Path| {
        let by_folder = || Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
        path.canonicalize().ok().or_else(by_folder)
    };
    whole(a).is_some_and(|a| Some(a) == whole(b))
}

/// Makes runs that add to one snapshot take turns, so that each sees the other's solution.
pub fn take_turn(input: &Path, save: Option<&Path>) -> Option<Lock> {
    (input.is_file() && is_same(input, save?)).then_some(())?;
    let name = input.display();
    let waiting = || console::tell(&format!("note: waiting for another run that saves to {name}"));
    let warn = |error: &io::Error| {
        console::tell(&format!("warning: {name} cannot be locked ({error}), so let only one run at a time save to it"));
    };
    Lock::beside(input, "lock", waiting).inspect_err(warn).ok()
}

/// A person at a terminal is asked before another snapshot is replaced; a script is not.
fn agree_to_replace(path: &Path, study: &Study) -> Result<(), Failure> {
    check_replaceable(path)?;
    let own = study.files.snapshot.as_ref().is_some_and(|own| own.canonicalize().ok() == path.canonicalize().ok());
    if !own {
        refuse_input(path, study)?;
    }
    if own || !path.is_file() || !(io::stdin().is_terminal() && io::stderr().is_terminal()) {
        return Ok(());
    }
    console::tell(&format!("{} exists. Replace it? [y/N]", path.display()));
    let mut reply = String::new();
    io::stdin().read_line(&mut reply)?;
    match reply.trim().to_lowercase().as_str() {
        "y" | "yes" => Ok(()),
        _ => Err(format!("{} is kept; nothing was solved", path.display()).into()),
    }
}
