//! What the readers refuse as too large. Each limit is far above real use, and docs/reference/formats.md states it.

pub use crate::model::expression::INFINITE;

/// Bytes of a file, unpacked and decoded. A place in it fits in 32 bits.
pub const FILE_BYTES: usize = 2 << 30;

/// Models pack about tenfold. Past [`PACKING_GRACE`] bytes, a file that grows more than this is no model.
pub const PACKING_RATIO: usize = 200;
pub const PACKING_GRACE: usize = 64 << 20;

pub const LINE_BYTES: usize = 16 << 20;
pub const NAME_BYTES: usize = 4096;

/// Rows, and likewise columns.
pub const DIMENSION: usize = 50_000_000;

/// The payoff table has their square in cells.
pub const CRITERIA: usize = 1000;

/// Bytes of a CSV file, whose cells are held one by one.
pub const TABLE_BYTES: usize = 256 << 20;

/// Bytes of a reference trajectory: about a million periods.
pub const TRAJECTORY_BYTES: usize = 32 << 20;
