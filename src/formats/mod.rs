//! File formats: one file per format, over one shared text decoder.

mod load;
pub mod specs;
pub mod table;
pub mod write;

pub use load::{Loaded, Overrides, load, load_texts, revise};
