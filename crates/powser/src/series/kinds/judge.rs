//! Tells which of a step's first terms are zero, by asking one arithmetic after another.
//!
//! A ball or a residue quickly proves that a term is not zero. That it is zero, only a ball with no
//! radius or an exact rational proves. So a formula starts at the same term in every kind, and a
//! modulus that divides that term is an error, not a different series.

use std::ops::Range;

use num_rational::BigRational;
use num_traits::One;
use transform::Interrupt;

use super::constants::Constants;
use super::context::{Kinds, RationalSeries};
use crate::arithmetic::Arithmetic;
use crate::ball::{self, Balls};
use crate::call::number::Number;
use crate::context::arithmetic::Shared;
use crate::series::error::{Error, ErrorKind};
use crate::series::plan::{Effort, Found, Id, Judge, Program};
use crate::series::run::{Memory, Run, Values};
use crate::{Exponent, MAX_LEN};

/// The precisions of the first look in balls, and of the last.
const BITS: [usize; 2] = [128, 4096];

/// The most terms that a step may compute for an answer that is not needed.
const QUICK_TERMS: usize = 64;

/// The kind whose terms are asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Floats { is_complex: bool },
    Rationals,
    Residues(u128),
}

#[derive(Clone, Copy)]
enum Witness {
    /// At the precision with this place in [`BITS`].
    Balls {
        level: usize,
        is_complex: bool,
    },
    Rationals,
    /// Knows equal irrational constant terms by their formulas.
    Constants,
    /// A residue of 0 counts only where there is no rational to ask, as for sqrt(2 + x).
    Residues {
        modulus: u128,
        is_last: bool,
    },
}

/// For each term, whether it is zero, if that is known.
type Verdicts = Vec<Option<bool>>;

/// The witnesses for one target, with the terms that each has computed.
pub(crate) struct Jury<'a, 'k> {
    kinds: &'a mut Kinds<'k>,
    target: Target,
    balls: [Values<ball::Series>; 2],
    rationals: Values<RationalSeries>,
    residues: Values<Shared<u64>>,
    constants: Constants,
}

struct Question<'a> {
    program: &'a Program,
    id: Id,
    indices: Range<i64>,
    interrupt: &'a Interrupt,
    effort: Effort,
}

impl Question<'_> {
    fn len(&self) -> usize {
        self.indices.clone().count()
    }

    fn terms<A: Arithmetic>(
        &self,
        kind: &mut A,
        values: &mut Values<A::Series>,
    ) -> Result<A::Series, Error> {
        let Self { program, interrupt, .. } = *self;
        let most_terms = if self.effort == Effort::Quick { QUICK_TERMS } else { MAX_LEN };
        Run { program, kind, values, interrupt, most_terms }.terms(
            self.id,
            self.indices.clone(),
            Memory::Keep,
        )
    }

    fn verdicts<A: Arithmetic>(
        &self,
        kind: &mut A,
        values: &mut Values<A::Series>,
    ) -> Result<Verdicts, Error> {
        let terms = self.terms(kind, values)?;
        Ok((0..self.len())
            .map(|k| if k < kind.len(&terms) { kind.is_zero(&terms, k) } else { Some(true) })
            .collect())
    }
}

impl<'a, 'k> Jury<'a, 'k> {
    pub(crate) fn new(kinds: &'a mut Kinds<'k>, target: Target) -> Self {
        let (balls, rationals, residues, constants) = Default::default();
        Self { kinds, target, balls, rationals, residues, constants }
    }

    fn witnesses(&self, effort: Effort) -> Vec<Witness> {
        match self.target {
            Target::Rationals => vec![Witness::Rationals],
            Target::Residues(modulus) => {
                let residues = |is_last| Witness::Residues { modulus, is_last };
                vec![residues(false), Witness::Rationals, residues(true)]
            }
            Target::Floats { is_complex } => {
                let balls = |level| Witness::Balls { level, is_complex };
                let last = (effort == Effort::Thorough).then(|| balls(1));
                [balls(0), Witness::Rationals, Witness::Constants].into_iter().chain(last).collect()
            }
        }
    }

