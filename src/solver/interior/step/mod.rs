//! The Newton step: its directions, its lengths, and the parameters that steer them.

pub mod direction;
pub mod newton;
pub mod overshoot;
pub mod parameters;
pub mod regularisation;
