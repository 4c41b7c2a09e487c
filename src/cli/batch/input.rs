//! The lines of standard input, read no further than the dialogue goes.

use std::collections::VecDeque;
use std::io::{BufRead, Read};

use super::super::Failure;
use crate::formats::text::Text;

pub const NAME: &str = "standard input";

/// Bytes; far beyond any command.
const LONGEST: u64 = 1 << 24;

pub struct Input<Source> {
    source: Source,
    waiting: VecDeque<String>,
    /// Of the line last returned, from 1.
    pub number: usize,
}

impl<Source: BufRead> Input<Source> {
    pub fn new(source: Source) -> Self {
        Self { source, waiting: VecDeque::new(), number: 0 }
    }

    pub fn line(&mut self) -> Result<Option<String>, Failure> {
        if self.waiting.is_empty() {
            let mut bytes = Vec::new();
            let mut source = (&mut self.source).take(LONGEST);
            if source.read_until(b'\n', &mut bytes)? == 0 {
                return Ok(None);
            }
            // UTF-16 cannot be cut at a byte, and comes from files, never from a keyboard.
            if bytes.contains(&0) || bytes.starts_with(&[0xff, 0xfe]) {
                source.read_to_end(&mut bytes)?;
            }
            if source.limit() == 0 {
                return Err(format!("{NAME} has a line of more than {LONGEST} bytes").into());
            }
            let text = Text::decode(NAME, bytes).map_err(|error| error.to_string())?;
            self.waiting.extend(text.body.lines().map(String::from));
        }
        self.number += 1;
        Ok(Some(self.waiting.pop_front().unwrap_or_default()))
    }
}
