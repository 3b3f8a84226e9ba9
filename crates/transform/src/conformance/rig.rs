//! Running a case on a back end, and judging the result.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::cases::{Calls, Case, SHORT_LEN};
use super::failure::{Failure, Property};
use super::sample::{Sample, distance};
use super::schoolbook::{Expected, Schoolbook};
use crate::memory::Buffer;
use crate::{Elem, Error, Relay, Route, Shape, Spectra, Transform};

/// A relative error above this is a wrong result, not an inaccurate one.
const NEARLY_RIGHT: f64 = 1e-5;

/// The state in which the back end finds its buffers.
#[derive(Clone, Copy, PartialEq)]
enum Memory {
    Zeroed,
    Dirty,
    DirtyAndMisaligned,
}

impl Memory {
    /// `len` values inside `buffer`. Dirty ones have every bit set: NaN, or no residue.
    fn prepare<V: Pod>(self, buffer: &mut Buffer<u8>, len: usize) -> Result<&mut [V], Error> {
        let offset = if self == Self::DirtyAndMisaligned { align_of::<V>() } else { 0 };
        let size = len * size_of::<V>();
        // The spare byte gives even an empty slice an aligned address.
        let bytes = &mut buffer.reserve(offset + size + 1)?[offset..][..size];
        bytes.fill(if self == Self::Zeroed { 0 } else { u8::MAX });
        Ok(cast_slice_mut(bytes))
    }
}

/// Runs `case` with the tightest truthful shape, on dirty and misaligned memory, and in parallel.
pub fn check<T>(backend: &T, len: usize, case: &Case<Elem<T>>) -> Result<(), Failure>
where
    T: Transform + ?Sized,
    Elem<T>: Sample,
{
    let fail =
        |(property, detail): (Property, String)| Failure::new(backend, property, len, detail);
    let unplanned = |error: Error| fail((Property::Planning, error.to_string()));

    let slots = case.reads.iter().map(|(slot, _)| slot + 1).fold(case.operands.len(), usize::max);
    let schoolbook = Schoolbook { ring: backend.ring(), len, wrap: backend.wrap() };
    let (expected, shape) = schoolbook.run(case, slots);
    let plan = match backend.plan(shape) {
        Err(Error::UnsupportedLength { .. }) if shape.factors > 2 => return Ok(()),
        plan => plan.map_err(unplanned)?,
    };
    let run_on = |memory| run(backend, &plan, shape, slots, case, memory).map_err(unplanned);

    let outputs = run_on(Memory::Dirty)?;
    if let Err((_, detail)) = judge(case, &expected, &outputs) {
        judge(case, &expected, &run_on(Memory::Zeroed)?).map_err(fail)?;
        return Err(fail((Property::DirtyBuffers, detail)));
    }
    // At long lengths, the cases that use every method stand for the rest.
    if len > SHORT_LEN && case.property != Property::Steps && matches!(case.calls, Calls::Separate)
    {
        return Ok(());
    }
    judge(case, &expected, &run_on(Memory::DirtyAndMisaligned)?)
        .map_err(|(_, detail)| fail((Property::MisalignedBuffers, detail)))?;

    let shape = shape.with_parallel(true);
    let plan = backend.plan(shape).map_err(unplanned)?;
    let parallel = run(backend, &plan, shape, slots, case, Memory::Dirty).map_err(unplanned)?;
    if cast_slice::<_, u8>(&parallel.concat()) != cast_slice::<_, u8>(&outputs.concat()) {
        return Err(fail((Property::Parallel, format!("a {:?} case differs", case.property))));
    }
    Ok(())
}

/// The coefficients that each of the case's reads gives.
fn run<T: Transform + ?Sized>(
    backend: &T,
    plan: &T::Plan,
    shape: Shape,
    slots: usize,
    case: &Case<Elem<T>>,
    memory: Memory,
) -> Result<Vec<Vec<Elem<T>>>, Error> {
    let [mut points, mut scratch, mut between, mut output] = Default::default();
    let (spectrum_len, scratch_len) = (backend.spectrum_len(shape), backend.scratch_len(plan));
    let spectra =
        &mut Spectra::new(memory.prepare(&mut points, slots * spectrum_len)?, spectrum_len);

    let fused = match &case.calls {
        Calls::Separate => None,
        Calls::Convolve(input_slot) => Some(*input_slot),
        Calls::Relay(leg) => leg.input_slot,
    };
    for (slot, operand) in case.operands.iter().enumerate().filter(|&(slot, _)| Some(slot) != fused)
    {
        let scratch = memory.prepare(&mut scratch, scratch_len)?;
        backend.forward(plan, operand, spectra.slot_mut(slot), scratch);
    }
    if matches!(case.calls, Calls::Separate) {
        backend.combine(plan, spectra, &case.steps);
    }
    let mut outputs = Vec::new();
    for (slot, range) in case.reads.iter().cloned() {
        let scratch = memory.prepare(&mut scratch, scratch_len)?;
        let output = memory.prepare(&mut output, range.len())?;
        let route_from = |input_slot| Route::new(input_slot, &case.steps, slot, range.start);
        match &case.calls {
            &Calls::Convolve(input_slot) if outputs.is_empty() => {
                let (input, route) = (&case.operands[input_slot], route_from(input_slot));
                backend.convolve(plan, input, spectra, route, output, scratch);
            }
            Calls::Relay(leg) if outputs.is_empty() => {
                let input = leg.input_slot.map(|slot| (&case.operands[slot][..], slot));
                let (start, route) = (leg.passed.start, route_from(leg.slot));
                let relay = Relay::new(input, &leg.steps, start, &leg.terms, route);
                let between = memory.prepare(&mut between, leg.passed.len())?;
                backend.relay(plan, spectra, relay, between, output, scratch);
            }
            _ => backend.inverse(plan, spectra.slot_mut(slot), range.start, output, scratch),
        }
        outputs.push(output.to_vec());
    }
    Ok(outputs)
}

fn judge<E: Sample>(
    case: &Case<E>,
    expected: &[Expected<E>],
    outputs: &[Vec<E>],
) -> Result<(), (Property, String)> {
    for ((slot, range), output) in case.reads.iter().zip(outputs) {
        let Expected { coefficients, scale, .. } = &expected[*slot];
        let roundings =
            8.0 + 2.0 * (coefficients.len() as f64).log2() + case.steps.len() as f64 / 4.0;
        let bound = roundings * E::EPSILON * scale;
        let error = distance(output, coefficients[range.clone()].iter().copied());
        if error <= bound {
            continue;
        }
        let nearly_right = E::EPSILON > 0.0 && error <= NEARLY_RIGHT * scale;
        let lens: Vec<_> = case.operands.iter().map(Vec::len).collect();
        let detail = format!(
            "coefficients {range:?} of slot {slot} err by {error:.1e}, over the bound of \
             {bound:.1e}, after {:?} on operands of lengths {lens:?}",
            case.steps
        );
        return Err((if nearly_right { Property::Accuracy } else { case.property }, detail));
    }
    Ok(())
}
