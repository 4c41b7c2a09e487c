//! The report's content, from the work of a session.

use super::{Error, SolutionId, Work};

impl Work {
    /// The HTML page on the solution on show, beside the `compared` ones.
    pub fn report(&self, _compared: &[SolutionId]) -> Result<String, Error> {
        todo!()
    }
}
