//! Where a sweep's lines go, and how it picks up after an interruption.

use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, Seek, Write};
use std::ops::Range;
use std::path::Path;

use super::record::{RowStatus, Writer};
use crate::cli::Failure;
use crate::export::{is_stream, open_for_locking, open_stream};
use crate::study::Error;

pub struct Output(Box<dyn Write + Send>);

impl Output {
    /// Also returns the outcomes of the first `rows` if the file has them already.
    pub fn open(
        path: Option<&Path>,
        overwrite: bool,
        writer: &Writer,
        rows: Range<usize>,
    ) -> Result<(Self, Vec<RowStatus>), Failure> {
        let (mut output, kept) = match path {
            None => (Self(Box::new(io::stdout())), Kept::default()),
            Some(path) => Self::reopen(path, overwrite, writer, rows)?,
        };
        if kept.bytes == 0 {
            // A closed pipe or a full disk shows again at the first row, and is reported there.
            output.write(&writer.header()).or_else(|error| match error.kind() {
                io::ErrorKind::BrokenPipe => Ok(()),
                _ => Err(format!("cannot write the results: {error}")),
            })?;
        }
        Ok((output, kept.outcomes))
    }

    /// Each line leaves the process at once, so that a kill loses at most the rows in hand.
    pub fn write(&mut self, line: &str) -> io::Result<()> {
        self.0.write_all(line.as_bytes())?;
        self.0.flush()
    }

    fn reopen(path: &Path, overwrite: bool, writer: &Writer, rows: Range<usize>) -> Result<(Self, Kept), Failure> {
        let failure = || Error::file::<io::Error>("write", path);
        if is_stream(path) {
            return Ok((Self(Box::new(open_stream(path).map_err(failure())?)), Kept::default()));
        }
        let mut file = open_for_locking(path).map_err(failure())?;
        if !file.metadata().map_err(failure())?.is_file() {
            return Ok((Self(Box::new(file)), Kept::default()));
        }
        // Some network file systems have no locks, and a sweep must still run on them.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(
                format!("another sweep is writing {}; give each shard a file of its own", path.display()).into()
            );
        }
        let kept = if overwrite { Ok(Kept::default()) } else { Kept::read(&file, writer, rows).map_err(failure())? };
        let kept = kept.map_err(|line| {
            let cause = "does not belong to this problem, these options and these points";
            format!("{}:{line}: this line {cause}; name another file, or add --overwrite", path.display())
        })?;
        file.set_len(kept.bytes).and_then(|()| file.seek(io::SeekFrom::End(0))).map_err(failure())?;
        Ok((Self(Box::new(file)), kept))
    }
}

/// The whole lines that an earlier run left.
#[derive(Default)]
struct Kept {
    bytes: u64,
    outcomes: Vec<RowStatus>,
}

impl Kept {
    /// The inner error is the number of the first line that this sweep would not have written.
    fn read(file: &File, writer: &Writer, rows: Range<usize>) -> io::Result<Result<Self, usize>> {
        let mut reader = BufReader::new(file);
        let mut kept = Self::default();
        let mut line = Vec::new();
        let header = writer.header();
        for number in 1.. {
            line.clear();
            if reader.read_until(b'\n', &mut line)? == 0 {
                break;
            }
            let row = rows.start + kept.outcomes.len();
            let in_header = number == 1 && !header.is_empty();
            let expected = if in_header { header.clone() } else { writer.start(row) };
            let agrees = line.iter().zip(expected.as_bytes()).all(|(a, b)| a == b) && (in_header || row < rows.end);
            if agrees && !line.ends_with(b"\n") {
                // The interruption tore this line.
                break;
            }
            let outcome = (agrees && !in_header).then(|| writer.recognise(row, &line)).flatten();
            if !agrees || (!in_header && outcome.is_none()) {
                return Ok(Err(number));
            }
            kept.outcomes.extend(outcome);
            kept.bytes += line.len() as u64;
        }
        Ok(Ok(kept))
    }
}
