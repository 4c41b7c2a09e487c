//! Writes a file so that a crash or a full disk leaves the old one.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::lock::is_same_file;

const DRAFT_PREFIX: &str = ".hybrid-";

/// A younger draft may be that of a run which has yet to lock it.
const DRAFT_GRACE: Duration = Duration::from_secs(60);

/// Writes the file in one step, and on to the disk. Without `overwrite` an existing one is `AlreadyExists`.
pub fn write_whole(
    path: &Path,
    overwrite: bool,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    match &old {
        Some(old) if old.is_dir() => return Err(io::Error::other("it is a folder")),
        Some(_) if !overwrite => return Err(ErrorKind::AlreadyExists.into()),
        Some(_) if is_stream(path) => return buffered(&open_stream(path)?, fill),
        // A rename would put a file in the place of a device or a pipe.
        Some(old) if !old.is_file() => return buffered(&File::options().write(true).open(path)?, fill),
        Some(old) if old.permissions().readonly() => return Err(io::Error::other("the file is read-only")),
        _ => {}
    }
    // A symbolic link keeps pointing at the file.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().filter(|folder| folder.is_dir());
    let folder = folder.ok_or_else(|| io::Error::other("its folder does not exist"))?;
    let draft = tempfile::Builder::new().prefix(DRAFT_PREFIX).make_in(folder, |path| File::create_new(path))?;
    // The lock tells a draft in the making from one that a killed run has left. Some file systems have none.
    drop(draft.as_file().try_lock());
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    buffered(draft.as_file(), fill)?;
    fault_point()?;
    draft.as_file().sync_all()?;
    fault_point()?;
    let placed = if overwrite { draft.persist(&path) } else { draft.persist_noclobber(&path) };
    placed.map_err(|failure| failure.error)?;
    fault_point()?;
    // Only now is the new name on the disk. Not every system can open or sync a folder.
    match File::open(folder).map(|folder| folder.sync_all()) {
        Ok(Err(error)) if !matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => Err(error),
        _ => Ok(()),
    }
}

/// Standard output or standard error, if the path leads to the file that it goes to.
fn standard_stream(path: &Path) -> Option<File> {
    #[cfg(unix)]
    let streams = {
        use std::os::fd::AsFd;
        [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()]
            .map(|own| own.map(File::from))
    };
    #[cfg(not(unix))]
    let streams: [io::Result<File>; 0] = [];
    let file = fs::metadata(path).ok()?;
    streams.into_iter().flatten().find(|own| own.metadata().is_ok_and(|own| is_same_file(&own, &file) == Some(true)))
}

/// Whether the path names something that is open already, as `/dev/stdout` does. That may be a log, with more in it.
pub fn is_stream(path: &Path) -> bool {
    path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd") || standard_stream(path).is_some()
}

/// Writes behind what the stream holds.
pub fn open_stream(path: &Path) -> io::Result<File> {
    standard_stream(path).map_or_else(|| File::options().append(true).open(path), Ok)
}

/// Whether the path leads to one of these files, by whatever name or symbolic link. Devices and pipes cannot be lost.
pub fn is_one_of(path: &Path, files: &[PathBuf]) -> bool {
    let path = path.canonicalize().ok().filter(|path| path.is_file());
    path.is_some() && files.iter().any(|file| file.canonicalize().ok() == path)
}

/// Removes the drafts that killed runs have left in a folder.
pub fn remove_leftovers(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let random = name.to_str().and_then(|name| name.strip_prefix(DRAFT_PREFIX));
        let is_draft =
            random.is_some_and(|random| random.len() == 6 && random.bytes().all(|b| b.is_ascii_alphanumeric()));
        let age = || entry.metadata().ok().filter(|file| file.is_file())?.modified().ok()?.elapsed().ok();
        let is_free = || File::options().write(true).open(entry.path()).is_ok_and(|file| file.try_lock().is_ok());
        if is_draft && age() > Some(DRAFT_GRACE) && is_free() {
            drop(fs::remove_file(entry.path()));
        }
    }
}

/// Where the tests make a step fail.
fn fault_point() -> io::Result<()> {
    #[cfg(test)]
    if tests::STEPS_LEFT.replace(tests::STEPS_LEFT.get().wrapping_sub(1)) == 0 {
        return Err(ErrorKind::StorageFull.into());
    }
    Ok(())
}

struct Writer<'a>(&'a File);

impl Write for Writer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        fault_point().and_then(|()| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn buffered(file: &File, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, Writer(file));
    fill(&mut out)?;
    out.flush()
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    thread_local!(pub static STEPS_LEFT: Cell<usize> = const { Cell::new(usize::MAX) });

    #[test]
    fn whichever_step_fails_the_old_or_the_new_file_is_whole() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("work");
        let new = vec![b'n'; 200_000];
        let failures = (0..).take_while(|&step| {
            fs::write(&path, "old").unwrap();
            STEPS_LEFT.set(step);
            let result = write_whole(&path, true, |out| new.chunks(1000).try_for_each(|chunk| out.write_all(chunk)));
            let found = fs::read(&path).unwrap();
            assert!(found == new || (found == b"old" && result.is_err()), "step {step}");
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
            result.is_err()
        });
        assert_eq!(failures.count(), 7, "four writes, a sync, the rename and the folder's sync");
    }

    #[test]
    fn only_old_drafts_that_nobody_holds_are_removed() {
        let folder = tempfile::tempdir().unwrap();
        let names = [".hybrid-killed", ".hybrid-locked", ".hybrid-recent", ".hybrid-notes.txt"];
        let files = names.map(|name| File::create(folder.path().join(name)).unwrap());
        [0, 1, 3].iter().for_each(|&k| files[k].set_modified(std::time::UNIX_EPOCH).unwrap());
        files[1].lock().unwrap();
        remove_leftovers(folder.path());
        assert_eq!(names.map(|name| folder.path().join(name).exists()), [false, true, true, true]);
    }
}
