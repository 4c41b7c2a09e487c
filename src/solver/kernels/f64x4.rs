//! Four floats at a time, for the loops that the compiler does not vectorise by itself.
//!
//! The width is fixed and nothing is fused, so the results have the same bits on every processor.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

pub const LANES: usize = 4;

/// Runs a block with `$simd` bound to the best [`Simd`] of this processor. What it calls must be inlined.
macro_rules! with_f64x4 {
    ($simd:ident => $body:expr) => {
        match pulp::Arch::new() {
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3($simd) => $crate::solver::kernels::f64x4::enable(
                $simd,
                #[inline(always)]
                || $body,
            ),
            _ => {
                let $simd = $crate::solver::kernels::f64x4::Portable;
                $body
            }
        }
    };
}
pub(crate) use with_f64x4;

/// Runs a block for each [`Place`] in slices of `$count` numbers. The block is compiled twice, so that only the last,
/// partial place pays for being one.
macro_rules! each_f64x4 {
    ($place:ident in $count:expr => $body:block) => {{
        let count = $count;
        let lanes = $crate::solver::kernels::f64x4::LANES;
        let mut start = 0;
        while start + lanes <= count {
            let $place = $crate::solver::kernels::f64x4::Place { start, count: lanes };
            $body
            start += lanes;
        }
        if start < count {
            let $place = $crate::solver::kernels::f64x4::Place { start, count: count % lanes };
            $body
        }
    }};
}
pub(crate) use each_f64x4;

#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn enable<R>(simd: pulp::x86::V3, work: impl FnOnce() -> R) -> R {
    simd.vectorize(work)
}

/// Up to four consecutive elements of a slice. The lanes beyond them read as zero.
#[derive(Clone, Copy)]
pub struct Place {
    pub start: usize,
    pub count: usize,
}

impl Place {
    #[inline(always)]
    fn read<T: Copy + Default>(self, from: &[T]) -> [T; LANES] {
        let (from, mut lanes) = (&from[self.start..self.start + self.count], [T::default(); LANES]);
        match from.first_chunk() {
            Some(all) => lanes = *all,
            None => (0..LANES - 1).for_each(|lane| lanes[lane] = from.get(lane).copied().unwrap_or_default()),
        }
        lanes
    }

