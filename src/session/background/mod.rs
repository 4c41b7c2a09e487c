//! Slow work. The [`scheduler`] decides what is due and gives it out as a [`job`]; the [`pool`] of threads has a
//! [`worker`] solve it, or does it as [`io`]; and the results come back as events.

pub mod io;
pub mod job;
pub mod pool;
pub mod scheduler;
pub mod worker;
