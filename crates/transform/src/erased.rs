//! A back end chosen at run time.

use std::any::Any;
use std::fmt;

use crate::{
    Elem, Error, Interrupt, Point, Relay, Ring, Route, Shape, Spectra, Step, Transform, Wrap,
};

/// Any back end over the ring `R`, behind one type.
pub struct AnyTransform<R: Ring>(Box<dyn Transform<Ring = R, Plan = AnyPlan>>);

/// A plan of an [`AnyTransform`]. It serves only the back end that made it.
#[derive(Debug)]
pub struct AnyPlan(Box<dyn Any + Send + Sync>);

impl<R: Ring> AnyTransform<R> {
    /// Hides the type of `transform`.
    pub fn new(transform: impl Transform<Ring = R> + 'static) -> Self {
        Self(Box::new(Erased(transform)))
    }
}

impl<R: Ring> fmt::Debug for AnyTransform<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AnyTransform").field(&self.name()).field(self.ring()).finish()
    }
}

struct Erased<T>(T);

const FOREIGN_PLAN: &str = "a plan serves only the back end that made it";

fn downcast<P: 'static>(plan: &AnyPlan) -> &P {
    plan.0.downcast_ref().expect(FOREIGN_PLAN)
}

/// Passes every method but `plan` and `watch` on to `self.0`, with the plan as `$inner` sees it.
macro_rules! delegate {
    ($inner:path) => {
        fn ring(&self) -> &Self::Ring {
            self.0.ring()
        }

        fn name(&self) -> &'static str {
            self.0.name()
        }

        fn wrap(&self) -> Wrap {
            self.0.wrap()
        }

        fn next_len(&self, len: usize) -> Option<usize> {
            self.0.next_len(len)
        }

        fn next_fast_len(&self, len: usize) -> Option<usize> {
            self.0.next_fast_len(len)
        }

        fn next_product_len(&self, len: usize) -> Option<usize> {
            self.0.next_product_len(len)
        }

        fn spectrum_len(&self, shape: Shape) -> usize {
            self.0.spectrum_len(shape)
        }

        fn scratch_len(&self, plan: &AnyPlan) -> usize {
            self.0.scratch_len($inner(plan))
        }

        fn plan_bytes(&self, plan: &AnyPlan) -> usize {
            self.0.plan_bytes($inner(plan))
        }

        fn set_interrupt(&mut self, interrupt: &Interrupt) {
            self.0.set_interrupt(interrupt);
        }

        fn forward(
            &self,
            plan: &AnyPlan,
            input: &[Elem<Self>],
            spectrum: &mut [Point<Self>],
            scratch: &mut [Point<Self>],
        ) {
            self.0.forward($inner(plan), input, spectrum, scratch);
        }

        fn inverse(
            &self,
            plan: &AnyPlan,
            spectrum: &mut [Point<Self>],
            start: usize,
            output: &mut [Elem<Self>],
            scratch: &mut [Point<Self>],
        ) {
            self.0.inverse($inner(plan), spectrum, start, output, scratch);
        }

        fn combine(&self, plan: &AnyPlan, spectra: &mut Spectra<'_, Point<Self>>, steps: &[Step]) {
            self.0.combine($inner(plan), spectra, steps);
        }

        fn convolve(
            &self,
            plan: &AnyPlan,
            input: &[Elem<Self>],
            spectra: &mut Spectra<'_, Point<Self>>,
            route: Route<'_>,
            output: &mut [Elem<Self>],
            scratch: &mut [Point<Self>],
        ) {
            self.0.convolve($inner(plan), input, spectra, route, output, scratch);
        }

        fn relay(
            &self,
            plan: &AnyPlan,
            spectra: &mut Spectra<'_, Point<Self>>,
            relay: Relay<'_, Elem<Self>>,
            between: &mut [Elem<Self>],
            output: &mut [Elem<Self>],
            scratch: &mut [Point<Self>],
        ) {
            self.0.relay($inner(plan), spectra, relay, between, output, scratch);
        }
    };
}

impl<T: Transform> Transform for Erased<T> {
    type Ring = T::Ring;
    type Plan = AnyPlan;

    fn plan(&self, shape: Shape) -> Result<AnyPlan, Error> {
        Ok(AnyPlan(Box::new(self.0.plan(shape)?)))
    }

    fn watch(&self, plan: &mut AnyPlan, interrupt: &Interrupt) {
        self.0.watch(plan.0.downcast_mut().expect(FOREIGN_PLAN), interrupt);
    }

    delegate!(downcast);
}

impl<R: Ring> Transform for AnyTransform<R> {
    type Ring = R;
    type Plan = AnyPlan;

    fn plan(&self, shape: Shape) -> Result<AnyPlan, Error> {
        self.0.plan(shape)
    }

    fn watch(&self, plan: &mut AnyPlan, interrupt: &Interrupt) {
        self.0.watch(plan, interrupt);
    }

    delegate!(std::convert::identity);
}
