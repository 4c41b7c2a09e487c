//! The statements that steer `METHOD CG`.

use crate::model::{Key, Settings};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Preconditioner {
    /// `NOPRE`
    #[default]
    None,
    /// `PREC`: the Hessian's diagonal.
    Diagonal,
    /// `PREM`: a symmetric Gauss-Seidel sweep over the Hessian.
    Sweep,
}

/// When the constraints are examined on their own, without the objective.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FeasibilityCheck {
    /// `GETFEAS`
    First,
    /// `IFEAS 1`
    AfterFirstUpdate,
    /// `IFEAS 2`
    WhenDoubtful,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Start {
    /// The last solution, or the point within the bounds that is nearest to zero.
    Plain,
    /// `SPIRIT`: from there, first reduce the violation of the rows.
    NearlyFeasible,
    /// `COMMULT`: then also estimate the multipliers.
    WithMultipliers,
}

/// `None` stands for a value that the engine works out.
#[derive(Debug, Clone, PartialEq)]
pub struct Parameters {
    /// `RO`
    pub penalty: f64,
    /// `ROST`
    pub penalty_step: f64,
    /// `ROS2`
    pub penalty_leap: f64,
    /// `ROMX`
    pub penalty_limit: f64,
    /// `REGZERO`
    pub regularise_to_zero: bool,
    /// `RETA`
    pub eta: Option<f64>,
    /// `RSET`
    pub eta_step: Option<f64>,
    /// `RMET`
    pub eta_limit: Option<f64>,
    pub preconditioner: Preconditioner,
    pub start: Start,
    pub feasibility_check: FeasibilityCheck,
    /// `EPS`
    pub inner_tolerance: Option<f64>,
    /// `EPSS`
    pub inner_tolerance_step: Option<f64>,
    /// `EPSM`
    pub inner_tolerance_floor: Option<f64>,
    /// `EPSD`
    pub dual_tolerance: Option<f64>,
    /// `INORM 0`
    pub euclidean: bool,
    /// `MSITER`
    pub inner_limit: Option<usize>,
    /// `ITLOG`
    pub log_every: usize,
    /// `ISECURE`
    pub secure_every: usize,
    pub scaling: ScalingParameters,
}

impl Parameters {
    pub fn new(settings: &Settings) -> Self {
        let given = |key| settings.is_given(key).then(|| settings.real(key));
        let non_zero = |key| given(key).filter(|&value| value != 0.0);
        Self {
            penalty: settings.real(Key::Ro),
            penalty_step: settings.real(Key::Rost),
            penalty_leap: settings.real(Key::Ros2),
            penalty_limit: settings.real(Key::Romx),
            regularise_to_zero: settings.flag(Key::RegZero),
            eta: non_zero(Key::Reta),
            eta_step: non_zero(Key::Rset),
            eta_limit: non_zero(Key::Rmet),
            preconditioner: match settings.word(Key::Precondition) {
                "PREC" => Preconditioner::Diagonal,
                "PREM" => Preconditioner::Sweep,
                _ => Preconditioner::None,
            },
            start: match (settings.flag(Key::Spirit), settings.flag(Key::ComMult)) {
                (_, true) => Start::WithMultipliers,
                (true, false) => Start::NearlyFeasible,
                (false, false) => Start::Plain,
            },
            feasibility_check: match settings.integer(Key::IFeas) {
                _ if settings.flag(Key::GetFeas) => FeasibilityCheck::First,
                1 => FeasibilityCheck::AfterFirstUpdate,
                _ => FeasibilityCheck::WhenDoubtful,
            },
            inner_tolerance: non_zero(Key::Eps),
            inner_tolerance_step: non_zero(Key::Epss),
            inner_tolerance_floor: given(Key::Epsm),
            dual_tolerance: non_zero(Key::Epsd),
            euclidean: settings.integer(Key::INorm) == 0,
            inner_limit: non_zero(Key::MsIter).map(|limit| limit as usize),
            log_every: settings.integer(Key::ItLog),
            secure_every: settings.integer(Key::ISecure),
            scaling: ScalingParameters {
                passes: if settings.flag(Key::Scale) { settings.integer(Key::ItScal) } else { 0 },
                rhs_weight: settings.real(Key::Seta),
                bound_weight: settings.real(Key::Sbeta),
                stall_ratio: settings.real(Key::Seps),
                gradient_ratio: settings.real(Key::Sep1),
            },
        }
    }
}

impl Default for Parameters {
    fn default() -> Self {
        Self::new(&Settings::default())
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct ScalingParameters {
    /// `ITSCAL`, or zero under `NOSCALE`.
    pub passes: usize,
    /// `SETA`
    pub rhs_weight: f64,
    /// `SBETA`
    pub bound_weight: f64,
    /// `SEPS`: stop when a pass leaves at least this share of the sum.
    pub stall_ratio: f64,
    /// `SEP1`: stop when the gradient is this share of the first one.
    pub gradient_ratio: f64,
}
