//! File formats: one file per format, over one shared text decoder.

mod arrays;
pub mod criteria;
mod entries;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod limits;
mod load;
mod locate;
mod lp;
mod model_file;
mod modif;
mod mps;
mod readers;
mod report;
pub mod specs;
pub mod table;
#[cfg(test)]
mod tests;
pub mod text;
mod vlp;

pub use arrays::{Arrays, Block, Index};
pub use load::{
    Loaded, Overrides, REAL_NAMES, criteria_path, load, load_arrays, load_texts, model_path, read_model, read_scenario,
    revise, time_guesses,
};
