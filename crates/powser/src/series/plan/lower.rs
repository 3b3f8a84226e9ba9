//! Walks a formula, and adds the steps of each of its parts.

use std::collections::{HashMap, HashSet};

use num_rational::Ratio;

use super::builder::Builder;
use super::equations::Round;
use super::program::Id;
use crate::series::error::{Error, ErrorKind};
use crate::series::formula::{Kind, Part, Series};
use crate::series::walk::post_order;

/// A sum or a product that is deeper than this is regrouped as a balanced tree.
const DEEP: usize = 16;

/// The steps of the parts so far.
#[derive(Default)]
struct Lowered<'a> {
    /// Each part is the sum or the product of a few steps, each with the number of operands in it.
    ///
    /// In a long chain, steps with equally many operands are joined at once, as in counting in binary.
    /// A sum of n short terms then takes n log n work, and few of its parts are in memory together.
    groups: HashMap<Part<'a>, Vec<(Id, usize)>>,
    /// The right sides of the unknowns that stand for them, because they close no cycle.
    aliases: HashMap<Part<'a>, &'a Series>,
    /// Whether a part that depends on an unknown was taken to be a power series, unseen.
    is_assumed: bool,
}

impl Builder<'_> {
    /// Adds the steps of a formula, and gives the last.
    pub(crate) fn formula(&mut self, whole: &Series) -> Result<Id, Error> {
        let mut lowered = Lowered::default();
        for Part(part) in post_order([Part(whole)], deeper_first) {
            match part.kind() {
                _ if part.is_open() => {}
                Kind::System(_) => lowered.system(self, part)?,
                _ => lowered.add(self, part)?,
            }
        }
        lowered.step(self, whole)
    }
}

