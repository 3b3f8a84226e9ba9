//! The names of operations and algorithms, and the record of what ran.

use std::fmt;
use std::str::FromStr;

/// An operation on series.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Operation {
    /// f g.
    Mul,
    /// f / g.
    Div,
    /// 1 / f.
    Inv,
    /// f^(1/2).
    Sqrt,
    /// f^(-1/2).
    Rsqrt,
    /// The square root of a polynomial, with remainder.
    Sqrtrem,
    /// log f.
    Log,
    /// exp f.
    Exp,
    /// f^e.
    Pow,
    /// The product of many polynomials.
    Prod,
    /// f(g).
    Compose,
    /// The g with f(g) = x.
    Revert,
    /// The quotient of two polynomials, with remainder.
    Divrem,
}

impl Operation {
    /// The name of the operation's function.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mul => "mul",
            Self::Div => "div",
            Self::Inv => "inv",
            Self::Sqrt => "sqrt",
            Self::Rsqrt => "rsqrt",
            Self::Sqrtrem => "sqrtrem",
            Self::Log => "log",
            Self::Exp => "exp",
            Self::Pow => "pow",
            Self::Prod => "prod",
            Self::Compose => "compose",
            Self::Revert => "revert",
            Self::Divrem => "divrem",
        }
    }

    /// The algorithms for this operation. The first is the one that a bare number of blocks means.
    pub fn algorithms(self) -> &'static [Algorithm] {
        use Algorithm::*;
        match self {
            Self::Mul | Self::Prod => &[Fft, Schoolbook],
            Self::Div | Self::Divrem | Self::Log => &[VanDerHoeven, Newton, Schoolbook],
            Self::Inv => &[Harvey, SecondOrder, Triple, Schonhage, Newton, Schoolbook],
            Self::Sqrt | Self::Sqrtrem => {
                &[Harvey, Bernstein, HanrotZimmermann, Newton, Schoolbook]
            }
            Self::Rsqrt | Self::Exp => &[Harvey, Newton, Schoolbook],
            Self::Pow => &[ExpLog, Squaring, Schoolbook],
            Self::Compose => &[KinoshitaLi, BrentKung, Schoolbook],
            Self::Revert => &[KinoshitaLi, Newton],
        }
    }
}

/// A way to compute an [`Operation`]. Costs are limits in M(n), three transforms of length 2n.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// The direct product or recurrence, in O(n t) for an input of t terms.
    Schoolbook,
    /// A product by transforms, in 1.
    Fft,
    /// Newton's iteration: `inv` in 5/3 and `rsqrt` in 2; a plain baseline for the others.
    Newton,
    /// Harvey's blockwise algorithms: `sqrt` in 4/3, `inv` in 13/9, `sqrtrem` in 5/3, `exp` in
    /// 13/6, and `rsqrt` as the reciprocal of such a square root.
    Harvey,
    /// Van der Hoeven's blockwise division, in 5/3.
    VanDerHoeven,
    /// Schönhage's reciprocal, in 3/2. It needs lengths divisible by 3.
    Schonhage,
    /// The blockwise second-order reciprocal, after Bernstein, in 3/2.
    SecondOrder,
    /// The blockwise reciprocal by triple products, in 5/4. It needs lengths divisible by 3.
    Triple,
    /// Bernstein's square root, together with its reciprocal, in 11/6.
    Bernstein,
    /// Hanrot and Zimmermann's square root, in 11/6.
    HanrotZimmermann,
    /// A power as exp(e log f), in 23/6.
    ExpLog,
    /// A whole power by repeated squaring, in O(log e).
    Squaring,
    /// Kinoshita and Li's composition, or reversion by its transpose, in O(log n).
    KinoshitaLi,
    /// Brent and Kung's composition by baby steps and giant steps, in O(sqrt n) and a product of
    /// matrices.
    BrentKung,
}

impl Algorithm {
    /// Every algorithm.
    pub const ALL: &'static [Self] = &[
        Self::Schoolbook,
        Self::Fft,
        Self::Newton,
        Self::Harvey,
        Self::VanDerHoeven,
        Self::Schonhage,
        Self::SecondOrder,
        Self::Triple,
        Self::Bernstein,
        Self::HanrotZimmermann,
        Self::ExpLog,
        Self::Squaring,
        Self::KinoshitaLi,
        Self::BrentKung,
    ];

    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Schoolbook => "schoolbook",
            Self::Fft => "fft",
            Self::Newton => "newton",
            Self::Harvey => "harvey",
            Self::VanDerHoeven => "van-der-hoeven",
            Self::Schonhage => "schonhage",
            Self::SecondOrder => "second-order",
            Self::Triple => "triple",
            Self::Bernstein => "bernstein",
            Self::HanrotZimmermann => "hanrot-zimmermann",
            Self::ExpLog => "exp-log",
            Self::Squaring => "squaring",
            Self::KinoshitaLi => "kinoshita-li",
            Self::BrentKung => "brent-kung",
        }
    }

    /// Whether the algorithm takes a number of blocks.
    pub fn is_blockwise(self) -> bool {
        matches!(self, Self::Harvey | Self::VanDerHoeven | Self::SecondOrder | Self::Triple)
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A name that no [`Algorithm`] has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "unknown algorithm `{0}`: choose from {names}",
    names = Algorithm::ALL.iter().map(|a| a.name()).collect::<Vec<_>>().join(", ")
)]
pub struct UnknownAlgorithm(String);

impl FromStr for Algorithm {
    type Err = UnknownAlgorithm;

    fn from_str(name: &str) -> Result<Self, UnknownAlgorithm> {
        let known = Self::ALL.iter().find(|algorithm| algorithm.name() == name);
        known.copied().ok_or_else(|| UnknownAlgorithm(name.to_owned()))
    }
}

/// What a caller forces. The engine's [`Tuning`](crate::Tuning) chooses the rest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Method {
    /// The algorithm.
    pub algorithm: Option<Algorithm>,
    /// The algorithm's own parameter: r blocks for `sqrt`, `sqrtrem`, `rsqrt`, `div` and `log`; s
    /// for `inv` (3s blocks for Harvey's, 2s for the others) and `exp` (2s). When it is given, even
    /// the blocks past the last term are transformed, so that the count is the formula's.
    pub blocks: Option<usize>,
}

impl Method {
    /// Nothing forced.
    pub const AUTO: Self = Self { algorithm: None, blocks: None };

    /// The most blocks that can be asked for. The pointwise work grows with their square.
    pub const MAX_BLOCKS: usize = 1024;

    /// Forces the algorithm.
    #[must_use]
    pub fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm: Some(algorithm), ..self }
    }

    /// Forces the number of blocks.
    #[must_use]
    pub fn with_blocks(self, blocks: usize) -> Self {
        Self { blocks: Some(blocks), ..self }
    }
}

impl From<Algorithm> for Method {
    fn from(algorithm: Algorithm) -> Self {
        Self::AUTO.with_algorithm(algorithm)
    }
}

/// What an operation did. The numbers are 0 unless the algorithm is blockwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// The outermost algorithm.
    pub algorithm: Algorithm,
    /// Its parameter r or s, as in [`Method::blocks`].
    pub blocks: usize,
    /// The coefficients in a block, m.
    pub block_size: usize,
    /// The transforms counted in the blockwise pass, without the first block's own work.
    pub block_transforms: usize,
}

impl From<Algorithm> for Run {
    fn from(algorithm: Algorithm) -> Self {
        Self { algorithm, blocks: 0, block_size: 0, block_transforms: 0 }
    }
}
