//! The method of multipliers with conjugate gradients.

mod parameters;
mod scaling;

pub use parameters::Parameters;
pub use scaling::{Scaling, ScalingParameters};
