//! The plans that an engine keeps, and their memory.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use transform::{Interrupt, Shape, Transform};

use crate::Error;

/// The oldest plan goes when there are more, so that many different lengths cannot fill memory.
const MAX_PLANS: usize = 96;

struct Known<P> {
    shape: Shape,
    plan: Arc<P>,
    /// Whether it has the interrupt in force. It gets a new one only when it is next used, because
    /// a caller may set one for each short call.
    is_watching: bool,
}

pub(crate) struct Plans<T: Transform> {
    /// The oldest comes first.
    known: RefCell<Vec<Known<T::Plan>>>,
    /// Their sum, which changes only with the list, and is asked for after every short call.
    bytes: Cell<usize>,
}

impl<T: Transform> Plans<T> {
    pub(crate) fn new() -> Self {
        Self { known: RefCell::default(), bytes: Cell::default() }
    }

    pub(crate) fn get(
        &self,
        transform: &T,
        shape: Shape,
        interrupt: &Interrupt,
    ) -> Result<Arc<T::Plan>, Error> {
        let mut plans = self.known.borrow_mut();
        let index = match plans.iter().position(|known| known.shape == shape) {
            Some(index) => index,
            None => {
                let plan = Arc::new(transform.plan(shape)?);
                if plans.len() == MAX_PLANS {
                    plans.remove(0);
                }
                plans.push(Known { shape, plan, is_watching: false });
                self.bytes.set(plans.iter().map(|known| transform.plan_bytes(&known.plan)).sum());
                plans.len() - 1
            }
        };
        let Known { plan, is_watching, .. } = &mut plans[index];
        if !*is_watching {
            let plan = Arc::get_mut(plan).expect("no call is under way when an interrupt is set");
            transform.watch(plan, interrupt);
            *is_watching = true;
        }
        Ok(Arc::clone(plan))
    }

    /// Notes that another interrupt is in force.
    pub(crate) fn forget_interrupt(&mut self) {
        self.known.get_mut().iter_mut().for_each(|known| known.is_watching = false);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes.get()
    }
}
