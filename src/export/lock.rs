//! A lock file beside a file that several runs may write.
//!
//! The file itself cannot hold the lock: a save replaces it, NFS locks only what is open for writing, and on Windows a
//! lock would keep out this process's own readers.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

/// Held until it is dropped, or the process ends.
pub struct Lock {
    path: PathBuf,
    _file: File,
}

/// Opens a file so that every system can lock it.
pub fn open_for_locking(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(path)
}

/// Whether two descriptions are of one file. Windows does not say, and there lock files are never removed.
pub(super) fn is_same_file(a: &fs::Metadata, b: &fs::Metadata) -> Option<bool> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        Some((a.dev(), a.ino()) == (b.dev(), b.ino()))
    }
    #[cfg(not(unix))]
    {
        _ = (a, b);
        None
    }
}

impl Lock {
    /// Takes the lock `.NAME.PURPOSE` beside a file. `waiting` is called if another run holds it.
    pub fn beside(file: &Path, purpose: &str, waiting: impl FnOnce()) -> io::Result<Self> {
        let file = fs::canonicalize(file).or_else(|_| std::path::absolute(file))?;
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        let path = file.with_file_name(format!(".{}.{purpose}", name.chars().take(60).collect::<String>()));
        let mut waiting = Some(waiting);
        loop {
            let held = open_for_locking(&path)?;
            let locked = match held.try_lock() {
                Err(TryLockError::WouldBlock) => {
                    waiting.take().into_iter().for_each(|waiting| waiting());
                    held.lock()
                }
                other => other.map_err(io::Error::from),
            };
            locked.inspect_err(|_| drop(fs::remove_file(&path)))?;
            // The last holder removes the file, and a lock on a removed one keeps nobody out.
            let own = held.metadata()?;
            if fs::metadata(&path).is_ok_and(|present| is_same_file(&own, &present) != Some(false)) {
                return Ok(Self { path, _file: held });
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        if cfg!(unix) {
            drop(fs::remove_file(&self.path));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holders_take_turns_and_leave_no_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("count");
        fs::write(&path, "0").unwrap();
        let count = || {
            for _ in 0..50 {
                let _turn = Lock::beside(&path, "lock", || {}).unwrap();
                let count: u32 = fs::read_to_string(&path).unwrap().parse().unwrap();
                std::thread::yield_now();
                fs::write(&path, (count + 1).to_string()).unwrap();
            }
        };
        std::thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(count))));
        assert_eq!(fs::read_to_string(&path).unwrap(), "200");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), if cfg!(unix) { 1 } else { 2 });
    }
}
