//! Storage and arithmetic that the algorithms share.

pub(super) mod f64x4;
pub(super) mod halves;
pub mod lists;
pub mod multiples;
pub(super) mod scaling;
pub(super) mod simd;
