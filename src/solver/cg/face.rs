//! The variables that the descent may move, and the size of their gradient.

/// A control on the current face.
#[derive(Clone, Copy)]
pub struct Free {
    pub index: usize,
    pub gradient: f64,
    /// The preconditioned gradient.
    pub pull: f64,
    pub last_gradient: f64,
    pub direction: f64,
}

impl Free {
    pub fn new(index: usize, gradient: f64) -> Self {
        Self { index, gradient, pull: 0.0, last_gradient: 0.0, direction: 0.0 }
    }
}

/// Norms of the gradient, without the components that push against a bound.
#[derive(Clone, Copy, Default)]
pub struct Norms {
    pub largest: f64,
    pub euclidean: f64,
}
