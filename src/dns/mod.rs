//! The vocabulary that every other module shares: names, times, records, fields and findings.

mod certificate;
mod document;
pub mod encoding;
mod exchange;
mod field;
mod finding;
mod lines;
mod log;
mod message;
mod name;
mod record;
pub(crate) mod sort;
mod source;
pub mod time;
pub mod words;

pub(crate) use certificate::Certificate;
pub use document::Document;
pub use exchange::Trouble;
pub(crate) use exchange::{Exchange, GivenServer, Heard, Manner, Probed};
pub use field::Field;
pub(crate) use finding::Attribution;
pub use finding::{Command, Comparison, Finding, Findings};
pub(crate) use lines::LineIndex;
pub(crate) use log::{LogEntry, Reported};
pub(crate) use message::Abridged;
pub use message::{Message, Question, Rcode, Server, Transport, flag};
pub use name::{Name, NameRules};
pub(crate) use record::LOOSE;
pub use record::{Class, Owner, Record, Section, Type};
pub use source::{Content, Fault, Place, Source};
