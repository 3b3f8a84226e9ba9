//! The one context for huge integers, so that reading and printing them share plans and `--threads`.

use std::cell::RefCell;

use powser::integer::Context;

pub fn with<T>(job: impl FnOnce(&mut Context) -> T) -> T {
    thread_local!(static CONTEXT: RefCell<Context> = RefCell::default());
    CONTEXT.with_borrow_mut(job)
}
