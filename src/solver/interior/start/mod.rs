//! Starting points: Mehrotra's, or a mixture of an earlier run's iterates.

pub mod cold;
pub mod warm;
