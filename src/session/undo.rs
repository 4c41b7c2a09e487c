//! Edits that can be taken back.

use std::collections::VecDeque;

use super::Session;
use crate::study::{Edit, Error, Gesture, Reversal, SolutionId};

/// Enough for a day's work, and a bound on the memory that deleted solutions hold.
const DEPTH: usize = 1000;
/// A solution that is replaced sooner than this has not been read.
const GLANCE: jiff::SignedDuration = jiff::SignedDuration::from_millis(600);

#[derive(Debug, Default)]
pub struct Steps {
    /// Each with what it has changed.
    done: VecDeque<(&'static str, Reversal)>,
    undone: Vec<(&'static str, Reversal)>,
    pub gesture: Option<Gesture>,
    /// The last solution that the running gesture has reached.
    passing: Option<SolutionId>,
}

impl Session {
    /// Checks and applies an edit. After an error nothing has changed.
    pub fn edit(&mut self, edit: Edit) -> Result<(), Error> {
        let (label, gesture) = (edit.label(), edit.gesture());
        let Some(reversal) = self.study.edit(edit)? else { return Ok(()) };
        if gesture.is_none() || gesture != self.steps.gesture {
            if self.steps.done.len() == DEPTH {
                self.steps.done.pop_front();
            }
            self.steps.done.push_back((label, reversal));
            self.steps.passing = None;
        }
        self.steps.undone.clear();
        self.steps.gesture = gesture;
        self.edited();
        Ok(())
    }

    /// Takes back the last edit, and says what it was: "the change of a weight".
    pub fn undo(&mut self) -> Option<&'static str> {
        let (label, reversal) = self.steps.done.pop_back()?;
        let reversal = self.reversed(reversal);
        self.steps.undone.push((label, reversal));
        Some(label)
    }

    pub fn redo(&mut self) -> Option<&'static str> {
        let (label, reversal) = self.steps.undone.pop()?;
        let reversal = self.reversed(reversal);
        self.steps.done.push_back((label, reversal));
        Some(label)
    }

    fn reversed(&mut self, mut reversal: Reversal) -> Reversal {
        self.study.reverse(&mut reversal);
        self.steps.gesture = None;
        self.edited();
        reversal
    }

    /// A held key passes through many solutions that nobody looks at. Each gives way to the newest.
    pub(super) fn drop_passing(&mut self) {
        let Some(newest) = self.study.history().last().filter(|_| self.steps.gesture.is_some()) else { return };
        let past = self.steps.passing.replace(newest.id).and_then(|id| self.study.work().solution(id));
        if let Some(past) = past.filter(|past| past.note.is_empty() && newest.time.duration_since(past.time) < GLANCE) {
            let id = past.id;
            self.study.amend(|work| work.exchange(id, None));
        }
    }
}
