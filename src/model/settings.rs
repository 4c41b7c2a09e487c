//! The statements of a specs file.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Key {}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Settings {}
