//! The engines that work on integers runs on.

use algos::Engine;
use transform::Interrupt;
use transform::integer::{DigitNtt, WordNtt};

use crate::integer::arithmetic::DigitEngine;
use crate::runtime::runner::EngineSet;

/// An engine for huge integers, and engines for series of words.
pub(crate) struct Engines {
    pub digits: DigitEngine,
    /// With one, two and three primes.
    pub words: [Engine<WordNtt>; 3],
}

impl Engines {
    /// Engines that make no tables until a call needs them.
    pub(crate) fn new() -> Self {
        let words = [1, 2, 3].map(|primes| Engine::new(WordNtt::new(primes)));
        Self { digits: DigitEngine::new(DigitNtt::new()), words }
    }
}

impl EngineSet for Engines {
    fn set_parallel(&mut self, parallel: bool) {
        self.digits.set_parallel(parallel);
        self.words.iter_mut().for_each(|engine| engine.set_parallel(parallel));
    }

    fn set_interrupt(&mut self, interrupt: Interrupt) {
        self.words.iter_mut().for_each(|engine| engine.set_interrupt(interrupt.clone()));
        self.digits.set_interrupt(interrupt);
    }

    fn memory_bytes(&self) -> usize {
        self.digits.memory_bytes() + self.words.iter().map(Engine::memory_bytes).sum::<usize>()
    }
}
