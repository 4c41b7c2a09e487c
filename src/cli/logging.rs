//! The log in the user's state folder. Nothing here may fail a run, or print.

use std::fs;
use std::io::{self, Write};
use std::sync::Mutex;

use tracing::Level;
use tracing_appender::rolling::{RollingFileAppender, Rotation};
use tracing_subscriber::fmt::format::FmtSpan;

/// There is a file for each day, and this many are kept.
const DAYS: usize = 7;

/// A day's file stops growing at about this many bytes, which only a long sweep reaches.
const LARGEST: u64 = 4 << 20;

struct Bounded {
    file: RollingFileAppender,
    room: u64,
    day: i64,
}

/// In UTC, as the files' names are.
fn today() -> i64 {
    jiff::Timestamp::now().as_second().div_euclid(24 * 60 * 60)
}

impl Write for Bounded {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        if std::mem::replace(&mut self.day, today()) != self.day {
            self.room = LARGEST;
        }
        self.room = self.room.saturating_sub(line.len() as u64);
        if self.room == 0 { Ok(line.len()) } else { self.file.write(line) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn open() -> Option<Bounded> {
    let folder = crate::session::state_folder()?.join("logs");
    // The appender prints a complaint where it cannot tidy the folder, so see first that it can.
    fs::create_dir_all(&folder).and_then(|()| tempfile::tempfile_in(&folder)).ok()?;
    let daily = RollingFileAppender::builder().rotation(Rotation::DAILY).max_log_files(DAYS);
    let file = daily.filename_prefix("hybrid").filename_suffix("log").build(&folder).ok()?;
    let path = folder.join(jiff::Timestamp::now().strftime("hybrid.%Y-%m-%d.log").to_string());
    Some(Bounded { file, day: today(), room: LARGEST.saturating_sub(fs::metadata(path).map_or(0, |file| file.len())) })
}

pub fn start(arguments: &[std::ffi::OsString]) {
    if let Some(log) = open() {
        let level = std::env::var("HYBRID_LOG").ok().and_then(|word| word.parse().ok()).unwrap_or(Level::INFO);
        // The end of each span gives its time.
        let spans = if level >= Level::DEBUG { FmtSpan::CLOSE } else { FmtSpan::NONE };
        let format = tracing_subscriber::fmt().with_max_level(level).with_span_events(spans);
        let subscriber = format.with_writer(Mutex::new(log)).log_internal_errors(false).finish();
        // A program that calls `run` may have a subscriber of its own.
        drop(tracing::subscriber::set_global_default(subscriber));
    }
    tracing::info!(version = env!("CARGO_PKG_VERSION"), process = std::process::id(), ?arguments, "started");
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_day_brings_new_room() {
        let folder = tempfile::tempdir().unwrap();
        let mut log = Bounded { file: tracing_appender::rolling::never(folder.path(), "log"), room: 0, day: today() };
        log.write_all(b"dropped").unwrap();
        log.day -= 1;
        log.write_all(b"kept").unwrap();
        assert_eq!(fs::read_to_string(folder.path().join("log")).unwrap(), "kept");
    }
}
