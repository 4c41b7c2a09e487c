//! The numbers that steer the iterations along the central path.
//!
//! They decide how many iterations a run takes, never whether its answer is accepted.

#[derive(Debug, Clone, Copy)]
pub struct Parameters {
    /// How far the start is moved inside once it is positive; Mehrotra's own is a half.
    pub start_shift: f64,
    /// μ aims to fall to this power of the share that the predictor would leave of it,
    pub centring_power: i32,
    /// but to no more than this share.
    pub most_centring: f64,
    /// The corrector adds at most this multiple of a product to it. The predictor's second-order term is that of a
    /// full step, and for the pairs that cut the step short it is far too large.
    pub most_correction: f64,
    /// A centrality corrector pulls the products into this band, in multiples of the μ aimed at.
    pub band: (f64, f64),
    /// It hopes for a step of this multiple of the present one, plus this much.
    pub trial_lengths: (f64, f64),
    /// None is tried once the steps are this long,
    pub long_step: f64,
    /// or after one that gained less than this share of what it tried for.
    pub least_gain: f64,
    /// A step stops where the blocking pair's product is this share of the mean,
    pub blocking_share: f64,
    /// but goes at least this share of the way to the boundary.
    pub least_step_to_boundary: f64,
}

impl Parameters {
    /// For the first try: rounded from a search for the fewest factorisations and back-solves on Netlib and on dynamic
    /// models, and then checked on longer ones.
    pub const AGGRESSIVE: Self = Self {
        start_shift: 0.2,
        centring_power: 4,
        most_centring: 1.0 / 3.0,
        most_correction: 7.0,
        band: (1.0, 15.0),
        trial_lengths: (1.75, 0.125),
        long_step: 0.75,
        least_gain: 0.2,
        blocking_share: 0.05,
        least_step_to_boundary: 0.9,
    };

    /// Close to the published ones. For proofs and retries, which gain from keeping nearer the path.
    pub const CONSERVATIVE: Self = Self {
        start_shift: 0.5,
        centring_power: 3,
        most_centring: 1.0,
        most_correction: f64::INFINITY,
        band: (0.1, 5.0),
        trial_lengths: (1.3, 0.15),
        long_step: 0.9,
        least_gain: 0.1,
        blocking_share: 0.1,
        least_step_to_boundary: 0.85,
    };
}
