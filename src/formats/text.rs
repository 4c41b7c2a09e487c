//! The one decoder behind every text input.
//!
//! Whatever packing, encoding and line ends a file has, its [`Text`] is UTF-8 whose lines end in `\n` or `\r\n`, and
//! whose only blanks are ASCII.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;

use super::limits::{FILE_BYTES, LINE_BYTES, PACKING_GRACE, PACKING_RATIO};
use crate::model::Diagnostic;

const GZIP_MARK: &[u8] = &[0x1f, 0x8b];
const DOS_END_MARK: u8 = 0x1a;

/// Files that people mistake for text, by their first bytes.
const FOREIGN: [(&[u8], &str); 5] = [
    (b"PK\x03\x04", "a zip archive or a spreadsheet's own format"),
    (b"\xd0\xcf\x11\xe0", "a spreadsheet's own format"),
    (b"BZh91AY", "packed with bzip2"),
    (b"\xfd7zXZ", "packed with xz"),
    (b"\x28\xb5\x2f\xfd", "packed with zstd"),
];

#[derive(Debug, Clone)]
pub struct Text {
    /// The name that messages give.
    pub file: String,
    pub body: String,
    /// Whether the encoding is a guess, for want of a mark or of valid UTF-8.
    pub guessed_windows_1252: bool,
}

impl Text {
    pub fn new(file: &str, body: &str) -> Self {
        Self { file: file.into(), body: tidy(body.into()), guessed_windows_1252: false }
    }

    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        let file = path.display().to_string();
        Self::decode(&file, read_bytes(path).map_err(|error| error.in_file(&file))?)
    }

    /// Refuses a file of more than `most` bytes before it is read.
    pub fn read_small(path: &Path, most: usize) -> Result<Self, Diagnostic> {
        if path.metadata().is_ok_and(|file| file.len() > most as u64) {
            let cause = format!("the table is larger than the limit of {} MiB", most >> 20);
            return Err(Diagnostic::error(cause).in_file(&path.display().to_string()));
        }
        Self::read(path)
    }

    pub fn decode(file: &str, bytes: Vec<u8>) -> Result<Self, Diagnostic> {
        let (body, guessed_windows_1252) = decode(bytes).map_err(|error| error.in_file(file))?;
        let body = tidy(body);
        if body.len() > FILE_BYTES {
            return Err(too_large().in_file(file));
        }
        if let Some(place) = memchr::memchr(0, body.as_bytes()) {
            let error = Diagnostic::error("this is not a text file, or a damaged one: it holds a zero byte");
            return Err(error.in_file(file).on_line(count_lines(&body.as_bytes()[..place]) + 1));
        }
        Ok(Self { file: file.into(), body, guessed_windows_1252 })
    }

    /// The lines that are not blank, without blanks at their ends.
    pub fn lines(&self) -> impl Iterator<Item = &str> {
        let mut start = 0;
        let ends = memchr::memchr_iter(b'\n', self.body.as_bytes()).chain([self.body.len()]);
        ends.map(move |end| self.body[std::mem::replace(&mut start, end + 1)..end].trim_ascii_end())
            .filter(|line| !line.is_empty())
    }

    /// Where a slice of the body starts.
    pub fn offset(&self, slice: &str) -> usize {
        (slice.as_ptr() as usize).wrapping_sub(self.body.as_ptr() as usize).min(self.body.len())
    }
}

pub fn count_lines(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', bytes).count()
}

fn too_large() -> Diagnostic {
    Diagnostic::error(format!("the file is larger than the limit of {} GiB, unpacked", FILE_BYTES >> 30))
}

fn unreadable(error: io::Error) -> Diagnostic {
    Diagnostic::error(match error.kind() {
        io::ErrorKind::NotFound => "no such file".into(),
        io::ErrorKind::IsADirectory => "this is a folder, where a file is needed".into(),
        io::ErrorKind::UnexpectedEof => "the packed file is cut short".into(),
        io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => format!("the packed file is damaged: {error}"),
        _ => format!("cannot be read: {error}"),
    })
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    if path == Path::new("-") {
        return read_within_limits(io::stdin().lock(), 0, FILE_BYTES);
    }
    let file = File::open(path).map_err(unreadable)?;
    let size = usize::try_from(file.metadata().map_err(unreadable)?.len()).unwrap_or(usize::MAX);
    if size > FILE_BYTES {
        return Err(too_large());
    }
    let mut reader = BufReader::with_capacity(1 << 16, file);
    if reader.fill_buf().map_err(unreadable)?.starts_with(GZIP_MARK) {
        // A pipe has no size to compare with.
        let most = if size == 0 { FILE_BYTES } else { size.saturating_mul(PACKING_RATIO).max(PACKING_GRACE) };
        read_within_limits(MultiGzDecoder::new(reader), 0, most.min(FILE_BYTES))
    } else {
        read_within_limits(reader, size, FILE_BYTES)
    }
}

