//! Farkas certificates with few members.
//!
//! A *member* k is a row or a column's bounds: `lₖ ≤ vₖᵀx ≤ uₖ`. Multipliers μ prove that the members conflict when
//!
//! ```text
//! Σ μₖ vₖ = 0    and    excess = Σ μₖ (lₖ if μₖ > 0, else uₖ) > 0.
//! ```
//!
//! The conflict is irreducible exactly when the first equation leaves μ no freedom but its scale: without any one
//! member, the others' vₖ are then independent, so that all of them can hold at once. Such μ are the vertices of the
//! set of certificates. An LP comes near one, and elimination finishes the way there and proves the rank.

use nalgebra_sparse::CsrMatrix;

use super::budget::{Budget, Columns, scatter};
use super::null_space::{self, Equation, sum};
use crate::analysis::vectors::dot;
use crate::model::Lp;
use crate::solver::cg::{Parameters, Scaling};
use crate::solver::{Monitor, Status, check};

/// The LP's multipliers sum to this, which keeps them far above the solver's absolute tolerance.
const MASS: f64 = 1e4;

/// Each round of purification drops members; noise rarely needs more than three.
const ROUNDS: usize = 12;

/// (member, multiplier), by ascending member. Members past the rows are the columns' bounds.
pub type Certificate = Vec<(usize, f64)>;

/// An LP's constraints as members.
pub struct System<'a> {
    pub lp: &'a Lp,
    by_rows: CsrMatrix<f64>,
    scaling: Scaling,
}

impl<'a> System<'a> {
    pub fn new(lp: &'a Lp) -> Self {
        Self { lp, by_rows: CsrMatrix::from(&*lp.matrix), scaling: Scaling::new(lp, &Parameters::default().scaling) }
    }

    pub fn member_count(&self) -> usize {
        self.lp.row_count() + self.lp.column_count()
    }

    /// The column that a member bounds, unless it is a row.
    pub fn column_of(&self, member: usize) -> Option<usize> {
        member.checked_sub(self.lp.row_count())
    }

    pub fn bounds(&self, member: usize) -> (f64, f64) {
        self.column_of(member).map_or_else(|| self.lp.rows.get(member), |column| self.lp.columns.get(column))
    }

    /// The bound that a multiplier of this sign uses.
    pub fn side(&self, member: usize, multiplier: f64) -> f64 {
        if multiplier > 0.0 { self.bounds(member).0 } else { self.bounds(member).1 }
    }

    /// vₖ as (column, coefficient).
    pub fn normal(&self, member: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let (starts, columns, values) = self.by_rows.csr_data();
        let span = if member < self.lp.row_count() { starts[member]..starts[member + 1] } else { 0..0 };
        span.map(|entry| (columns[entry], values[entry])).chain(self.column_of(member).map(|column| (column, 1.0)))
    }

    /// The factor that brings a member's coefficients near 1, once the columns are scaled.
    fn scale(&self, member: usize) -> f64 {
        self.column_of(member).map_or_else(|| self.scaling.rows[member], |column| 1.0 / self.scaling.columns[column])
    }

    pub fn excess(&self, certificate: &Certificate) -> f64 {
        certificate.iter().map(|&(member, multiplier)| multiplier * self.side(member, multiplier)).sum()
    }

    /// Completes the rows' multipliers with those of the bounds.
    pub fn complete(&self, y: &[f64]) -> Certificate {
        let of_bound = |column: usize| -self.lp.column(column).map(|(row, a)| a * y[row]).fold(0.0, sum);
        let all = y.iter().copied().chain((0..self.lp.column_count()).map(of_bound)).enumerate();
        all.filter(|&(member, multiplier)| multiplier != 0.0 && self.side(member, multiplier).is_finite()).collect()
    }

    /// Without the multipliers below `share` of the largest.
    pub fn trimmed(&self, certificate: &Certificate, share: f64) -> Certificate {
        let size = |&(member, multiplier): &(usize, f64)| multiplier.abs() / self.scale(member);
        let floor = share * certificate.iter().map(size).fold(0.0, f64::max);
        certificate.iter().filter(|entry| size(entry) > floor).copied().collect()
    }

    /// The least multiplier's share of the largest.
    pub fn balance(&self, certificate: &Certificate) -> f64 {
        let sizes = || certificate.iter().map(|&(member, multiplier)| multiplier.abs() / self.scale(member));
        sizes().fold(f64::INFINITY, f64::min) / sizes().fold(0.0, f64::max)
    }

