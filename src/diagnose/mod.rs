//! Finds the mistake behind a failure by recomputing. A cause is named only if the result then matches, the search is
//! bounded, and a failure stays a failure.

mod causes;
mod ds;
mod maker;
mod pattern;
mod signature;

pub(crate) use causes::{MANY, explain_causes};
pub(crate) use signature::about_signature;

use crate::validate::{Budget, SignatureChecker};

#[derive(Clone, Copy)]
pub(crate) struct Diagnoser<'a> {
    pub checker: SignatureChecker<'a>,
    /// How many more signature checks may be spent on guesses.
    pub signature_attempts: &'a Budget,
    /// How many more DS records may be explained.
    pub ds_attempts: &'a Budget,
}
