//! Kronecker's substitution, for wide terms: a series is one integer, with whole digits for each.
//!
//! Digits are signed, and every integer has just one such form. So the digits of the product in
//! a term's slot are that term's own, and no slot borrows from the next.

use algos::integer::Number;
use algos::integer::digits::{from_twos_complement, is_negative};

use super::rows::{Integers, Size};
use crate::Error;
use crate::integer::arithmetic::{DigitEngine, admit_product};

fn pack<'e>(engine: &'e DigitEngine, f: &Integers, slot: usize) -> Result<Number<'e>, Error> {
    let mut digits = engine.zeros(f.len() * slot)?;
    for (digits, row) in digits.chunks_mut(slot).zip(f.limbs.chunks(f.width())) {
        let limbs = bytemuck::cast_slice_mut(&mut digits[..row.len()]);
        limbs.copy_from_slice(row);
        let negative = Integers::take_sign(limbs);
        from_twos_complement(digits, negative);
    }
    Ok(digits)
}

pub fn product(
    engine: &DigitEngine,
    [f, g]: [&Integers; 2],
    size: &Size,
    terms: &mut Integers,
) -> Result<(), Error> {
    // Signed digits hold every number of two bits fewer than they have.
    let slot = (size.bits + 3).div_ceil(64);
    admit_product(engine, f.len().saturating_mul(slot), g.len().saturating_mul(slot))?;
    let a = pack(engine, f, slot)?;
    let b = (!std::ptr::eq(f, g)).then(|| pack(engine, g, slot)).transpose()?;
    let digits = algos::integer::product(engine, &a, b.as_ref().unwrap_or(&a))?;
    drop((a, b));

    for (row, digits) in terms.rows().zip(digits.chunks(slot).skip(size.window.start)) {
        let (negative, mut carry) = (is_negative(digits), 0);
        for (index, limb) in row.iter_mut().enumerate() {
            let digit = i128::from(digits.get(index).copied().unwrap_or(0));
            carry += if negative { -digit } else { digit };
            (*limb, carry) = (carry as u64, carry >> 64);
        }
        Integers::put_sign(row, negative);
    }
    Ok(())
}
