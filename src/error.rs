//! Why a request could not be tried. Faults in the input are never errors: they are findings.

use std::fmt;

/// An option or argument that is not valid. Each `reason` is a whole sentence, which is also what is displayed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// [`Options::origin`](crate::Options::origin) is not a domain name.
    Origin {
        /// What was given.
        given: String,
        /// What is wrong with it.
        reason: String,
    },
    /// [`Options::from`](crate::Options::from) names no kind of input.
    InputKind {
        /// What was given.
        given: String,
        /// What is wrong with it.
        reason: String,
    },
    /// [`Options::at`](crate::Options::at) is not a time.
    Time {
        /// What was given.
        given: String,
        /// What is wrong with it.
        reason: String,
    },
    /// The name or the type to ask about is not one that can be looked up.
    Question {
        /// The name that was given.
        name: String,
        /// The type that was given, if any.
        rtype: Option<String>,
        /// What is wrong with them.
        reason: String,
    },
    /// A resolver's URL is not an HTTP or HTTPS one.
    Resolver {
        /// What was given.
        given: String,
        /// What is wrong with it.
        reason: String,
    },
    /// [`Options::anchors`](crate::Options::anchors) holds no trust anchors that can be read.
    Anchors {
        /// What is wrong with them.
        reason: String,
    },
    /// [`Options::ds`](crate::Options::ds) holds no DS for the name that is looked up.
    ProposedDs {
        /// What is wrong with it.
        reason: String,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (Self::Origin { reason, .. }
        | Self::InputKind { reason, .. }
        | Self::Time { reason, .. }
        | Self::Question { reason, .. }
        | Self::Resolver { reason, .. }
        | Self::Anchors { reason }
        | Self::ProposedDs { reason }) = self;
        f.write_str(reason)
    }
}

impl std::error::Error for Error {}

/// For callers whose own errors are sentences.
impl From<Error> for String {
    fn from(error: Error) -> Self {
        error.to_string()
    }
}