/// Reads piece by piece, so that an endless file or line is refused early.
fn read_within_limits(mut reader: impl Read, expected: usize, most: usize) -> Result<Vec<u8>, Diagnostic> {
    const PIECE: u64 = 1 << 20;
    let mut bytes = Vec::with_capacity(expected + 1);
    let mut line_start = 0;
    loop {
        let start = bytes.len();
        if reader.by_ref().take(PIECE).read_to_end(&mut bytes).map_err(unreadable)? == 0 {
            return Ok(bytes);
        }
        let piece = &bytes[start..];
        if start + memchr::memchr2(b'\n', b'\r', piece).unwrap_or(piece.len()) - line_start > LINE_BYTES {
            let cause = format!("this line is longer than the limit of {} MiB", LINE_BYTES >> 20);
            return Err(Diagnostic::error(cause).on_line(count_lines(&bytes[..line_start]) + 1));
        }
        line_start = memchr::memrchr2(b'\n', b'\r', piece).map_or(line_start, |end| start + end + 1);
        if bytes.len() > FILE_BYTES {
            return Err(too_large());
        } else if bytes.len() > most {
            let cause = format!("the file unpacks to more than the limit of {PACKING_RATIO} times its size");
            return Err(Diagnostic::error(cause).suggest("if it really is a model, unpack it first"));
        }
    }
}

/// UTF-16 without a mark shows in the zero halves of its ASCII characters.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let sample = &bytes[..bytes.len().min(256)];
    let mostly = |low: usize| {
        let ascii = sample.chunks_exact(2).filter(|pair| pair[low] != 0 && pair[1 - low] == 0);
        4 * ascii.count() > sample.len()
    };
    [UTF_16LE, UTF_16BE].into_iter().enumerate().find(|&(low, _)| mostly(low)).map(|(_, encoding)| (encoding, 0))
}

fn decode(mut bytes: Vec<u8>) -> Result<(String, bool), Diagnostic> {
    if let Some((_, kind)) = FOREIGN.iter().find(|(mark, _)| bytes.starts_with(mark)) {
        let error = Diagnostic::error(format!("this is not a text file: it is {kind}"));
        return Err(error.suggest("save it as plain text or CSV; gzip is the only packing that is read"));
    }
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Diagnostic::error("the file is in UTF-32, which is not read").suggest("save it as UTF-8"));
    }
    let marked = Encoding::for_bom(&bytes).or_else(|| unmarked_utf16(&bytes));
    let mark_length = marked.map_or(0, |(_, length)| length);
    if let Some((utf16, _)) = marked.filter(|&(encoding, _)| encoding != UTF_8) {
        // Tools that append an end mark or a line end do so in single bytes.
        let whole = &bytes[mark_length..bytes.len() & !1];
        let body = utf16.decode_without_bom_handling_and_without_replacement(whole);
        return body.map(|body| (body.into_owned(), false)).ok_or(Diagnostic::error("the file is damaged UTF-16"));
    }
    bytes.drain(..mark_length);
    bytes.truncate(memchr::memchr(DOS_END_MARK, &bytes).filter(|&end| ends_file(&bytes, end)).unwrap_or(bytes.len()));
    Ok(match String::from_utf8(bytes) {
        Ok(body) => (body, false),
        Err(error) => (decode_by_line(error.as_bytes()), true),
    })
}

/// DOS padded a file's last block with anything. An end mark earlier than that is left for the reader to refuse.
fn ends_file(bytes: &[u8], mark: usize) -> bool {
    const BLOCK: usize = 512;
    let at_line_start = mark == 0 || matches!(bytes[mark - 1], b'\n' | b'\r');
    let padding = |byte: &u8| matches!(*byte, DOS_END_MARK | 0) || byte.is_ascii_whitespace();
    bytes[mark..].iter().all(padding)
        || (at_line_start && bytes.len() - mark <= BLOCK && bytes.len().is_multiple_of(128))
}

/// A file that two editors have touched may be UTF-8 in some lines and Windows-1252 in others.
fn decode_by_line(bytes: &[u8]) -> String {
    let decode =
        |line| str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Into::into);
    bytes.split_inclusive(|&byte| byte == b'\n').map(decode).collect()
}

fn tidy(mut body: String) -> String {
    body.truncate(body.trim_end_matches(['\0', char::from(DOS_END_MARK), '\r', '\n', ' ']).len());
    let bytes = body.as_bytes();
    if body.is_ascii() && memchr::memchr_iter(b'\r', bytes).all(|place| bytes.get(place + 1) == Some(&b'\n')) {
        return body;
    }
    let plain = |character: char| match character {
        '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{200e}' | '\u{200f}' => None,
        '\r' | '\n' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        blank if blank.is_whitespace() && !blank.is_ascii() => Some(' '),
        other => Some(other),
    };
    body.split("\r\n").flat_map(|line| line.chars().chain(['\n'])).filter_map(plain).collect()
}
