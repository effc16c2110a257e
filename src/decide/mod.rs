//! Statements, their checks and the outcome. There is no prose here.
//!
//! Good news is never what remains when no rule fired. Each subject gets statements whose checks start as unseen, only
//! evidence makes a check hold, and `outcome::decide` makes the status from those checks and the findings.

mod lookups;
mod loose;
mod outcome;
mod services;
mod statement;
mod tally;

pub(crate) use lookups::{Trial, of_proposal, of_question, of_verdict};
pub(crate) use loose::{of_certificates, of_loose_input, of_reading};
pub(crate) use outcome::{Counting, Label, Outcome, decide};
pub use outcome::{Status, Tone};
pub use services::Condition;
pub(crate) use services::{Loss, Trouble, has_target, is_absent, of_checkup};
pub(crate) use statement::{Check, Need, News, State, Statement, Subject, Test, Why};
pub(crate) use tally::Tally;
