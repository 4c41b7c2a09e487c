//! Vector instructions chosen at run time, and reductions written so that the compiler can use them.
//!
//! Nothing here fuses a multiplication with an addition or depends on the vector's width, so these kernels give the
//! same bits on every processor.

/// Runs a block compiled for the best instructions that this processor has. What it calls must be inlined to gain.
macro_rules! vectorised {
    ($body:expr) => {
        $crate::solver::kernels::simd::dispatch(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorised;

/// The bound makes the closure `FnOnce` itself. Otherwise it is called through a shim, which is not inlined and so
/// is compiled for the baseline processor.
#[inline(always)]
pub fn dispatch<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

/// Independent partial sums: enough to hide the latency of an addition.
pub const STRIDE: usize = 8;

/// NaN is the largest. Positive floats are ordered like their bits, and a maximum of integers can be vectorised where
/// one of floats may not.
pub fn largest_magnitude(values: &[f64]) -> f64 {
    vectorised!(
        f64::from_bits(values.iter().fold(0, |largest, value| largest.max(value.abs().to_bits() as i64)) as u64)
    )
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_of(a, b, |a, b| a * b)
}

/// `Σ |a b|`
pub fn dot_magnitudes(a: &[f64], b: &[f64]) -> f64 {
    sum_of(a, b, |a, b| (a * b).abs())
}

#[inline(always)]
fn sum_of(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let (a_chunks, a_rest) = a.as_chunks::<STRIDE>();
    let (b_chunks, b_rest) = b[..a.len()].as_chunks::<STRIDE>();
    vectorised!({
        let mut sums = [0.0; STRIDE];
        for (a, b) in a_chunks.iter().zip(b_chunks) {
            for lane in 0..STRIDE {
                sums[lane] += term(a[lane], b[lane]);
            }
        }
        sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b)).sum::<f64>()
    })
}

/// `target += factor · source`
pub fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    vectorised!(target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source));
}
