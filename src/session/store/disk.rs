//! The state folder, and writing with a session's errors.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::session::Error;

/// Where logs, autosaves and the list of recent files go; `None` without a home folder.
pub fn state_folder() -> Option<PathBuf> {
    if cfg!(test) {
        return Some(std::env::temp_dir().join(format!("hybrid-test-{}", std::process::id())));
    }
    let folders = directories::ProjectDirs::from("", "", "hybrid")?;
    Some(folders.state_dir().unwrap_or(folders.data_local_dir()).into())
}

/// [`crate::export::write_whole`] with the errors of a session.
pub fn write_whole(
    path: &Path,
    overwrite: bool,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    crate::export::write_whole(path, overwrite, fill).map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => Error::Exists(path.into()),
        _ => Error::file("write", path)(error),
    })
}