    #[inline(always)]
    fn write<T: Copy>(self, to: &mut [T], lanes: [T; LANES]) {
        let to = &mut to[self.start..self.start + self.count];
        match to.first_chunk_mut() {
            Some(all) => *all = lanes,
            None => (0..LANES - 1).for_each(|lane| to.get_mut(lane).into_iter().for_each(|to| *to = lanes[lane])),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// The second if either is NaN, as for the next.
    Larger,
    Smaller,
    /// The first, or zero where the second is zero.
    Mask,
}

/// A set of vector instructions.
pub trait Simd: Copy {
    type Raw: Copy;

    fn pack(self, lanes: [f64; LANES]) -> Self::Raw;
    fn unpack(self, raw: Self::Raw) -> [f64; LANES];
    fn widen(self, lanes: [f32; LANES]) -> Self::Raw;
    fn narrow(self, raw: Self::Raw) -> [f32; LANES];
    fn apply(self, operation: Operation, a: Self::Raw, b: Self::Raw) -> Self::Raw;

    /// Asks for the memory at `address`, which need not be valid, to be brought into the cache.
    fn prefetch<T>(self, _address: *const T) {}

    #[inline(always)]
    fn f64x4(self, lanes: [f64; LANES]) -> F64x4<Self> {
        F64x4(self, self.pack(lanes))
    }

    #[inline(always)]
    fn splat(self, value: f64) -> F64x4<Self> {
        self.f64x4([value; LANES])
    }

    #[inline(always)]
    fn load(self, from: &[f64], place: Place) -> F64x4<Self> {
        self.f64x4(place.read(from))
    }

    /// Asks for what comes [`AHEAD`] elements after `place`, in a long vector that is used in order.
    #[inline(always)]
    fn expect<T>(self, vector: &[T], place: Place) {
        self.prefetch(vector.as_ptr().wrapping_add(place.start + AHEAD));
    }

    /// Loads, and [expects](Self::expect) more.
    #[inline(always)]
    fn stream(self, from: &[f64], place: Place) -> F64x4<Self> {
        self.expect(from, place);
        self.load(from, place)
    }

    #[inline(always)]
    fn stream_singles(self, from: &[f32], place: Place) -> F64x4<Self> {
        self.expect(from, place);
        F64x4(self, self.widen(place.read(from)))
    }
}

/// How many elements ahead memory is asked for. The processor's own guess fails on a dozen vectors read by turns.
pub const AHEAD: usize = 256;

/// Plain arithmetic, for any processor.
#[derive(Clone, Copy)]
pub struct Portable;

impl Simd for Portable {
    type Raw = [f64; LANES];

    #[inline(always)]
    fn pack(self, lanes: [f64; LANES]) -> Self::Raw {
        lanes
    }

    #[inline(always)]
    fn unpack(self, raw: Self::Raw) -> [f64; LANES] {
        raw
    }

    #[inline(always)]
    fn widen(self, lanes: [f32; LANES]) -> Self::Raw {
        lanes.map(f64::from)
    }

    #[inline(always)]
    fn narrow(self, raw: Self::Raw) -> [f32; LANES] {
        raw.map(|lane| lane as f32)
    }

    #[inline(always)]
    fn apply(self, operation: Operation, a: Self::Raw, b: Self::Raw) -> Self::Raw {
        #[inline(always)]
        fn one(operation: Operation, a: f64, b: f64) -> f64 {
            match operation {
                Operation::Add => a + b,
                Operation::Subtract => a - b,
                Operation::Multiply => a * b,
                Operation::Divide => a / b,
                Operation::Larger if a > b => a,
                Operation::Smaller if a < b => a,
                Operation::Larger | Operation::Smaller => b,
                Operation::Mask if b == 0.0 => 0.0,
                Operation::Mask => a,
            }
        }
        [one(operation, a[0], b[0]), one(operation, a[1], b[1]), one(operation, a[2], b[2]), one(operation, a[3], b[3])]
    }
}

#[cfg(target_arch = "x86_64")]
impl Simd for pulp::x86::V3 {
    type Raw = std::arch::x86_64::__m256d;

    #[inline(always)]
    fn pack(self, lanes: [f64; LANES]) -> Self::Raw {
        pulp::cast(lanes)
    }

    #[inline(always)]
    fn unpack(self, raw: Self::Raw) -> [f64; LANES] {
        pulp::cast(raw)
    }

    #[inline(always)]
    fn widen(self, lanes: [f32; LANES]) -> Self::Raw {
        self.avx._mm256_cvtps_pd(pulp::cast(lanes))
    }

    #[inline(always)]
    fn narrow(self, raw: Self::Raw) -> [f32; LANES] {
        pulp::cast(self.avx._mm256_cvtpd_ps(raw))
    }

    #[inline(always)]
    fn apply(self, operation: Operation, a: Self::Raw, b: Self::Raw) -> Self::Raw {
        let avx = self.avx;
        match operation {
            Operation::Add => avx._mm256_add_pd(a, b),
            Operation::Subtract => avx._mm256_sub_pd(a, b),
            Operation::Multiply => avx._mm256_mul_pd(a, b),
            Operation::Divide => avx._mm256_div_pd(a, b),
            Operation::Larger => avx._mm256_max_pd(a, b),
            Operation::Smaller => avx._mm256_min_pd(a, b),
            Operation::Mask => {
                let is_zero = avx._mm256_cmp_pd::<{ std::arch::x86_64::_CMP_EQ_OQ }>(b, avx._mm256_setzero_pd());
                avx._mm256_andnot_pd(is_zero, a)
            }
        }
    }

    #[inline(always)]
    fn prefetch<T>(self, address: *const T) {
        self.sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
}

#[derive(Clone, Copy)]
pub struct F64x4<S: Simd>(S, S::Raw);

impl<S: Simd> F64x4<S> {
    #[inline(always)]
    fn with(self, operation: Operation, other: Self) -> Self {
        Self(self.0, self.0.apply(operation, self.1, other.1))
    }

    #[inline(always)]
    pub fn lanes(self) -> [f64; LANES] {
        self.0.unpack(self.1)
    }

    #[inline(always)]
    pub fn store(self, to: &mut [f64], place: Place) {
        place.write(to, self.lanes());
    }

    /// Stores in single precision, and returns what was stored.
    #[inline(always)]
    pub fn store_singles(self, to: &mut [f32], place: Place) -> Self {
        let singles = self.0.narrow(self.1);
        place.write(to, singles);
        Self(self.0, self.0.widen(singles))
    }

    /// `other` where either is NaN.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.with(Operation::Larger, other)
    }

    /// `other` where either is NaN.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.with(Operation::Smaller, other)
    }

    /// Zero where `mask` is zero, even in place of a NaN.
    #[inline(always)]
    pub fn masked(self, mask: Self) -> Self {
        self.with(Operation::Mask, mask)
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self.max(-self)
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        self.0.splat(1.0) / self
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        let [a, b, c, d] = self.lanes();
        (a + c) + (b + d)
    }

    #[inline(always)]
    pub fn largest(self) -> f64 {
        let [a, b, c, d] = self.lanes();
        a.max(c).max(b.max(d))
    }
}

/// Implements an operator between quads, and between a quad and a number.
macro_rules! operator {
    ($name:ident, $method:ident, $operation:ident) => {
        impl<S: Simd> $name for F64x4<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.with(Operation::$operation, other)
            }
        }

        impl<S: Simd> $name<f64> for F64x4<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.with(Operation::$operation, self.0.splat(other))
            }
        }
    };
}
operator!(Add, add, Add);
operator!(Sub, sub, Subtract);
operator!(Mul, mul, Multiply);
operator!(Div, div, Divide);

impl<S: Simd> AddAssign for F64x4<S> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<S: Simd> Neg for F64x4<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self.0.splat(-0.0) - self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[inline(always)]
    fn results<S: Simd>(simd: S, a: &[f64], b: &[f64]) -> Vec<Option<u64>> {
        let (mut out, mut singles) = (vec![vec![0.0; a.len()]; 8], vec![0.0; a.len()]);
        each_f64x4!(at in a.len() => {
            let (a, b) = (simd.load(a, at), simd.stream(b, at));
            let single = a.store_singles(&mut singles, at);
            let found = [a + b, a - b, a * b, a / b, a.max(b), a.min(b), a.masked(b), single];
            found.iter().zip(&mut out).for_each(|(f64x4, out)| f64x4.store(out, at));
        });
        assert_eq!(out[0][a.len() - 1], a[a.len() - 1] + b[a.len() - 1]);
        out.concat().iter().map(|value| (!value.is_nan()).then(|| value.to_bits())).collect()
    }

    #[test]
    fn every_processor_gives_the_same_bits() {
        let values = [f64::NAN, f64::INFINITY, 0.0, -0.0, 1e-320, -1e300, 0.1];
        let (a, b): (Vec<f64>, Vec<f64>) = values.iter().flat_map(|&a| values.map(|b| (a, b))).unzip();
        for skipped in 0..LANES {
            let (a, b) = (&a[skipped..], &b[skipped..]);
            assert_eq!(with_f64x4!(simd => results(simd, a, b)), results(Portable, a, b));
        }
    }
}
