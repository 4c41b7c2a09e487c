//! The time structure of a model, as its names show it.

/// Empty for a static model.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Periods {
    /// The last period, T.
    pub count: u32,
    pub trajectories: Vec<Trajectory>,
    /// Sorted by period.
    pub state_equations: Vec<StateEquation>,
}

/// The columns that share a generic name.
#[derive(Debug, Clone, PartialEq)]
pub struct Trajectory {
    pub name: String,
    /// (period, column), by ascending period. Period 0 is the initial condition.
    pub points: Vec<(u32, usize)>,
}

/// A row, equation or inequality, that defines the state variable named like it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StateEquation {
    pub period: u32,
    pub row: usize,
    pub column: usize,
}

impl Periods {
    pub fn trajectory(&self, name: &str) -> Option<&Trajectory> {
        self.trajectories.iter().find(|trajectory| trajectory.name == name)
    }
}
