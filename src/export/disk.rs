//! Writes a file so that a crash or a full disk leaves the old one.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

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
        // A rename would put a file in the place of a device or a pipe.
        Some(old) if !old.is_file() => return buffered(&File::options().write(true).open(path)?, fill),
        Some(old) if old.permissions().readonly() => return Err(io::Error::other("the file is read-only")),
        _ => {}
    }
    // A symbolic link keeps pointing at the file.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().filter(|folder| folder.is_dir());
    let folder = folder.ok_or_else(|| io::Error::other("its folder does not exist"))?;
    let draft = tempfile::Builder::new().prefix(".hybrid-").make_in(folder, |path| File::create_new(path))?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    buffered(draft.as_file(), fill)?;
    draft.as_file().sync_all()?;
    let placed = if overwrite { draft.persist(&path) } else { draft.persist_noclobber(&path) };
    placed.map(drop).map_err(|failure| failure.error)
}

fn buffered(file: &File, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, file);
    fill(&mut out)?;
    out.flush()
}
