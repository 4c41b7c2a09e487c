//! Plots and tables of a plan, and the references of its trajectories.

pub mod figure;
pub mod gallery;
pub mod layers;
pub mod reference;
mod strips;
pub mod timeline;
mod window;
