//! A plan that has been moved from memory to a file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError};

use crate::analysis::Plan;

#[derive(Debug, Clone)]
pub struct Shelved {
    file: Arc<Mutex<File>>,
    offset: u64,
    length: usize,
}

impl Shelved {
    /// Writes the plan at the file's end.
    pub fn new(plan: &Plan, file: Arc<Mutex<File>>) -> io::Result<Self> {
        let text = ron::to_string(plan).map_err(io::Error::other)?;
        let mut end = file.lock().unwrap_or_else(PoisonError::into_inner);
        let offset = end.seek(SeekFrom::End(0))?;
        end.write_all(text.as_bytes())?;
        Ok(Self { file: file.clone(), offset, length: text.len() })
    }

    pub fn fetch(&self) -> io::Result<Plan> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut bytes = vec![0; self.length];
        file.seek(SeekFrom::Start(self.offset))?;
        file.read_exact(&mut bytes)?;
        let plan: Plan = ron::de::from_bytes(&bytes).map_err(io::Error::other)?;
        Ok(plan.packed().unwrap_or(plan))
    }
}
