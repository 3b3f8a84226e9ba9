//! The computations that a back end is put through.

use std::ops::Range;

use super::failure::{Failure, Property};
use super::sample::Sample;
use crate::Ring;
use crate::Step::{self, Add, AddProduct, Clear, Double, Negate, Shift, Store};

/// Up to this length, O(N^2) work is affordable.
pub const SHORT_LEN: usize = 128;

/// Forward transforms, pointwise steps, then inverse transforms.
pub struct Case<E> {
    pub property: Property,
    /// Operand i is transformed into slot i.
    pub operands: Vec<Vec<E>>,
    /// The second factor of each product is one that the schoolbook multiplies by quickly.
    pub steps: Vec<Step>,
    /// Distinct slots to invert, and the coefficients wanted of each.
    pub reads: Vec<(usize, Range<usize>)>,
    pub calls: Calls<E>,
}

/// The methods that run a case.
pub enum Calls<E> {
    Separate,
    /// The operand for this slot, the steps and the first read are one call of `convolve`.
    Convolve(usize),
    /// This leg, the steps and the first read are one call of `relay`.
    Relay(Leg<E>),
}

/// The first leg of a relay.
pub struct Leg<E> {
    /// The slot whose operand it transforms, if any.
    pub input_slot: Option<usize>,
    pub steps: Vec<Step>,
    /// The slot that is inverted, and then holds what was passed on.
    pub slot: usize,
    pub passed: Range<usize>,
    pub terms: Vec<E>,
}

impl<E> Case<E> {
    /// The same with slots 0 and 1 exchanged if `swap`, so that no method can assume its slots.
    fn swapped_if(mut self, swap: bool) -> Self {
        let rename = |slot: &mut usize| *slot ^= usize::from(swap && *slot < 2);
        let mut first_steps: &mut [Step] = &mut [];
        match &mut self.calls {
            Calls::Separate => {}
            Calls::Convolve(input_slot) => rename(input_slot),
            Calls::Relay(leg) => {
                leg.input_slot.iter_mut().chain([&mut leg.slot]).for_each(rename);
                first_steps = &mut leg.steps;
            }
        }
        for step in first_steps.iter_mut().chain(&mut self.steps) {
            match step {
                Add(slot) | Store(slot) => rename(slot),
                AddProduct(left, right) => [left, right].into_iter().for_each(rename),
                Clear | Negate | Double | Shift => {}
            }
        }
        self.reads.iter_mut().for_each(|(slot, _)| rename(slot));
        self.operands.swap(0, swap.into());
        self
    }
}

type Visit<'a, E> = &'a mut dyn FnMut(Case<E>) -> Result<(), Failure>;

/// Visits every case of length `len`, the simplest first, until one fails.
pub fn for_each<R: Ring<Elem: Sample>>(
    ring: &R,
    len: usize,
    visit: Visit<'_, R::Elem>,
) -> Result<(), Failure> {
    let mut cases = Cases { ring, len, state: len as u64, visit };
    cases.basics()?;
    cases.ranges()?;
    cases.steps()?;
    cases.extremes()?;
    cases.convolutions()?;
    cases.relays()
}

struct Cases<'a, R: Ring> {
    ring: &'a R,
    len: usize,
    state: u64,
    visit: Visit<'a, R::Elem>,
}

