//! One form for the methods that the tuned back ends all run as one depth-first walk.

use crate::{Relay, Route, Step};

/// Any of a forward transform, steps and an inverse transform, in that order.
pub(super) struct Job<'a, E> {
    /// The slot to transform into, and from what.
    pub input: Option<(usize, Source<'a, E>)>,
    pub steps: &'a [Step],
    /// The slot to invert, and into what.
    pub output: Option<(usize, Target<'a, E>)>,
}

#[derive(Clone, Copy)]
pub(super) enum Source<'a, E> {
    Coefficients(&'a [E]),
    /// What a [`Target::Relay`] left in the slot.
    Relayed,
}

pub(super) enum Target<'a, E> {
    /// The index of the first one wanted, and where they go.
    Coefficients(usize, &'a mut [E]),
    /// The upper half, less these terms, goes through the first pass of a forward transform.
    Relay(&'a [E]),
}

impl<'a, E> Job<'a, E> {
    /// Into slot 0.
    #[inline]
    pub fn forward(input: &'a [E]) -> Self {
        Self { input: Some((0, Source::Coefficients(input))), steps: &[], output: None }
    }

    /// From slot 0.
    #[inline]
    pub fn inverse(start: usize, output: &'a mut [E]) -> Self {
        Self { input: None, steps: &[], output: Some((0, Target::Coefficients(start, output))) }
    }

    #[inline]
    pub fn combine(steps: &'a [Step]) -> Self {
        Self { input: None, steps, output: None }
    }

    #[inline]
    pub fn convolve(source: Source<'a, E>, route: Route<'a>, output: &'a mut [E]) -> Self {
        Self {
            input: Some((route.input_slot, source)),
            steps: route.steps,
            output: Some((route.output_slot, Target::Coefficients(route.start, output))),
        }
    }

    #[inline]
    pub fn first_leg(relay: Relay<'a, E>, target: Target<'a, E>) -> Self {
        Self {
            input: relay.input.map(|(input, slot)| (slot, Source::Coefficients(input))),
            steps: relay.steps,
            output: Some((relay.route.input_slot, target)),
        }
    }

    /// The two legs of a relay that passes on the whole upper half.
    #[inline]
    pub fn legs(relay: Relay<'a, E>, output: &'a mut [E]) -> [Self; 2] {
        let Relay { subtrahend, route, .. } = relay;
        [
            Self::first_leg(relay, Target::Relay(subtrahend)),
            Self::convolve(Source::Relayed, route, output),
        ]
    }
}
