//! Series that are defined by equations.

use std::sync::atomic::{AtomicU64, Ordering};

use super::node::{Kind, Series};
use crate::series::error::{Error, ErrorKind};

/// The series y with y = `right_side(y)`.
///
/// The right side may use anything that a formula can, such as `y.integral()`, `euler(y)`,
/// `y.compose(x().pow(2))` or another `solve`. Starting from y = 0, each of its terms must come to
/// depend only on earlier terms of y. Otherwise asking for terms gives
/// [`ErrorKind::NotWellFounded`].
///
/// ```
/// use powser::series::{euler, solve, x};
///
/// let rooted_trees = solve(|t| x() * euler(t));
/// assert_eq!(rooted_trees.terms::<i64>(8)?, [0, 1, 1, 2, 4, 9, 20, 48]);
/// # Ok::<(), powser::series::Error>(())
/// ```
pub fn solve(right_side: impl FnOnce(&Series) -> Series) -> Series {
    let [solution] = solve_system(|[unknown]| [right_side(unknown)]);
    solution
}

/// The solution of a system: each unknown equals its right side. See [`solve`].
///
/// ```
/// use powser::series::solve_system;
///
/// let [sine, _cosine] = solve_system(|[s, c]| [c.integral(), 1 - s.integral()]);
/// assert_eq!(sine.expand(6).with_egf(true).terms::<i64>()?.terms, [0, 1, 0, -1, 0, 1]);
/// # Ok::<(), powser::series::Error>(())
/// ```
pub fn solve_system<const N: usize>(
    right_sides: impl FnOnce(&[Series; N]) -> [Series; N],
) -> [Series; N] {
    let unknowns = unknowns(N);
    let right_sides = right_sides(&std::array::from_fn(|index| unknowns.series[index].clone()));
    let system = unknowns.tie(right_sides.into());
    std::array::from_fn(|index| solution(&system, index))
}

/// The unknowns of a system whose right sides are still to be built.
#[derive(Debug)]
pub struct Unknowns {
    system: u64,
    series: Vec<Series>,
}

/// Begins a system.
pub fn unknowns(count: usize) -> Unknowns {
    Unknowns::named(
        (1..=count).map(|k| (if count == 1 { "y".into() } else { format!("y{k}") }, None)),
    )
}

impl Unknowns {
    /// Begins a system whose errors use these names and columns.
    pub fn named(names: impl IntoIterator<Item = (String, Option<usize>)>) -> Self {
        static BEGUN: AtomicU64 = AtomicU64::new(0);
        let system = BEGUN.fetch_add(1, Ordering::Relaxed);
        let unknown = |(name, column): (_, Option<_>)| {
            column
                .into_iter()
                .fold(Series::node(Kind::Unknown { system, name }, Vec::new()), Series::at)
        };
        Self { system, series: names.into_iter().map(unknown).collect() }
    }

    /// The unknowns, to build the right sides from.
    pub fn series(&self) -> Vec<Series> {
        self.series.clone()
    }

    /// The solution, in the order of the unknowns.
    pub fn solve(self, right_sides: Vec<Series>) -> Result<Vec<Series>, Error> {
        let (unknowns, equations) = (self.series.len(), right_sides.len());
        if unknowns != equations {
            return Err(ErrorKind::EquationCount { unknowns, equations }.into());
        }
        let system = self.tie(right_sides);
        Ok((0..unknowns).map(|index| solution(&system, index)).collect())
    }

    fn tie(mut self, right_sides: Vec<Series>) -> Series {
        self.series.extend(right_sides);
        Series::node(Kind::System(self.system), self.series)
    }
}

impl Series {
    /// A node that prints as one equation, for an error to name.
    pub(crate) fn equation(unknown: &Self, right_side: &Self) -> Self {
        let equation =
            solution(&Self::node(Kind::System(0), vec![unknown.clone(), right_side.clone()]), 0);
        unknown.column().into_iter().fold(equation, Self::at)
    }
}

fn solution(system: &Series, index: usize) -> Series {
    Series::node(Kind::Solution(index), vec![system.clone()])
}
