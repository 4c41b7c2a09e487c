//! Keeps an output from taking the place of an input, or of another run's work.

use std::fs::{File, TryLockError};
use std::io::{self, IsTerminal};
use std::path::Path;

use super::{Failure, console};
use crate::formats::inputs::is_input;
use crate::session::{Session, check_replaceable, stamp};

/// To be called once all inputs have been read, and before the work.
pub fn refuse_input(path: &Path) -> Result<(), Failure> {
    match is_input(path) {
        true => {
            Err(format!("{} is one of this run's inputs; choose another name for the output", path.display()).into())
        }
        false => Ok(()),
    }
}

/// Makes runs that add to one snapshot take turns, so that each sees the other's solution. The turn ends when the
/// file is dropped.
pub fn take_turn(input: &Path, save: Option<&Path>) -> Option<File> {
    let path = input.canonicalize().ok().filter(|path| path.is_file())?;
    (save?.canonicalize().ok()? == path).then_some(())?;
    loop {
        let before = stamp(&path);
        let file = File::open(&path).ok()?;
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            console::tell(&format!("note: waiting for another run that saves to {}", input.display()));
            file.lock().ok()?;
        }
        // A save puts a new file in the place of the locked one.
        if stamp(&path) == before {
            return Some(file);
        }
    }
}

/// A person at a terminal is asked before another snapshot is replaced; a script is not.
pub fn agree_to_replace(path: &Path, session: &Session) -> Result<(), Failure> {
    check_replaceable(path)?;
    let own = session.snapshot_path().is_some_and(|own| own.canonicalize().ok() == path.canonicalize().ok());
    if !own {
        refuse_input(path)?;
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
