//! The blockwise algorithms on huge integers, against their formulas and their limits.

use algos::Algorithm::{self, Harvey, VanDerHoeven};
use algos::integer::{self, Calculator, Cutting, Number};
use algos::{Counting, Counts, Error, Operation};
use num_bigint::BigInt;
use transform::integer::DigitNtt;

use crate::costs::{BLOCK_SIZE, limit_cell};
use crate::options::Options;
use crate::report::{Report, row};

const PARAMETERS: [usize; 7] = [4, 8, 16, 32, 64, 128, 256];

#[derive(Clone, Copy)]
enum Work {
    Sqrt,
    Sqrtrem,
    Div,
    Divrem,
    Inv,
}

#[derive(Clone, Copy)]
pub struct Row {
    work: Work,
    /// The slope and the offset of the transforms of length 2m, where there are no others as long.
    formula: Option<(usize, usize)>,
    limit: (u32, u32),
}

pub const ROWS: &[Row] = &[
    Row { work: Work::Sqrt, formula: Some((4, 3)), limit: (4, 3) },
    Row { work: Work::Sqrtrem, formula: None, limit: (5, 3) },
    Row { work: Work::Inv, formula: Some((13, 2)), limit: (13, 9) },
    Row { work: Work::Div, formula: Some((5, 1)), limit: (5, 3) },
    Row { work: Work::Divrem, formula: None, limit: (13, 6) },
];

/// A number of exactly `limbs` limbs, which follow no pattern.
fn operand(limbs: usize, seed: u64) -> BigInt {
    let mut rng = fastrand::Rng::with_seed(seed);
    let halves = (0..2 * limbs).map(|_| rng.u32(..) | 1 << 31).collect();
    BigInt::new(num_bigint::Sign::Plus, halves)
}

impl Work {
    fn method(self) -> (Operation, Algorithm) {
        match self {
            Self::Sqrt => (Operation::Sqrt, Harvey),
            Self::Sqrtrem => (Operation::Sqrtrem, Harvey),
            Self::Div => (Operation::Div, VanDerHoeven),
            Self::Divrem => (Operation::Divrem, VanDerHoeven),
            Self::Inv => (Operation::Inv, Harvey),
        }
    }

    /// The blocks for each unit of the parameter, and its letter.
    fn order(self) -> (usize, char) {
        if matches!(self, Self::Inv) { (3, 's') } else { (1, 'r') }
    }

    /// The transforms for a result of `n` limbs, and whether `num_bigint`'s product confirms it.
    fn run(self, n: usize) -> Result<(Counts, bool), Error> {
        let engine = &Calculator::new(Counting::new(DigitNtt::new()));
        let cutting = Cutting { base_case: 0, block_size: Some(BLOCK_SIZE) };
        let (a, b) = (operand(n, 1), operand(n, 2));
        let near = |digits| (Number::into_integer(digits) - &a).bits() <= 2;
        let exact = |(digits, rest)| {
            Number::into_integer(digits) == a && Number::into_integer(rest) == b.clone() - 1
        };
        let (square, product) = (|| &a * &a + &b - 1, || &a * &b + &b - 1);
        let divisor = engine.integer(&b)?;
        let right = match self {
            Self::Sqrt => near(integer::root(engine, &engine.integer(&square())?, 0, cutting)?),
            Self::Sqrtrem => exact(integer::sqrtrem(engine, &engine.integer(&square())?, cutting)?),
            Self::Div => {
                near(integer::quotient(engine, &engine.integer(&product())?, 0, &divisor, cutting)?)
            }
            Self::Divrem => {
                exact(integer::divrem(engine, &engine.integer(&product())?, &divisor, cutting)?)
            }
            Self::Inv => {
                let power = 2 * n - 2;
                let inverse =
                    Number::into_integer(integer::reciprocal(engine, power, &divisor, cutting)?);
                (inverse * &b - (BigInt::ONE << (64 * power))).bits() <= b.bits() + 1
            }
        };
        Ok((engine.transform().take(), right))
    }

    /// The counts at a parameter, and the result's length.
    fn count(self, parameter: usize, report: &mut Report) -> (Counts, usize) {
        let n = self.order().0 * parameter * BLOCK_SIZE;
        let (counts, right) = self.run(n).unwrap_or_default();
        let operation = self.method().0;
        report
            .record_run(right, format!("integer {operation} with parameter {parameter} is wrong"));
        (counts, n)
    }
}

impl Row {
    fn transforms(self, parameters: &[usize], report: &mut Report) -> Option<Vec<String>> {
        let ((slope, offset), (operation, algorithm)) = (self.formula?, self.work.method());
        let cells = parameters.iter().map(|&parameter| {
            let counted = self.work.count(parameter, report).0.at(2 * BLOCK_SIZE).total();
            let expected = slope * parameter - offset;
            let mark = report.require(
                counted == expected,
                format!(
                    "integer {operation} with parameter {parameter}: expected {expected} \
                     transforms, counted {counted}"
                ),
            );
            format!("{counted}{mark}")
        });
        let formula = format!("{slope}{}-{offset}", self.work.order().1);
        Some(row([&operation, &algorithm, &formula], cells))
    }

    fn costs(self, report: &mut Report) -> Vec<String> {
        let (operation, algorithm) = self.work.method();
        let costs = PARAMETERS.map(|parameter| {
            let (counts, n) = self.work.count(parameter, report);
            counts.cost(n)
        });
        let limit = limit_cell(&format!("integer {operation}"), &costs, self.limit, report);
        row([&operation, &algorithm], costs.iter().map(|cost| format!("{cost:.3}")).chain([limit]))
    }
}

pub fn tabulate(rows: &[Row], options: &Options, report: &mut Report) {
    let rows = rows.iter().filter(|row| {
        let (operation, algorithm) = row.work.method();
        options.has_method(operation, algorithm)
    });
    let counted: Vec<_> =
        rows.clone().filter_map(|row| row.transforms(&options.blocks, report)).collect();
    if !counted.is_empty() {
        report.paragraph("## Huge integers: transforms of length 2m, against r or s");
        let columns = options.blocks.iter().map(usize::to_string);
        report.table(row([&"integer", &"algorithm", &"formula"], columns), counted);
    }
    let costs: Vec<_> = rows.map(|row| row.costs(report)).collect();
    if !costs.is_empty() {
        report.paragraph(&format!(
            "## Huge integers: counted cost in M(n), first block included\n\
             A block has {BLOCK_SIZE} limbs."
        ));
        let columns = PARAMETERS.iter().map(usize::to_string).chain(["limit".to_owned()]);
        report.table(row([&"integer", &"algorithm"], columns), costs);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::verdict_of;

    #[test]
    fn the_count_of_the_series_reciprocal_is_a_mismatch() {
        let row = Row { work: Work::Inv, formula: Some((13, 3)), limit: (13, 9) };
        let causes = verdict_of(&[], |_, _, report| _ = row.transforms(&[2], report)).unwrap_err();
        assert!(causes[0].contains("expected 23 transforms, counted 24"), "{causes:?}");
    }
}