/// The operands. If the shallow one of a chain came first, all its terms would wait in memory.
fn deeper_first(Part(part): Part<'_>) -> impl Iterator<Item = Part<'_>> {
    let args = part.args();
    let is_flipped = matches!(args, [left, right] if left.depth() < right.depth());
    (0..args.len()).map(move |place| Part(&args[place ^ usize::from(is_flipped)]))
}

fn join(builder: &mut Builder<'_>, part: &Series, f: Id, g: Id) -> Result<Id, Error> {
    if matches!(part.kind(), Kind::Mul) { builder.mul(f, g) } else { builder.add(f, g) }
}

impl<'a> Lowered<'a> {
    /// The one step of a part that has been added.
    fn step(&mut self, builder: &mut Builder<'_>, part: &'a Series) -> Result<Id, Error> {
        let groups =
            self.groups.get_mut(&Part(part)).ok_or_else(|| part.error(ErrorKind::Unbound))?;
        while let [(f, _), (g, _), ..] = groups[..] {
            builder.source = part.clone();
            groups.splice(..2, [(join(builder, part, f, g)?, 1)]);
        }
        Ok(groups[0].0)
    }

    fn add(&mut self, builder: &mut Builder<'_>, part: &'a Series) -> Result<(), Error> {
        let groups = match self.lengthened_chain(builder, part)? {
            Some(groups) => groups,
            None => vec![(self.operation(builder, part)?, 1)],
        };
        self.groups.insert(Part(part), groups);
        Ok(())
    }

    /// The groups of a part that adds a term to a long sum, or a factor to a long product.
    fn lengthened_chain(
        &mut self,
        builder: &mut Builder<'_>,
        part: &'a Series,
    ) -> Result<Option<Vec<(Id, usize)>>, Error> {
        let (chain, last) = match (part.kind(), part.args()) {
            _ if part.depth() <= DEEP => return Ok(None),
            (Kind::Add | Kind::Mul, [left, right]) if left.depth() < right.depth() => (right, left),
            (Kind::Add | Kind::Sub | Kind::Mul, [left, right]) => (left, right),
            _ => return Ok(None),
        };
        if !matches!(
            (part.kind(), chain.kind()),
            (Kind::Add | Kind::Sub, Kind::Add | Kind::Sub) | (Kind::Mul, Kind::Mul)
        ) {
            return Ok(None);
        }
        let (mut last, mut count) = (self.step(builder, last)?, 1);
        builder.source = part.clone();
        if matches!(part.kind(), Kind::Sub) {
            last = builder.neg(last)?;
        }
        let mut groups = self.groups[&Part(chain)].clone();
        while let Some((group, size)) = groups.pop_if(|&mut (_, size)| size <= count) {
            (last, count) = (join(builder, part, group, last)?, count + size);
        }
        groups.push((last, count));
        Ok(Some(groups))
    }

    fn operation(&mut self, builder: &mut Builder<'_>, part: &'a Series) -> Result<Id, Error> {
        let mut operands = [0; 2];
        for (operand, arg) in operands.iter_mut().zip(self.operands(part)) {
            *operand = self.step(builder, arg)?;
        }
        let [f, g] = operands;
        builder.source = part.clone();
        let made = match *part.kind() {
            Kind::X => builder.one().and_then(|one| builder.shift(one, 1)),
            Kind::Number(ref number) => builder.number(number.clone()),
            Kind::Input(ref input) => builder.input(input),
            Kind::BigO(order) => builder.big_o(order),
            Kind::Named(_) | Kind::Solution(_) => Ok(f),
            Kind::Unknown { .. } if self.aliases.contains_key(&Part(part)) => Ok(f),
            Kind::Unknown { .. } | Kind::System(_) => Err(part.error(ErrorKind::Unbound)),
            Kind::Neg => builder.neg(f),
            Kind::Add => builder.add(f, g),
            Kind::Sub => builder.sub(f, g),
            Kind::Mul => builder.mul(f, g),
            Kind::Div => builder.div(f, g),
            Kind::Pow => builder.pow_series(f, g),
            Kind::Sqrt => builder.pow(f, Ratio::new_raw(1, 2).into()),
            Kind::Function(function) => builder.function(function, f),
            Kind::Compose => builder.compose(f, g),
            Kind::Revert => builder.revert(f),
            Kind::Derivative => builder.derivative(f),
            Kind::Integral => builder.integral(f),
        };
        match made {
            // In y = 1 + x/y, the constant term of y is found before it is known that 1/y has no pole.
            Err(error)
                if part.is_open() && matches!(error.kind(), ErrorKind::TooFewTerms { .. }) =>
            {
                self.is_assumed = true;
                let unseen = builder.slot(matches!(part.kind(), Kind::Revert).into())?;
                if matches!(part.kind(), Kind::Div) { builder.mul(f, unseen) } else { Ok(unseen) }
            }
            made => made,
        }
    }

    /// The parts whose steps a part is made from. A solution is the unknown that it solves for.
    fn operands(&self, part: &'a Series) -> &'a [Series] {
        match *part.kind() {
            Kind::Solution(index) => &part.args()[0].args()[index..=index],
            Kind::Unknown { .. } => self
                .aliases
                .get(&Part(part))
                .map_or(&[], |&right_side| std::slice::from_ref(right_side)),
            _ => part.args(),
        }
    }

    /// The parts that depend on unknowns, each after its operands.
    fn open_parts(&self, roots: impl IntoIterator<Item = &'a Series>) -> Vec<Part<'a>> {
        let open = |parts: &'a [Series]| parts.iter().filter(|part| part.is_open()).map(Part);
        post_order(roots.into_iter().filter(|part| part.is_open()).map(Part), |Part(part)| {
            open(self.operands(part))
        })
    }

    /// Solves a system that uses no unknown of another, together with those inside it that use its own.
    fn system(&mut self, builder: &mut Builder<'_>, system: &'a Series) -> Result<(), Error> {
        let mut equations = Vec::new();
        for Part(part) in
            post_order([Part(system)], |part| deeper_first(part).filter(|arg| arg.0.is_open()))
        {
            if matches!(part.kind(), Kind::System(_)) {
                let (unknowns, right_sides) = part.sides();
                equations.extend(unknowns.iter().zip(right_sides).rev());
            }
        }
        equations.reverse();
        let in_cycles = self.cycle_closers(&equations);
        let (solved, aliases): (Vec<_>, Vec<_>) =
            equations.iter().partition(|(unknown, _)| in_cycles.contains(&Part(unknown)));
        self.aliases
            .extend(aliases.iter().map(|&(unknown, right_side)| (Part(unknown), right_side)));
        let unknowns: Vec<&Series> = solved.iter().map(|&(unknown, _)| unknown).collect();
        let mut solution = Vec::new();
        if !solved.is_empty() {
            let parts = self.open_parts(solved.iter().map(|&(_, right_side)| right_side));
            let sources: Vec<_> = solved
                .iter()
                .map(|&(unknown, right_side)| Series::equation(unknown, right_side))
                .collect();
            solution = builder.solve(&sources, |builder, values| {
                self.replay(builder, &parts, &unknowns, values)?;
                let right_sides =
                    solved.iter().map(|&(_, right_side)| self.step(builder, right_side));
                Ok(Round {
                    right_sides: right_sides.collect::<Result<_, _>>()?,
                    is_assumed: self.is_assumed,
                })
            })?;
        }
        self.replay(builder, &self.open_parts(system.sides().0), &unknowns, &solution)?;
        if self.is_assumed {
            return Err(system.error(ErrorKind::TooFewTerms { order: 0, terms: 0 }));
        }
        Ok(())
    }

    /// Adds `parts` again, with these values for the unknowns.
    fn replay(
        &mut self,
        builder: &mut Builder<'_>,
        parts: &[Part<'a>],
        unknowns: &[&'a Series],
        values: &[Id],
    ) -> Result<(), Error> {
        let bound: HashMap<_, _> =
            unknowns.iter().map(|&unknown| Part(unknown)).zip(values).collect();
        self.groups.extend(bound.iter().map(|(&unknown, &&value)| (unknown, vec![(value, 1)])));
        self.is_assumed = false;
        parts
            .iter()
            .filter(|part| !bound.contains_key(part))
            .try_for_each(|&Part(part)| self.add(builder, part))
    }

    /// Unknowns among which is one of every cycle. Each of the others can stand for its right side.
    fn cycle_closers(&self, equations: &[(&'a Series, &'a Series)]) -> HashSet<Part<'a>> {
        let used_by = |right_side| {
            let mut parts = self.open_parts([right_side]);
            parts.retain(|part| matches!(part.0.kind(), Kind::Unknown { .. }));
            parts
        };
        let uses: HashMap<_, _> = equations
            .iter()
            .map(|&(unknown, right_side)| (Part(unknown), used_by(right_side)))
            .collect();
        let used = |unknown| uses.get(&unknown).into_iter().flatten().copied();
        let (mut finished, mut closers) = (HashSet::new(), HashSet::new());
        for unknown in post_order(equations.iter().map(|&(unknown, _)| Part(unknown)), used) {
            closers.extend(used(unknown).filter(|other| !finished.contains(other)));
            finished.insert(unknown);
        }
        closers
    }
}
