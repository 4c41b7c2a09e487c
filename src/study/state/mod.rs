//! What a study holds, as plain data: its inputs, its history, and the results derived from them.

pub mod derived;
pub mod history;
pub mod inputs;
pub mod shelved;
pub mod specs;
pub mod validate;
