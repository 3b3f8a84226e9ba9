//! Why a run ends without a result.

use std::fmt::{self, Display};
use std::io::{self, Write};

use powser::Error;
use powser::front::Misuse;
use powser::series::{self, ErrorKind};

/// A one-line message, and the exit status that goes with it.
#[derive(Debug)]
pub enum Failure {
    /// The data or the mathematics has no answer: status 1.
    Data(String),
    /// The command line is wrong whatever the data: status 2.
    Usage(String),
}

pub type Result<T, E = Failure> = std::result::Result<T, E>;

/// Returns a [`Failure::Data`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::failure::Failure::Data(format!($($message)*)))
    };
}
pub(crate) use refuse;

impl Failure {
    /// Puts the place of a fault in the data before its message.
    pub fn at(self, place: impl Display) -> Self {
        match self {
            Self::Data(message) => Self::Data(format!("{place}: {message}")),
            usage => usage,
        }
    }

    pub fn at_line(self, line: usize) -> Self {
        self.at(format_args!("line {line}"))
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Data(message) | Self::Usage(message)) = self;
        // The library names the option as Rust and Python do.
        let message =
            message.replace("`digits`", "--digits").replace("with start = ", "with --start ");
        f.write_str(&one_line(&message))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Negative { .. } => Self::Data(format!("{error} (write a value as in -4+0j)")),
            Error::InvalidExponent { .. }
            | Error::InvalidMemoryLimit
            | Error::InvalidTolerance { .. }
            | Error::InvalidThreads { .. }
            | Error::InvalidBlocks { .. }
            | Error::WrongBackend { .. }
            | Error::WrongAlgorithm { .. }
            | Error::NotBlockwise { .. }
            | Error::Unsupported(_) => Self::Usage(error.to_string()),
            _ => Self::Data(error.to_string()),
        }
    }
}

/// A formula is input as `--coeffs` is, so even a slip in its text is a fault of the data.
impl From<series::Error> for Failure {
    fn from(error: series::Error) -> Self {
        let message = error.to_string();
        match error.kind() {
            ErrorKind::Arithmetic(cause) => match Self::from(cause.clone()) {
                Self::Usage(_) if error.part().is_empty() => Self::Usage(message),
                _ => Self::Data(message),
            },
            _ => Self::Data(message),
        }
    }
}

impl From<Misuse> for Failure {
    fn from(misuse: Misuse) -> Self {
        Self::Usage(misuse.to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Data(error.to_string())
    }
}

impl From<std::collections::TryReserveError> for Failure {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::Data("out of memory".into())
    }
}

/// Fails as a wrong use of the command, unless the condition holds.
pub fn require(holds: bool, otherwise: impl Display) -> Result<()> {
    if holds { Ok(()) } else { Err(Failure::Usage(otherwise.to_string())) }
}

/// Prints one line on standard error, and lets the run go on.
pub fn warn(message: impl Display) {
    let _ = writeln!(io::stderr(), "warning: {}", one_line(&message.to_string()));
}

/// A file name may hold a line end, and a cell a terminal's escape codes.
fn one_line(message: &str) -> String {
    message.replace(char::is_control, " ")
}

/// Text from the input, quoted and cut to fit in a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}
