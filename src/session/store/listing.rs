//! What the open dialog and the start screen list.

use std::fs;
use std::path::{Path, PathBuf};

use jiff::Timestamp;

use super::state_folder;
use crate::study::Error;
use crate::study::store::{Summary, is_snapshot, summary, write_whole};

const RECENT_FILES: usize = 12;
const MODEL_ENDINGS: [&str; 8] = [".lp", ".lp.gz", ".mps", ".mps.gz", ".mop", ".mop.gz", ".vlp", ".vlp.gz"];

#[derive(Debug, Clone, PartialEq)]
pub struct Listing {
    pub path: PathBuf,
    pub content: Content,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Content {
    Folder,
    /// A model file, or a folder with `_mps`.
    Problem,
    Snapshot(Summary),
    /// A snapshot that cannot be opened, and why.
    Unreadable(String),
}

impl Content {
    pub(super) fn of(summary: Result<Summary, Error>) -> Self {
        summary.map_or_else(|error| Self::Unreadable(error.to_string()), Self::Snapshot)
    }
}

impl Listing {
    /// `None` for a file that HYBRID does not open.
    fn of(path: PathBuf) -> Option<Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let content = if path.is_dir() {
            if path.join("_mps").is_file() { Content::Problem } else { Content::Folder }
        } else if !path.is_file() {
            return None;
        } else if name == "_mps" || MODEL_ENDINGS.iter().any(|ending| name.ends_with(ending)) {
            Content::Problem
        } else {
            is_snapshot(&path).then(|| Content::of(summary(&path)))?
        };
        Some(Self { path, content })
    }

    pub(super) fn saved(&self) -> Option<Timestamp> {
        if let Content::Snapshot(summary) = &self.content { Some(summary.saved) } else { None }
    }
}

/// Snapshots, newest first; then problems, then folders, each by name. Hidden files are left out.
pub fn list(folder: &Path) -> Result<Vec<Listing>, Error> {
    let entries = fs::read_dir(folder).map_err(Error::file("list", folder))?.flatten();
    let visible = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut listed: Vec<_> = visible.filter_map(|entry| Listing::of(entry.path())).collect();
    listed.sort_by_cached_key(|entry| {
        (
            std::cmp::Reverse(entry.saved()),
            entry.content == Content::Folder,
            entry.path.to_string_lossy().to_lowercase(),
        )
    });
    Ok(listed)
}

fn recent_file() -> Option<PathBuf> {
    Some(state_folder()?.join("recent"))
}

fn recent_paths() -> Vec<String> {
    let text = recent_file().and_then(|file| fs::read_to_string(file).ok());
    text.iter().flat_map(|text| text.lines()).take(RECENT_FILES).map(String::from).collect()
}

/// The files last opened or saved that are still there, newest first.
pub fn recent() -> Vec<Listing> {
    recent_paths().into_iter().filter_map(|path| Listing::of(path.into())).collect()
}

/// The list is a convenience, so a failure to keep it goes only to the log.
pub fn remember(path: &Path) {
    let path = fs::canonicalize(path).ok().and_then(|path| path.into_os_string().into_string().ok());
    let (Some(path), Some(file)) = (path.filter(|path| !path.contains('\n')), recent_file()) else { return };
    let mut paths = recent_paths();
    paths.retain(|other| *other != path);
    paths.insert(0, path);
    drop(file.parent().map(fs::create_dir_all));
    crate::study::store::remove_drafts_beside(&file);
    if let Err(error) = write_whole(&file, true, |out| paths.iter().try_for_each(|path| writeln!(out, "{path}"))) {
        tracing::warn!("{error}");
    }
}