    fn ask(&mut self, witness: Witness, question: &Question<'_>) -> Result<Verdicts, Error> {
        let Self { kinds, balls, rationals, residues, constants, .. } = self;
        match witness {
            Witness::Balls { level, is_complex } => kinds.balls(question.len(), |engines| {
                question
                    .verdicts(&mut Balls::new(engines, BITS[level], is_complex), &mut balls[level])
            }),
            Witness::Rationals => {
                kinds.rationals(question.len(), |kind| question.verdicts(kind, rationals))
            }
            Witness::Residues { modulus, is_last } => {
                let verdicts = question.verdicts(kinds.residues(modulus)?, residues)?;
                Ok(verdicts
                    .into_iter()
                    .map(|verdict| verdict.filter(|&is_zero| is_last || !is_zero))
                    .collect())
            }
            Witness::Constants => {
                let rational = |id| {
                    rational_term(kinds, rationals, &Question { id, indices: 0..1, ..*question })
                };
                let is_zero = question.indices.start == 0
                    && constants.is_zero(question.program, question.id, rational);
                Ok(vec![is_zero.then_some(true)])
            }
        }
    }
}

/// The one term that is asked about, if it is rational.
fn rational_term(
    kinds: &mut Kinds<'_>,
    values: &mut Values<RationalSeries>,
    question: &Question<'_>,
) -> Option<BigRational> {
    let term = kinds.rationals(1, |kind| {
        let term = question.terms(kind, values)?;
        Ok(kind.fractions(term, 1)?)
    });
    term.ok()?.pop()
}

impl Judge for Jury<'_, '_> {
    fn scan(
        &mut self,
        program: &Program,
        id: Id,
        indices: Range<i64>,
        effort: Effort,
    ) -> Result<Found, Error> {
        let question = Question {
            program,
            id,
            indices: indices.clone(),
            effort,
            interrupt: &self.kinds.settings.interrupt,
        };
        crate::runtime::limits::check_len(question.len())?;
        let (mut verdicts, mut failure, mut index) = (Verdicts::new(), None, indices.start);
        for witness in self.witnesses(effort) {
            match self.ask(witness, &question) {
                Ok(answers) => {
                    verdicts.resize(verdicts.len().max(answers.len()), None);
                    verdicts
                        .iter_mut()
                        .zip(answers)
                        .for_each(|(verdict, answer)| *verdict = verdict.or(answer));
                }
                Err(error) if error.is_interruption() || error.is_too_long() => return Err(error),
                // Only a failure in the kind that is asked for counts, and more bits may mend one of accuracy.
                Err(error) => match (witness, error.kind()) {
                    (Witness::Rationals, _) if self.target != Target::Rationals => {}
                    (_, ErrorKind::Arithmetic(crate::Error::Inaccurate { .. })) => {}
                    _ => failure = failure.or(Some(error)),
                },
            }
            let zeros = verdicts.iter().take_while(|&&verdict| verdict == Some(true)).count();
            index = indices.start + zeros as i64;
            match verdicts.get(zeros) {
                _ if index == indices.end => return Ok(Found::Zeros),
                Some(Some(false)) => return Ok(Found::NonZero(index)),
                _ => {}
            }
        }
        failure.map_or(Ok(Found::Undecided { index, bits: BITS[1] }), Err)
    }

    fn rational_root(
        &mut self,
        program: &Program,
        id: Id,
        exponent: Exponent,
    ) -> Option<[Number; 2]> {
        let (Target::Residues(_), low) = (self.target, program.shape(id).low) else { return None };
        let question = Question {
            program,
            id,
            indices: low..low + 1,
            effort: Effort::Thorough,
            interrupt: &self.kinds.settings.interrupt,
        };
        let values = &mut self.rationals;
        let pair = self.kinds.rationals(1, |kind| {
            let leading = question.terms(kind, values)?;
            let root = kind.pow(&leading, exponent, 1)?;
            Ok([kind.fractions(leading, 1)?.pop(), kind.fractions(root, 1)?.pop()])
        });
        let [leading, root] = pair.ok()?;
        Some([leading.filter(|leading| !leading.is_one())?.into(), root?.into()])
    }
}
