//! The snapshot file: RON between a title line and a checksum.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use flate2::{Crc, CrcWriter};
use ron::ser::PrettyConfig;
use serde::de::{DeserializeOwned, Error as _, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::Summary;
use super::document::VERSION;
use crate::study::Error;

const TITLE: &str = "// HYBRID snapshot";
const CHECKSUM: &str = "// crc32 ";

/// Bytes read in search of the summary: enough for nearly all, and then for the longest comment worth listing.
const HEADS: [u64; 2] = [1 << 13, 1 << 22];

/// Whether the path is named like a snapshot, or is a file that starts like one.
pub fn is_snapshot(path: &Path) -> bool {
    let named = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron"));
    !path.is_dir() && (named || holds_snapshot(path))
}

fn holds_snapshot(path: &Path) -> bool {
    start(path, TITLE.len() as u64).is_ok_and(|start| start == TITLE.as_bytes()) || summary(path).is_ok()
}

/// For any output that is no snapshot.
pub fn check_no_snapshot(path: &Path) -> Result<(), Error> {
    match holds_snapshot(path) {
        true => Err(Error::file("write", path)("it is a snapshot, whose work would be lost; choose another name")),
        false => Ok(()),
    }
}

/// [`crate::export::write_whole`] with the errors of a study.
pub fn write_whole(
    path: &Path,
    overwrite: bool,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    crate::export::write_whole(path, overwrite, fill).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => Error::Exists(path.into()),
        _ => Error::file("write", path)(error),
    })
}

/// Clears away what killed runs have left in a file's folder. It may be what fills the disk, so this comes first.
pub fn remove_drafts_beside(path: &Path) {
    let real = path.canonicalize().or_else(|_| std::path::absolute(path));
    real.iter().filter_map(|path| path.parent()).for_each(crate::export::remove_leftovers);
}

/// Writes a file that is no snapshot, and never in the place of one.
pub fn write_output(
    path: &Path,
    overwrite: bool,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    check_no_snapshot(path)?;
    remove_drafts_beside(path);
    write_whole(path, overwrite, fill)
}

/// For a script, which cannot be asked: refuses to replace anything but a snapshot that this version could write.
pub fn check_replaceable(path: &Path) -> Result<(), Error> {
    if !fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() > 0) {
        return Ok(());
    }
    match summary(path) {
        Err(newer @ Error::Newer { .. }) => Err(newer),
        _ if is_snapshot(path) => Ok(()),
        _ => Err(Error::file("save to", path)("the file exists and is no snapshot; choose a name that ends in .ron")),
    }
}

pub fn damaged<Cause: ToString>(path: &Path) -> impl FnOnce(Cause) -> Error {
    |cause| Error::Damaged { path: path.into(), cause: cause.to_string().chars().take(300).collect() }
}

pub fn write_ron(path: &Path, overwrite: bool, value: &impl Serialize) -> Result<(), Error> {
    write_whole(path, overwrite, |out| {
        // The checksum is quick only on long pieces.
        let mut body = io::BufWriter::new(CrcWriter::new(out));
        writeln!(body, "{TITLE}")?;
        let layout = PrettyConfig::new().new_line("\n").depth_limit(2).separator("");
        ron::Options::default().to_io_writer_pretty(&mut body, value, layout).map_err(io::Error::other)?;
        writeln!(body)?;
        let body = body.into_inner()?;
        let sum = body.crc().sum();
        writeln!(body.into_inner(), "{CHECKSUM}{sum:08x}")
    })
}

pub fn read_ron<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    let bytes = fs::read(path).map_err(Error::file("read", path))?;
    let text = str::from_utf8(&bytes).map_err(|_| damaged(path)("it is not UTF-8 text"))?;
    let text = text.trim_start_matches('\u{feff}');
    let value = ron::from_str(text).map_err(|error| damaged(path)(located(&error)))?;
    if checksum_fails(text) {
        return Err(damaged(path)("it has changed since it was saved; if that was meant, delete its last line"));
    }
    Ok(value)
}

fn located(error: &ron::error::SpannedError) -> String {
    format!("line {}: {}", error.span.start.line, error.code)
}

/// One wrong digit would otherwise pass as a stored optimum. Line ends may change, as they do under git.
fn checksum_fails(text: &str) -> bool {
    let (body, last) = text.split_at(text.trim_end().rfind('\n').map_or(0, |end| end + 1));
    last.trim_end().strip_prefix(CHECKSUM).is_some_and(|stated| {
        let mut crc = Crc::new();
        body.split('\r').for_each(|piece| crc.update(piece.as_bytes()));
        u32::from_str_radix(stated, 16) != Ok(crc.sum())
    })
}

/// The first bytes of a regular file. Anything else, such as a pipe, might never answer.
fn start(path: &Path, length: u64) -> io::Result<Vec<u8>> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Reads only the head of the file, whatever its size.
pub fn summary(path: &Path) -> Result<Summary, Error> {
    let mut cause = String::new();
    for length in HEADS {
        let bytes = start(path, length).map_err(Error::file("read", path))?;
        let mut head = Head::default();
        let text = String::from_utf8_lossy(&bytes);
        let parsed = ron::Options::default().from_str_seed(text.trim_start_matches('\u{feff}'), &mut head);
        cause = match head {
            Head { version: Some(version), .. } if version > VERSION => {
                return Err(Error::Newer { path: path.into(), version });
            }
            Head { version: Some(1..), summary: Some(summary) } => return Ok(summary),
            _ if bytes.is_empty() => "the file is empty".into(),
            _ => parsed.err().map_or("it states no version".into(), |error| located(&error)),
        };
    }
    Err(damaged(path)(cause))
}

/// Takes the first two fields of a document, which are then at hand even though the rest fails to parse.
#[derive(Default)]
struct Head {
    version: Option<u32>,
    summary: Option<Summary>,
}

impl<'de> serde::de::DeserializeSeed<'de> for &mut Head {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_struct("Document", &["version", "summary"], self)
    }
}

impl<'de> Visitor<'de> for &mut Head {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a snapshot")
    }

    fn visit_map<Fields: MapAccess<'de>>(self, mut fields: Fields) -> Result<(), Fields::Error> {
        #[derive(Deserialize)]
        #[serde(field_identifier, rename_all = "lowercase")]
        enum Field {
            Version,
            Summary,
        }
        for _ in 0..2 {
            match fields.next_key()? {
                Some(Field::Version) => self.version = Some(fields.next_value()?),
                Some(Field::Summary) => self.summary = Some(fields.next_value()?),
                None => break,
            }
        }
        Err(Fields::Error::custom("it does not start with a version and a summary"))
    }
}
