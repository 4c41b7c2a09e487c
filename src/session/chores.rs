//! Work on files.

use super::{Chore, Error, Event};

impl Chore {
    pub(super) fn supersedes(&self, _earlier: &Self) -> bool {
        false
    }
}

#[derive(Default)]
pub struct Clerk {}

impl Clerk {
    pub fn run(&mut self, _chore: Chore) -> Result<Option<Event>, Error> {
        Err(Error::Refused("not built yet".into()))
    }
}

pub fn export(
    _: &super::Work,
    _: &std::path::Path,
    _: crate::formats::write::Selection,
    _: &str,
) -> Result<Vec<String>, Error> {
    todo!()
}
