//! The table from which an engine picks algorithms.

use std::borrow::Cow;

use crate::{Algorithm, Operation};

/// From `from_len` terms on, `operation` uses `algorithm`, until another rule takes over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// The operation. `log` follows the rules of `div`, and `sqrtrem` those of `sqrt`.
    pub operation: Operation,
    /// The least number of terms; for `mul`, of the shorter operand, or 2/5 of that if the other is
    /// far longer.
    pub from_len: usize,
    /// The algorithm. Newton's stands in where it cannot run.
    pub algorithm: Algorithm,
    /// About how many blocks a blockwise algorithm cuts the result into: at most
    /// [`Method::MAX_BLOCKS`](crate::Method::MAX_BLOCKS), and 8 if this is below 2.
    pub block_count: usize,
}

impl Rule {
    /// A rule with these fields.
    pub const fn new(
        operation: Operation,
        from_len: usize,
        algorithm: Algorithm,
        block_count: usize,
    ) -> Self {
        Self { operation, from_len, algorithm, block_count }
    }
}

/// Cutoffs and numbers of blocks. Below its first rule an operation uses the schoolbook method.
///
/// Besides its rules, a table has four settings. [`new`](Self::new) gives them their defaults,
/// which are not those of every built-in table. To change the rules alone, use
/// [`with_rules`](Self::with_rules).
///
/// ```
/// use powser_algos::{Algorithm, Operation, Rule, Tuning};
///
/// let old = Tuning::default().with_sparse_root_terms(2);
/// let rules = vec![Rule::new(Operation::Inv, 100, Algorithm::Newton, 0)];
/// assert_eq!(old.with_rules(rules.clone()).sparse_root_terms(), 2);
/// assert_eq!(Tuning::new(rules).sparse_root_terms(), 12);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tuning {
    rules: Cow<'static, [Rule]>,
    /// No rule holds for fewer terms, which spares a short call the search.
    shortest: usize,
    sparse_terms: usize,
    sparse_root_terms: usize,
    scalar_terms: usize,
    truncation_discount: bool,
}

impl Tuning {
    /// A table of rules, in any order, with the default settings. One that is static and sorted is
    /// not copied.
    pub fn new(rules: impl Into<Cow<'static, [Rule]>>) -> Self {
        let key = |rule: &Rule| (rule.operation, rule.from_len);
        let mut rules = rules.into();
        if !rules.is_sorted_by_key(key) {
            rules.to_mut().sort_by_key(key);
        }
        let shortest = rules.iter().map(|rule| rule.from_len).min().unwrap_or(usize::MAX);
        // One term needs no algorithm, and cannot be halved.
        let shortest = shortest.max(2);
        Self {
            rules,
            shortest,
            sparse_terms: 12,
            sparse_root_terms: 12,
            scalar_terms: 6,
            truncation_discount: false,
        }
    }

    /// Other rules, in any order, with the same settings.
    #[must_use]
    pub fn with_rules(self, rules: Vec<Rule>) -> Self {
        let Self { rules, shortest, .. } = Self::new(rules);
        Self { rules, shortest, ..self }
    }

    /// Sets [`sparse_terms`](Self::sparse_terms), and
    /// [`sparse_root_terms`](Self::sparse_root_terms) to the same.
    #[must_use]
    pub fn with_sparse_terms(self, sparse_terms: usize) -> Self {
        Self { sparse_terms, sparse_root_terms: sparse_terms, ..self }
    }

    /// Sets [`sparse_root_terms`](Self::sparse_root_terms).
    #[must_use]
    pub fn with_sparse_root_terms(self, sparse_root_terms: usize) -> Self {
        Self { sparse_root_terms, ..self }
    }

    /// Sets [`scalar_terms`](Self::scalar_terms).
    #[must_use]
    pub fn with_scalar_terms(self, scalar_terms: usize) -> Self {
        Self { scalar_terms, ..self }
    }

    /// Sets [`truncation_discount`](Self::truncation_discount).
    #[must_use]
    pub fn with_truncation_discount(self, truncation_discount: bool) -> Self {
        Self { truncation_discount, ..self }
    }

    /// The rules, sorted by operation and length.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// Inputs with at most this many non-zero terms take the schoolbook method at any length. The
    /// default is 12.
    #[inline]
    pub fn sparse_terms(&self) -> usize {
        self.sparse_terms
    }

    /// The same limit for square roots, whose recurrence takes two products for each term. The
    /// default is 12.
    #[inline]
    pub fn sparse_root_terms(&self) -> usize {
        self.sparse_root_terms
    }

    /// A recurrence adds up to this many products one by one, and more by the ring's vectorised
    /// convolution. The default is 6.
    #[inline]
    pub fn scalar_terms(&self) -> usize {
        self.scalar_terms
    }

    /// Whether the rules of `mul` count a truncated product as shorter, by up to half, because the
    /// schoolbook method skips the terms cut off. By default they do not.
    #[inline]
    pub fn truncation_discount(&self) -> bool {
        self.truncation_discount
    }

    /// The rule for `len` terms, or `None` for the schoolbook method.
    #[inline]
    pub(crate) fn rule(&self, operation: Operation, len: usize) -> Option<Rule> {
        if len < self.shortest { None } else { self.search(operation, len) }
    }

    fn search(&self, operation: Operation, len: usize) -> Option<Rule> {
        let operation = match operation {
            Operation::Log => Operation::Div,
            Operation::Sqrtrem => Operation::Sqrt,
            other => other,
        };
        // A table is so short that a scan beats a binary search.
        let own = self.rules.iter().skip_while(|rule| rule.operation < operation);
        let rule =
            own.take_while(|rule| rule.operation == operation && rule.from_len <= len).last();
        rule.copied().filter(|rule| rule.algorithm != Algorithm::Schoolbook)
    }
}

impl Default for Tuning {
    /// Sound choices for any back end, measured for none.
    fn default() -> Self {
        const RULES: &[Rule] = &[
            Rule::new(Operation::Mul, 33, Algorithm::Fft, 0),
            Rule::new(Operation::Div, 129, Algorithm::VanDerHoeven, 4),
            Rule::new(Operation::Div, 2049, Algorithm::VanDerHoeven, 8),
            Rule::new(Operation::Inv, 65, Algorithm::Newton, 0),
            Rule::new(Operation::Inv, 1025, Algorithm::Harvey, 8),
            Rule::new(Operation::Sqrt, 129, Algorithm::Harvey, 4),
            Rule::new(Operation::Sqrt, 1025, Algorithm::Harvey, 8),
            Rule::new(Operation::Sqrt, 16385, Algorithm::Harvey, 16),
            Rule::new(Operation::Rsqrt, 65, Algorithm::Newton, 0),
            Rule::new(Operation::Exp, 129, Algorithm::Harvey, 4),
            Rule::new(Operation::Exp, 1025, Algorithm::Harvey, 8),
        ];
        Self::new(RULES)
    }
}
