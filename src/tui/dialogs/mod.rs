//! Boxes that take the keys until they close.
//!
//! [`form`], [`picker`] and [`question`] are general: whoever opens one says what its answer does.

pub mod errors;
pub mod expression;
pub mod files;
pub mod form;
pub mod help;
pub mod output;
pub mod palette;
pub mod payoff;
pub mod picker;
pub mod question;
pub mod terms;

use std::borrow::Cow;

use super::app::{App, Refusal};
use super::canvas::Canvas;
use super::keymap::{Action, Mode};
use super::widgets::input::Typed;
use crate::session::Event;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Stay,
    Close,
}

pub trait Dialog {
    /// Decides the keys.
    fn mode(&self) -> Mode;

    /// Its page in the help.
    fn page(&self) -> Cow<'static, str> {
        self.mode().name().into()
    }

    /// After a refusal the dialog stays. Esc closes it without asking.
    fn act(&mut self, app: &mut App, action: Action) -> Result<Flow, Refusal>;

    fn take(&mut self, _typed: Typed) {}

    fn hear(&mut self, _event: &Event) {}

    fn draw(&self, app: &App, canvas: &mut Canvas);
}
