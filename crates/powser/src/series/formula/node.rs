//! The nodes of a formula.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::input::Input;
use crate::call::number::Number;
use crate::ops::derived::Derived;

/// A formula in x, with no length and no kind of coefficient; see the [module](crate::series).
///
/// Cloning one is cheap, and a part that is used twice is computed once. Building one never fails and
/// computes nothing: errors come from [`terms`](Self::terms). It prints as its first terms.
#[derive(Clone)]
pub struct Series(Arc<Node>);

struct Node {
    kind: Kind,
    args: Vec<Series>,
    column: Option<usize>,
    /// The oldest system of which it uses an unknown without solving for it.
    open_system: Option<u64>,
    /// The longest path to a leaf.
    depth: usize,
    is_complex: bool,
}

pub(crate) enum Kind {
    X,
    Number(Number),
    Input(Input),
    /// O(x^m).
    BigO(i64),
    /// Its argument, under the name that a text knows it by.
    Named(String),
    Neg,
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Sqrt,
    Function(Derived),
    Compose,
    Revert,
    Derivative,
    Integral,
    /// Systems are numbered as they are begun, so an inner one has a larger number than the outer.
    Unknown {
        system: u64,
        name: String,
    },
    /// Its arguments are the unknowns, and then as many right sides.
    System(u64),
    /// An unknown of the system that is its argument.
    Solution(usize),
}

impl Series {
    pub(crate) fn node(kind: Kind, args: Vec<Self>) -> Self {
        let open_system = args.iter().filter_map(|arg| arg.0.open_system).min();
        let open_system = match kind {
            Kind::Unknown { system, .. } => Some(system),
            Kind::System(own) => open_system.filter(|&system| system < own),
            _ => open_system,
        };
        let is_complex = match &kind {
            Kind::Number(number) => !number.im.is_zero(),
            Kind::Input(input) => input.is_complex,
            _ => args.iter().any(Self::is_complex),
        };
        let depth = args.iter().map(|arg| arg.0.depth + 1).max().unwrap_or(0);
        Self(Arc::new(Node { kind, args, column: None, open_system, depth, is_complex }))
    }

    /// Notes where a new node was written.
    pub(crate) fn at(mut self, column: usize) -> Self {
        if let Some(node) = Arc::get_mut(&mut self.0) {
            node.column = Some(column);
        }
        self
    }

    pub(crate) fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub(crate) fn args(&self) -> &[Self] {
        &self.0.args
    }

    pub(crate) fn column(&self) -> Option<usize> {
        self.0.column
    }

    pub(crate) fn depth(&self) -> usize {
        self.0.depth
    }

    /// Whether it depends on an unknown that it does not solve for.
    pub(crate) fn is_open(&self) -> bool {
        self.0.open_system.is_some()
    }

    pub(crate) fn is_complex(&self) -> bool {
        self.0.is_complex
    }

    pub(crate) fn number(&self) -> Option<&Number> {
        if let Kind::Number(number) = self.kind() { Some(number) } else { None }
    }

    /// The unknowns and the right sides of a system.
    pub(crate) fn sides(&self) -> (&[Self], &[Self]) {
        self.args().split_at(self.args().len() / 2)
    }
}

/// A long sum is a long chain of nodes, which would overflow the stack if each dropped the next.
impl Drop for Node {
    fn drop(&mut self) {
        let mut orphans = std::mem::take(&mut self.args);
        while let Some(Series(orphan)) = orphans.pop() {
            if let Some(mut node) = Arc::into_inner(orphan) {
                orphans.append(&mut node.args);
            }
        }
    }
}

/// A node, equal only to itself.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a>(pub &'a Series);

impl PartialEq for Part<'_> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0.0, &other.0.0)
    }
}

impl Eq for Part<'_> {}

impl Hash for Part<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0.0).hash(state);
    }
}
