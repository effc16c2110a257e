//! What a command line says about the output that follows it.

use crate::dns::{Question, Server, Type};

/// How much of a reply a command prints.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Prints {
    #[default]
    Whole,
    /// The data of the answer's records, as with `+short`.
    Data,
    /// The answer's records, as with `+noall +answer`.
    Answer,
    /// The authority section too.
    AnswerAndAuthority,
    /// The records of each server on the way down, as with `+trace`.
    Trace,
}

#[derive(Clone, Default)]
pub struct Command {
    /// The first question that it asks.
    pub question: Option<Question>,
    pub server: Option<Server>,
    pub prints: Prints,
    pub dnssec_ok: bool,
    pub checking_disabled: bool,
    /// Its output went through another program, or answers several questions, so it is no one reply.
    pub is_mixed: bool,
    /// Its output went through a program that may have changed it. Such a command is mixed too.
    pub is_filtered: bool,
    /// It asks for IXFR. The question is then AXFR, since only a reply in that form is read as one (RFC 1995 4).
    pub is_incremental: bool,
    /// It prints a transfer without the closing SOA record, as with `+onesoa`.
    pub drops_last_soa: bool,
    /// It stands after a shell's prompt, so it was run, and not just mentioned.
    pub was_run: bool,
}

impl Command {
    /// The question, if the output can be taken as the reply to it.
    pub fn sole_question(&self) -> Option<&Question> {
        self.question.as_ref().filter(|_| !self.is_mixed)
    }

    /// Whether its output starts with a zone transfer, which shows its own end whatever is asked after it.
    pub fn starts_with_transfer(&self) -> bool {
        !self.is_filtered && self.question.as_ref().is_some_and(|question| question.rtype == Type::AXFR)
    }

    pub fn prints_only_records(&self) -> bool {
        matches!(self.prints, Prints::Data | Prints::Answer | Prints::AnswerAndAuthority)
    }
}
