//! Parts that know nothing of models or sessions.

pub mod canvas;
pub mod completion;
pub mod cursor;
pub mod fuzzy;
pub mod input;
pub mod markdown;
pub mod plot;
pub mod scroll;
pub mod table;
pub mod text;
