//! The plans that an engine keeps, and their memory.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use transform::{Shape, Transform};

use crate::Error;

/// The oldest plan goes when there are more, so that many different lengths cannot fill memory.
const MAX_PLANS: usize = 96;

pub(crate) struct Plans<T: Transform> {
    /// The oldest comes first.
    known: RefCell<Vec<(Shape, Arc<T::Plan>)>>,
    /// Their sum, which changes only with the list, and is asked for after every short call.
    bytes: Cell<usize>,
}

impl<T: Transform> Plans<T> {
    pub(crate) fn new() -> Self {
        Self { known: RefCell::default(), bytes: Cell::default() }
    }

    pub(crate) fn get(&self, transform: &T, shape: Shape) -> Result<Arc<T::Plan>, Error> {
        let mut known = self.known.borrow_mut();
        if let Some((_, plan)) = known.iter().find(|known| known.0 == shape) {
            return Ok(Arc::clone(plan));
        }
        let plan = Arc::new(transform.plan(shape)?);
        if known.len() == MAX_PLANS {
            known.remove(0);
        }
        known.push((shape, Arc::clone(&plan)));
        self.bytes.set(known.iter().map(|(_, plan)| transform.plan_bytes(plan)).sum());
        Ok(plan)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes.get()
    }
}