    /// The certificate among `members` with the largest excess for its weighted L1 norm. The weights vary with `seed`, and
    /// the more widely the larger it is.
    pub fn sparsest(&self, members: &[usize], seed: usize, budget: &Budget) -> Option<Certificate> {
        let norm_row = self.lp.column_count();
        let spread = 1.25 + (4 * seed) as f64;
        let sides = members.iter().flat_map(|&member| [1.0, -1.0].map(|sign| (member, sign * self.scale(member))));
        let sides: Vec<_> = sides.filter(|&(member, unit)| self.side(member, unit).is_finite()).collect();
        let mut columns = Columns::default();
        for &(member, unit) in &sides {
            let entries = self.normal(member).map(|(column, a)| (column, unit * a * self.scaling.columns[column]));
            let weight = spread.powf(scatter(member + seed * self.member_count()));
            columns.push(-unit * self.side(member, unit), (0.0, f64::INFINITY), entries.chain([(norm_row, weight)]));
        }
        let rows = std::iter::repeat_n((0.0, 0.0), norm_row).chain([(f64::NEG_INFINITY, MASS)]).collect();
        // An unconfirmed optimum will do, as whatever comes of it is checked.
        let amounts = budget.solve(&columns.into_lp(rows))?.x;
        let parts: Vec<_> =
            sides.iter().zip(amounts).map(|(&(member, unit), amount)| (member, unit * amount.max(0.0))).collect();
        let net =
            parts.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|part| part.1).sum::<f64>()));
        Some(net.filter(|&(_, multiplier)| multiplier != 0.0 && multiplier.is_finite()).collect())
    }

    /// The members alone as an LP, with the columns that they hold.
    fn restricted(&self, certificate: &Certificate) -> Lp {
        let rows = &certificate[..certificate.partition_point(|&(member, _)| member < self.lp.row_count())];
        let mut columns = Columns::default();
        for (column, equation) in self.equations(certificate, |_| 1.0) {
            let is_bounded = equation.last().is_some_and(|&(place, _)| place >= rows.len());
            let limits = if is_bounded { self.lp.columns.get(column) } else { (f64::NEG_INFINITY, f64::INFINITY) };
            columns.push(0.0, limits, equation.into_iter().filter(|&(place, _)| place < rows.len()));
        }
        columns.into_lp(rows.iter().map(|&(row, _)| self.lp.rows.get(row)).collect())
    }

    /// For each column that the members hold, its coefficients times `factor(μₖ)`, by place in the certificate.
    fn equations(&self, certificate: &Certificate, factor: impl Fn(f64) -> f64) -> Vec<(usize, Equation)> {
        let mut equations = vec![Equation::new(); self.lp.column_count()];
        for (place, &(member, multiplier)) in certificate.iter().enumerate() {
            let entries = self.normal(member).filter(|&(_, a)| a != 0.0);
            entries.for_each(|(column, a)| equations[column].push((place, a * factor(multiplier))));
        }
        equations.into_iter().enumerate().filter(|(_, equation)| !equation.is_empty()).collect()
    }

    /// Whether the checker accepts the multipliers as proof that these members conflict.
    fn is_proof(&self, certificate: &Certificate) -> bool {
        let lp = self.restricted(certificate);
        let y: Vec<_> = certificate[..lp.row_count()].iter().map(|&(_, multiplier)| multiplier).collect();
        check::proves_infeasible(&lp, &y)
    }

    /// Whether the members conflict, by these multipliers or else by the solver's own.
    pub fn conflicts(&self, certificate: &Certificate, budget: &Budget) -> bool {
        let solved = || budget.solve(&self.restricted(certificate)).is_some_and(|end| end.status == Status::Infeasible);
        !certificate.is_empty() && (self.is_proof(certificate) || solved())
    }

    /// From rough multipliers, exact ones on a subset of their members that leaves them no freedom.
    pub fn purified(&self, mut certificate: Certificate, budget: &Budget) -> Option<Certificate> {
        for _ in 0..ROUNDS {
            // The unknowns are factors on the present multipliers, so the solution sought is near all ones.
            let equations = self.equations(&certificate, |multiplier| multiplier).into_iter().map(|(_, e)| e).collect();
            let basis = null_space::basis(equations, certificate.len(), budget)?;
            let was_unique = basis.len() == 1;
            let gains: Vec<_> = certificate.iter().map(|&(member, mu)| mu * self.side(member, mu)).collect();
            let factors = narrow(basis, &gains, budget)?;
            let next =
                certificate.iter().zip(factors).map(|(&(member, multiplier), factor)| (member, multiplier * factor));
            let next: Certificate =
                next.filter(|&(member, mu)| mu.is_normal() && self.side(member, mu).is_finite()).collect();
            if was_unique && next.len() == certificate.len() {
                return (self.excess(&next) > 0.0).then_some(next);
            }
            certificate = next;
        }
        None
    }
}

/// Carathéodory's walk. From t = 1 it moves within the span of `basis`, keeping `gainsᵀt` and t ≥ 0, until some tₖ is
/// zero. That member leaves, the span loses a dimension, and the last vector left is the result.
fn narrow(mut basis: Vec<Vec<f64>>, gains: &[f64], budget: &Budget) -> Option<Vec<f64>> {
    let mut t = vec![1.0; gains.len()];
    while basis.len() > 1 {
        (0..t.len()).filter(|&k| basis.iter().all(|vector| vector[k] == 0.0)).for_each(|k| t[k] = 0.0);
        let excess = dot(gains, &t);
        if budget.cancelled() || excess <= 0.0 {
            return None;
        }
        let level = |vector: &Vec<f64>| {
            let share = dot(gains, vector) / excess;
            vector.iter().zip(&t).map(|(v, t)| v - share * t).collect::<Vec<_>>()
        };
        // One of two independent vectors is not parallel to t.
        let mut direction = basis.iter().take(2).map(level).max_by(|a, b| dot(a, a).total_cmp(&dot(b, b)))?;
        if direction.iter().sum::<f64>() > 0.0 {
            direction.iter_mut().for_each(|d| *d = -*d);
        }
        let blocking = (0..t.len()).filter(|&k| direction[k] < 0.0).map(|k| (k, -t[k] / direction[k]));
        let (leaving, step) = blocking.min_by(|a, b| a.1.total_cmp(&b.1))?;
        t.iter_mut().zip(&direction).for_each(|(t, d)| *t = (*t + step * d).max(0.0));
        let best = (0..basis.len()).max_by(|&a, &b| basis[a][leaving].abs().total_cmp(&basis[b][leaving].abs()))?;
        let pivot = basis.swap_remove(best);
        for vector in basis.iter_mut().filter(|vector| vector[leaving] != 0.0) {
            let factor = -vector[leaving] / pivot[leaving];
            vector.iter_mut().zip(&pivot).for_each(|(v, p)| *v = sum(*v, factor * p));
        }
    }
    let last = basis.pop()?;
    let scale = dot(&last, &t) / dot(&last, &last);
    Some(last.iter().map(|value| value * scale).collect())
}
