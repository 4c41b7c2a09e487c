//! The state folder: autosaves and the list of recent files.

pub mod autosave;
pub mod listing;

use std::path::PathBuf;

/// Where logs, autosaves and the list of recent files go; `None` without a home folder.
pub fn state_folder() -> Option<PathBuf> {
    if cfg!(test) {
        return Some(std::env::temp_dir().join(format!("hybrid-test-{}", std::process::id())));
    }
    let folders = directories::ProjectDirs::from("", "", "hybrid")?;
    Some(folders.state_dir().unwrap_or(folders.data_local_dir()).into())
}
