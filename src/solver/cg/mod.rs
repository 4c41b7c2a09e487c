//! The method of multipliers with conjugate gradients.

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Parameters {}
