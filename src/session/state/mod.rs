//! What a session holds, as plain data: its inputs, its history, and the results derived from them.

pub mod derived;
pub mod history;
pub mod inputs;
pub mod specs;
pub mod validate;
