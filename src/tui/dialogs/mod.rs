//! Boxes that take the keys until they close.
//!
//! [`form`], [`picker`] and [`question`] are general: whoever opens one says what its answer does.

pub mod change;
pub mod errors;
pub mod expression;
pub mod files;
pub mod form;
pub mod help;
mod leaving;
pub mod output;
pub mod palette;
pub mod picker;
pub mod question;
pub mod reading;
pub mod scenarios;
pub mod terms;
pub mod time;
