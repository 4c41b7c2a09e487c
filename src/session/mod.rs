//! The open problem, its history, snapshots and the worker thread.

pub struct Session;
