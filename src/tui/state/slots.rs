//! The panes' states, each found by its type, so that the workspace need not know them.

use std::any::Any;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// Names the state of type `T`: `workspace.panes[BROWSER]`.
pub struct Slot<T>(PhantomData<fn() -> T>);

impl<T> Slot<T> {
    pub const NEW: Self = Self(PhantomData);
}

#[derive(Default)]
pub struct Slots(Vec<Box<dyn Any>>);

impl Slots {
    pub fn insert(&mut self, state: impl Any) {
        self.0.push(Box::new(state));
    }
}

impl<T: Any> Index<Slot<T>> for Slots {
    type Output = T;

    fn index(&self, _: Slot<T>) -> &T {
        self.0.iter().find_map(|state| state.downcast_ref()).expect("every pane has filled its slot")
    }
}

impl<T: Any> IndexMut<Slot<T>> for Slots {
    fn index_mut(&mut self, _: Slot<T>) -> &mut T {
        self.0.iter_mut().find_map(|state| state.downcast_mut()).expect("every pane has filled its slot")
    }
}