impl<R: Ring<Elem: Sample>> Cases<'_, R> {
    fn basics(&mut self) -> Result<(), Failure> {
        let operands = self.operands(1);
        self.whole(Property::RoundTrip, operands, &[], 0..1)?;
        let operands = self.operands(2);
        self.whole(Property::Product, operands, &[AddProduct(0, 1), Store(2)], 2..3)?;
        let operands = vec![self.multiplier()];
        self.whole(Property::Product, operands, &[AddProduct(0, 0), Store(0)], 0..1)
    }

    /// Tuned back ends skip halves and thirds, so the cuts fall on and beside those.
    fn ranges(&mut self) -> Result<(), Failure> {
        let (len, half, third) = (self.len, self.len / 2, self.len / 3);
        for cut in [0, 1, third, half.saturating_sub(1), half, half + 1, len - 1] {
            let operands = vec![self.dense(cut)];
            self.whole(Property::ShortInput, operands, &[], 0..1)?;
        }
        let start = self.below(len);
        let random = start..start + 1 + self.below(len - start);
        let halves = [0..half, half..len, 0..half + 1, half.saturating_sub(1)..len];
        let others = [0..0, len..len, 0..1, len - 1..len, third..len - third, len - third..len];
        let reads: Vec<_> = halves.into_iter().chain(others).chain([random]).enumerate().collect();
        let steps = [Add(0)].into_iter().chain((1..reads.len()).map(Store)).collect();
        let (property, operands) = (Property::PartialOutput, self.operands(1));
        (self.visit)(Case { property, operands, steps, reads, calls: Calls::Separate })
    }

    fn steps(&mut self) -> Result<(), Failure> {
        if self.len.is_multiple_of(2) {
            let operands = self.operands(1);
            self.whole(
                Property::Shift,
                operands,
                &[Add(0), Shift, Store(1), Shift, Store(2)],
                1..3,
            )?;
        }
        let products = [[AddProduct(0, 1); 20], [AddProduct(1, 2); 20]];
        let (operands, steps) = (self.operands(3), [products.as_flattened(), &[Store(3)]].concat());
        self.whole(Property::SumOfProducts, operands, &steps, 3..4)?;
        for _ in 0..if self.len <= SHORT_LEN { 4 } else { 1 } {
            let (operands, steps) = (self.operands(3), self.shuffled_steps());
            self.whole(Property::Steps, operands, &steps, 0..5)?;
        }
        for factors in [3, 4] {
            let (operands, steps) = (self.operands(factors), product_of(1..factors, factors));
            self.whole(Property::ManyFactors, operands, &steps, factors..factors + 1)?;
        }
        Ok(())
    }

    /// The largest integers, of both signs, that each shape allows.
    fn extremes(&mut self) -> Result<(), Failure> {
        let long_sum = [&[AddProduct(0, 0); 20][..], &[Double; 8], &[Store(1)]].concat();
        let powers = (1..4).map(|more| product_of(std::iter::repeat_n(0, more), 1));
        for mut steps in powers.chain([long_sum]) {
            steps.extend([Negate, Store(2)]);
            for value in Sample::extremes(self.ring) {
                self.whole(Property::ExtremeResidues, vec![vec![value; self.len]], &steps, 1..3)?;
            }
        }
        Ok(())
    }

    fn convolutions(&mut self) -> Result<(), Failure> {
        let (len, half, third) = (self.len, self.len / 2, self.len / 3);
        // The input's length, the steps, the output's slot and range, and the slots in use.
        let routes = [
            (half, vec![AddProduct(0, 1), Store(0)], 0, 0..len, 2),
            (len, vec![AddProduct(0, 1), Store(2)], 2, half..len, 3),
            (third, vec![AddProduct(0, 1), Store(1)], 1, 0..half, 2),
            (len, vec![AddProduct(0, 1), Add(0), Store(0)], 0, 0..len, 2),
            (half, vec![AddProduct(0, 1), Store(2)], 0, 0..half, 3),
            (0, vec![], 1, len..len, 2),
            (half + 1, self.shuffled_steps(), 3, third..len - third, 5),
        ];
        for (i, (input_len, steps, output_slot, range, slots)) in routes.into_iter().enumerate() {
            let mut operands = self.operands(if slots > 3 { 3 } else { 2 });
            operands[0].truncate(input_len);
            let (reads, calls) = (self.reads(output_slot, range, slots), Calls::Convolve(0));
            let case = Case { property: Property::Convolve, operands, steps, reads, calls };
            (self.visit)(case.swapped_if(i % 2 == 1))?;
        }
        Ok(())
    }

    /// Tuned back ends fuse the legs only if the whole upper half is passed on.
    fn relays(&mut self) -> Result<(), Failure> {
        let (len, half, third) = (self.len, self.len / 2, self.len / 3);
        let product = |slot| vec![AddProduct(0, 1), Store(slot)];
        // The first leg, the number of its terms, and the second leg's output.
        let relays = [
            (true, product(2), 2, half..len, half, 2, 0..half),
            (true, product(0), 0, half..len, 0, 2, half..len),
            (false, vec![], 0, half..len, len, 0, 0..len),
            (false, product(2), 2, half..len, third, 0, 0..third),
            (true, product(0), 0, half..len - 1, half, 0, 0..half),
            (true, product(2), 2, third..len, len, 2, third..len),
        ];
        for (i, relay) in relays.into_iter().enumerate() {
            let (has_input, steps, slot, passed, terms, output_slot, range) = relay;
            let input_slot = has_input.then_some(0);
            let calls =
                Calls::Relay(Leg { input_slot, steps, slot, passed, terms: self.dense(terms) });
            let (operands, reads) = (self.operands(3), self.reads(output_slot, range, 3));
            let steps = vec![AddProduct(slot, 1), Store(output_slot)];
            let case = Case { property: Property::Relay, operands, steps, reads, calls };
            (self.visit)(case.swapped_if(i % 2 == 1))?;
        }
        Ok(())
    }

    /// `range` of the `first` slot, then the whole of each other one.
    fn reads(&self, first: usize, range: Range<usize>, slots: usize) -> Vec<(usize, Range<usize>)> {
        let others = (0..slots).filter(|&slot| slot != first).map(|slot| (slot, 0..self.len));
        [(first, range)].into_iter().chain(others).collect()
    }

    /// Visits a case that reads the whole of each of `slots`.
    fn whole(
        &mut self,
        property: Property,
        operands: Vec<Vec<R::Elem>>,
        steps: &[Step],
        slots: Range<usize>,
    ) -> Result<(), Failure> {
        let reads = slots.map(|slot| (slot, 0..self.len)).collect();
        let (steps, calls) = (steps.to_vec(), Calls::Separate);
        (self.visit)(Case { property, operands, steps, reads, calls })
    }

    /// Every kind of step in a random order, from operands in slots 0 to 2 into slots 3 and 4.
    fn shuffled_steps(&mut self) -> Vec<Step> {
        let mut middle = vec![AddProduct(0, 2), AddProduct(1, 1), AddProduct(2, 1), Add(0), Add(3)];
        middle.extend([Negate, Negate, Negate, Double, Double, Store(3)]);
        if self.len.is_multiple_of(2) {
            middle.extend([Shift; 3]);
        }
        for last in 1..middle.len() {
            middle.swap(last, self.below(last + 1));
        }
        [&[AddProduct(0, 1), Store(3), Clear][..], &middle, &[Store(4)]].concat()
    }

    /// A dense operand, then multipliers.
    fn operands(&mut self, count: usize) -> Vec<Vec<R::Elem>> {
        (0..count).map(|i| if i == 0 { self.dense(self.len) } else { self.multiplier() }).collect()
    }

    fn dense(&mut self, len: usize) -> Vec<R::Elem> {
        (0..len).map(|_| Sample::draw(self.ring, self.bits())).collect()
    }

    /// An operand that is sparse if the length is long. Its spectrum is dense all the same.
    fn multiplier(&mut self) -> Vec<R::Elem> {
        if self.len <= SHORT_LEN {
            return self.dense(self.len);
        }
        let mut operand = vec![self.ring.zero(); self.len];
        for value in self.dense(6) {
            operand[self.below(self.len)] = value;
        }
        operand
    }

    fn below(&mut self, bound: usize) -> usize {
        (self.bits() % bound as u64) as usize
    }

    /// The SplitMix64 generator.
    fn bits(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.state ^ (self.state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    }
}

/// Steps that leave slot 0 times all of `factors` in slot `result`, and in the accumulator.
fn product_of(factors: impl Iterator<Item = usize>, result: usize) -> Vec<Step> {
    let so_far = [0].into_iter().chain(std::iter::repeat(result));
    so_far.zip(factors).flat_map(|(a, b)| [Clear, AddProduct(a, b), Store(result)]).collect()
}
