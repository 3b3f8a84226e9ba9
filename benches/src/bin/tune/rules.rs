//! Editing a table of rules, and writing the tables as Rust.

use std::fmt;
use std::ops::Range;

use powser::algos::{Algorithm, Operation, Rule};

/// What a rule says, without where it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice {
    pub algorithm: Algorithm,
    pub blocks: usize,
}

impl Choice {
    pub const SCHOOLBOOK: Self = Self { algorithm: Algorithm::Schoolbook, blocks: 0 };

    fn of(rule: &Rule) -> Self {
        Self { algorithm: rule.algorithm, blocks: rule.block_count }
    }

    /// What sorted `rules` choose for `len` terms.
    pub fn at(rules: &[Rule], operation: Operation, len: usize) -> Self {
        let rule = rules.iter().rfind(|rule| rule.operation == operation && rule.from_len <= len);
        rule.map_or(Self::SCHOOLBOOK, Self::of)
    }

    /// Sorted `rules`, with this choice for the lengths in `span` and the others as they were. A
    /// rule that would change nothing is left out. A span that ends at `usize::MAX` has no end.
    pub fn put(self, rules: &[Rule], operation: Operation, span: Range<usize>) -> Vec<Rule> {
        let rule = |len, choice: Self| Rule::new(operation, len, choice.algorithm, choice.blocks);
        let replaced = |rule: &&Rule| {
            rule.operation == operation && (span.start..=span.end).contains(&rule.from_len)
        };
        let mut all: Vec<_> = rules.iter().filter(|rule| !replaced(rule)).copied().collect();
        all.push(rule(span.start, self));
        if span.end != usize::MAX {
            all.push(rule(span.end, Self::at(rules, operation, span.end)));
        }
        all.sort_by_key(|rule| (rule.operation, rule.from_len));
        let mut merged = Vec::new();
        for rule in all {
            if Self::at(&merged, rule.operation, rule.from_len) != Self::of(&rule) {
                merged.push(rule);
            }
        }
        merged
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.blocks {
            0 => write!(f, "{}", self.algorithm),
            blocks => write!(f, "{}/{blocks}", self.algorithm),
        }
    }
}

/// The text of `tuned.rs`, for tables with these names.
pub fn source(tables: &[(&str, Vec<Rule>)]) -> String {
    let mut text = String::from(
        "//! Cutoffs and numbers of blocks, written by `cargo xtask tune`.\n\n\
         use algos::Algorithm::*;\nuse algos::Operation::*;\nuse algos::Rule;\n",
    );
    for (name, rules) in tables {
        text += &format!("\npub(crate) const {name}: &[Rule] = &[\n");
        for Rule { operation, from_len, algorithm, block_count, .. } in rules {
            text += &format!(
                "    Rule::new({operation:?}, {from_len}, {algorithm:?}, {block_count}),\n"
            );
        }
        text += "];\n";
    }
    text
}

#[cfg(test)]
mod tests {
    use Algorithm::{Fft, Harvey, Newton};
    use Operation::{Inv, Mul};

    use super::*;

    const RULES: [Rule; 3] = [
        Rule::new(Mul, 33, Fft, 0),
        Rule::new(Inv, 65, Newton, 0),
        Rule::new(Inv, 1025, Harvey, 8),
    ];

    #[test]
    fn a_choice_changes_its_span_and_nothing_else() {
        let new = Choice { algorithm: Harvey, blocks: 3 };
        for span in [10..20, 10..65, 65..1025, 100..2000, 2000..usize::MAX] {
            let rules = new.put(&RULES, Inv, span.clone());
            for len in 0..3000 {
                let old = Choice::at(&RULES, Inv, len);
                assert_eq!(
                    Choice::at(&rules, Inv, len),
                    if span.contains(&len) { new } else { old }
                );
                assert_eq!(Choice::at(&rules, Mul, len), Choice::at(&RULES, Mul, len));
            }
        }
    }

    #[test]
    fn equal_neighbours_merge_and_a_leading_schoolbook_rule_goes() {
        let newton = Choice { algorithm: Newton, blocks: 0 };
        assert_eq!(newton.put(&RULES, Inv, 500..usize::MAX), RULES[..2]);
        let later = Choice::SCHOOLBOOK.put(&RULES, Inv, 49..97);
        assert_eq!(later, [RULES[0], Rule::new(Inv, 97, Newton, 0), RULES[2]]);
    }

    #[test]
    fn the_source_declares_each_table() {
        let expected = "use algos::Rule;

pub(crate) const REAL: &[Rule] = &[
    Rule::new(Mul, 33, Fft, 0),
    Rule::new(Inv, 65, Newton, 0),
    Rule::new(Inv, 1025, Harvey, 8),
];
";
        assert!(source(&[("REAL", RULES.into())]).ends_with(expected));
    }
}
