//! The achievement function. Over the active criteria, with sᵢ their signs:
//!
//! ```text
//! missᵢ       = weightᵢ / scaleᵢ · sᵢ · (valueᵢ − rfpᵢ)
//! achievement = maxᵢ missᵢ + MEPS · Σᵢ missᵢ
//! ```

use super::Payoff;
use crate::model::{Criterion, Preferences, Wish};

/// Under this MEPS the sum of the misses is lost in the solver's tolerance, and ties are broken by a second solve.
const FAINT_MEPS: f64 = 1e-4;

/// The same holds for a criterion whose weight, times MEPS, is below this share of the largest.
const FAINT_WEIGHT: f64 = 1e-5;

/// Wishes that define no achievement.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum WishError {
    #[error("no criterion is active; switch at least one on")]
    NoneActive,
    #[error("criterion {0} can improve without end, so it has no utopia to aim at; give it an RFP")]
    NeedsRfp(String),
    #[error("the weight of {0} must be a positive number")]
    Weight(String),
    #[error("the RFP, reservation level and limit of {0} must be finite numbers")]
    NotFinite(String),
    #[error("the reservation level of {0} equals its RFP; it must be a worse value")]
    Reservation(String),
}

impl WishError {
    /// The checks that need no payoff table.
    pub fn check(name: &str, wish: &Wish) -> Result<(), Self> {
        if !(wish.weight > 0.0 && wish.weight.is_finite()) {
            return Err(Self::Weight(name.into()));
        }
        let is_finite = [wish.rfp, wish.reservation, wish.limit].iter().flatten().all(|level| level.is_finite());
        if is_finite { Ok(()) } else { Err(Self::NotFinite(name.into())) }
    }
}

/// Preferences with every default filled in.
#[derive(Debug, Clone, PartialEq)]
pub struct Achievement {
    pub terms: Vec<Term>,
    pub meps: f64,
}

/// One criterion's part in the achievement.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Term {
    pub active: bool,
    pub sign: f64,
    pub weight: f64,
    pub scale: f64,
    /// Always present when active.
    pub rfp: Option<f64>,
    /// Holds whether or not the criterion is active.
    pub limit: Option<f64>,
}

impl Term {
    /// The miss per unit of the criterion; zero when inactive.
    pub fn factor(&self) -> f64 {
        if self.active { self.weight / self.scale } else { 0.0 }
    }

    /// `None` when inactive.
    pub fn miss(&self, value: f64) -> Option<f64> {
        self.rfp.filter(|_| self.active).map(|rfp| self.factor() * self.sign * (value - rfp))
    }
}

impl Achievement {
    pub fn new(criteria: &[Criterion], preferences: &Preferences, payoff: &Payoff) -> Result<Self, WishError> {
        let active = || preferences.wishes.iter().filter(|wish| wish.active);
        if active().count() == 0 {
            return Err(WishError::NoneActive);
        }
        let mean_weight = active().map(|wish| wish.weight / active().count() as f64).sum::<f64>();
        let term = |(i, (criterion, wish)): (usize, (&Criterion, &Wish))| {
            let name = || criterion.name.clone();
            WishError::check(&criterion.name, wish)?;
            let rfp = wish.rfp.or(payoff.utopia[i]);
            let scale = match (rfp, wish.reservation) {
                (None, _) if wish.active => return Err(WishError::NeedsRfp(name())),
                (Some(rfp), Some(level)) if level != rfp => (level - rfp).abs(),
                (Some(_), Some(_)) if wish.active => return Err(WishError::Reservation(name())),
                _ if preferences.relative => payoff
                    .range(i)
                    .unwrap_or_else(|| payoff.utopia[i].or(rfp).map_or(1.0, |level| level.abs().max(1.0))),
                _ => 1.0,
            };
            let weight = if wish.active { wish.weight / mean_weight } else { wish.weight };
            Ok(Term { active: wish.active, sign: criterion.kind.sign(), weight, scale, rfp, limit: wish.limit })
        };
        let terms = criteria.iter().zip(&preferences.wishes).enumerate().map(term).collect::<Result<_, _>>()?;
        Ok(Self { terms, meps: preferences.meps })
    }

    /// The misses of the active criteria.
    pub fn misses<'a>(&'a self, values: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        self.terms.iter().zip(values).filter_map(|(term, &value)| term.miss(value))
    }

    /// Whether several criteria are active, and the sum of their misses is too faint to choose among tied plans.
    pub fn has_faint_sum(&self) -> bool {
        self.meps < FAINT_MEPS && self.terms.iter().filter(|term| term.active).count() > 1
    }

    /// The weighted sums that choose among its optima, where its own sum of misses is too faint for that.
    pub fn tie_weights(&self) -> Vec<Vec<f64>> {
        let terms = &self.terms;
        let weights = || terms.iter().filter(|term| term.active).map(|term| term.weight);
        let spread = weights().fold(f64::INFINITY, f64::min) / weights().fold(0.0, f64::max);
        let is_lopsided = spread < 1.0 && self.meps.max(FAINT_MEPS) * spread < FAINT_WEIGHT;
        let by_factor = self.has_faint_sum().then(|| terms.iter().map(Term::factor).collect());
        let evenly = is_lopsided.then(|| terms.iter().map(|term| term.factor() / term.weight).collect());
        by_factor.into_iter().chain(evenly).collect()
    }

    pub fn value(&self, values: &[f64]) -> f64 {
        self.misses(values).fold(f64::NEG_INFINITY, f64::max) + self.meps * self.misses(values).sum::<f64>()
    }
}
