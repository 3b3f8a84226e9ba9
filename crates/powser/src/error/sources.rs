//! The errors of the crates below, as ours.

use super::Error;

impl From<transform::Error> for Error {
    fn from(error: transform::Error) -> Self {
        match error {
            transform::Error::OutOfMemory { bytes } => Self::OutOfMemory { bytes },
            transform::Error::InvalidModulus { modulus, .. } => Self::InvalidModulus { modulus },
            transform::Error::ModulusTooLarge { modulus, .. } => Self::ModulusTooLarge { modulus },
            other => Self::Unsupported(other.into()),
        }
    }
}

impl From<algos::Error> for Error {
    fn from(error: algos::Error) -> Self {
        match error {
            algos::Error::Transform(inner) => inner.into(),
            algos::Error::Interrupted => Self::Interrupted,
            algos::Error::InvalidBlocks { blocks, .. } => Self::InvalidBlocks { blocks },
            algos::Error::WrongAlgorithm { operation, algorithm, .. } => {
                Self::WrongAlgorithm { operation, algorithm }
            }
            algos::Error::NotBlockwise { operation, algorithm, .. } => {
                Self::NotBlockwise { operation, algorithm }
            }
            other => Self::Unsupported(other),
        }
    }
}
