//! The files that this process has read, so that no output takes the place of one.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

static READ: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// Devices and pipes cannot be lost.
fn regular(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok().filter(|path| path.is_file())
}

pub fn note_input(path: &Path) {
    if let (Some(path), Ok(mut read)) = (regular(path), READ.lock()) {
        read.insert(path);
    }
}

/// By whatever name or symbolic link.
pub fn is_input(path: &Path) -> bool {
    regular(path).is_some_and(|path| READ.lock().is_ok_and(|read| read.contains(&path)))
}
