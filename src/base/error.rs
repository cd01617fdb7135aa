//! The one error type: a message in plain words that names the place and the cause.

use std::fmt::Display;

/// Why something could not be done. Displays as `place: place: cause`, outermost place first.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
}

/// The outcome of anything that bad input can stop.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(cause: impl Display) -> Self {
        Self { message: cause.to_string() }
    }

    /// Puts a file, line or record in front of the message.
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self::new(format!("{place}: {}", self.message))
    }
}
