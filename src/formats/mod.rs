//! File formats: one file per format, over one shared text decoder.

pub mod write;
