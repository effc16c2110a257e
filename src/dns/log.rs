//! What a validator or a query tool has said about a name. It is their word, and never evidence.

use super::name::Name;
use super::record::Type;
use super::source::Place;
use super::words::printable;

/// How a validation went. Among failures, the earlier ones say more about the cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reported {
    NotYetValid,
    Expired,
    NoKeys,
    NoKeyForDs,
    UnknownKey,
    Unsupported,
    /// The server that it forwards to does not pass on DNSSEC records.
    Stripped,
    BadSignature,
    NoSignatures,
    BadDenial,
    /// Validation failed, and no reason was given.
    Bogus,
    /// An error code that validation cannot have caused.
    ServersFail,
    /// An error code that may have any cause.
    Failed,
    NoReply,
    /// It validated, or was proved to be unsigned.
    Passed,
}

impl Reported {
    /// As saved evidence writes them.
    pub const NAMES: [(&str, Self); 15] = [
        ("not-yet-valid", Self::NotYetValid),
        ("expired", Self::Expired),
        ("no-keys", Self::NoKeys),
        ("no-key-for-ds", Self::NoKeyForDs),
        ("unknown-key", Self::UnknownKey),
        ("unsupported", Self::Unsupported),
        ("stripped", Self::Stripped),
        ("bad-signature", Self::BadSignature),
        ("no-signatures", Self::NoSignatures),
        ("bad-denial", Self::BadDenial),
        ("bogus", Self::Bogus),
        ("servers-fail", Self::ServersFail),
        ("failed", Self::Failed),
        ("no-reply", Self::NoReply),
        ("passed", Self::Passed),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, outcome)| *outcome == self).map_or("", |(name, _)| name)
    }

    pub fn is_validation_failure(self) -> bool {
        self <= Self::Bogus
    }
}

#[derive(Clone)]
pub(crate) struct LogEntry {
    /// Who says so, as the subject of a sentence.
    pub program: String,
    pub outcome: Reported,
    /// The program's own words for it.
    pub words: String,
    pub name: Option<Name>,
    pub rtype: Option<Type>,
    /// The zone that it blames.
    pub zone: Option<Name>,
    pub place: Place,
}

impl LogEntry {
    pub fn new(program: &str, outcome: Reported, words: &str, place: Place) -> Self {
        const LONGEST_QUOTE: usize = 300;
        let words = words.trim();
        let words = printable(&words[..words.floor_char_boundary(LONGEST_QUOTE)]);
        Self { program: printable(program), outcome, words, name: None, rtype: None, zone: None, place }
    }
}
