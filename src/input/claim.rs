//! What a reader returns: the things that it would read, and how sure it is. Making a claim changes nothing.

use std::ops::Range;

use super::binary;
use super::exchange::Event;
use super::page::{Line, Page};
use super::saved::SavedFact;
use crate::dns::{Certificate, Fault, Finding, GivenServer, LogEntry, Message, Name, Owner, Record, Server};
use crate::rules::Rule;
use crate::zone::{Liberties, Parsed, Refusal};

/// One input format. A plain function will do for a format that needs no state.
pub trait Reader {
    /// What the text that starts with this line would be in this format, if anything.
    fn look(&mut self, page: &Page, line: Line) -> Option<Claim>;

    /// The last claim was committed. A reader that makes less than certain claims updates its state only now.
    fn was_accepted(&mut self) {}
}

impl<F: Fn(&Page, Line) -> Option<Claim>> Reader for F {
    fn look(&mut self, page: &Page, line: Line) -> Option<Claim> {
        self(page, line)
    }
}

/// In rising order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// It stands among records, and may be a bad one.
    Doubtful,
    /// It has the shape of data, and nothing says that it is.
    Guess,
    /// It was meant as a record, and is not one.
    Malformed,
    /// It fits after a repair, or by what came before it.
    Likely,
    /// It follows the format's own syntax.
    Certain,
}

pub enum Item {
    /// The name of the format, for the report.
    Format(&'static str),
    /// A record or directive in master-file syntax.
    Entry(Parsed, Liberties),
    /// A bad one, and where it starts.
    Refusal(Refusal, usize),
    /// A record that was put together from another format's parts.
    Record(Record, Range<usize>),
    /// More about the record before.
    Detail(Detail),
    /// The name for indented records that follow, or that it is not known.
    Owner(Option<Name>),
    /// The records that follow were kept together, and are no zone. `false` ends that.
    Block(bool),
    /// The text is that of a whole zone.
    WholeZone,
    /// A labelled value, which the ones around it may make a record.
    Field {
        format: &'static str,
        label: String,
        value: String,
        range: Range<usize>,
    },
    /// No later value belongs with the earlier ones.
    EndOfFields,
    Exchange(Event),
    /// A message in wire format, with what the text around it says.
    Wire {
        bytes: Vec<u8>,
        known: Message,
        server: Option<Server>,
    },
    /// Bytes that were spelled out, as in hex.
    Bytes {
        spelling: &'static str,
        kind: binary::Kind,
        bytes: Vec<u8>,
        range: Range<usize>,
    },
    Logged(LogEntry),
    Certificate(Box<Certificate>),
    Probe(ProbePart),
    /// What saved evidence says of one of its exhibits.
    Saved(SavedFact),
    Repair(&'static str, Range<usize>),
    /// Something that was meant as a record cannot be read.
    Fault(&'static Rule, Fault),
    /// A tool printed only a part of some records.
    Destroyed(&'static str, Range<usize>),
    /// Text that was not understood.
    Skipped(Range<usize>),
    /// Text that was understood, and holds no records.
    PassedOver(Range<usize>),
    Finding(Box<Finding>),
    /// Reading must stop at this limit.
    Limit(String, usize),
}

/// A line of a saved probe.
pub enum ProbePart {
    Start { allows_private: bool },
    Given(GivenServer),
    Exchange(Box<crate::wire::Exchanged>),
    CutShort,
}

pub enum Detail {
    /// It is an entry of a list of trust anchors.
    Anchor,
    /// Its owner's name was guessed, or is not known.
    Owner(Owner),
    /// Its TTL is a default of ours.
    NoTtl,
    /// Its source ran the strings of a TXT record together.
    StringsJoined,
    /// It holds from the first moment to the second.
    InForce(i64, i64),
    /// Where a form gives its key tag, algorithm, digest type and digest.
    DsFields([Range<usize>; 4]),
}

pub struct Claim {
    pub certainty: Certainty,
    /// Where reading goes on.
    pub end: usize,
    pub items: Vec<Item>,
}

impl Claim {
    pub fn new(certainty: Certainty, end: usize) -> Self {
        Self { certainty, end, items: Vec::new() }
    }

    /// A certain claim on one line.
    pub fn of_line(line: Line) -> Self {
        Self::new(Certainty::Certain, line.next)
    }

    pub fn push(&mut self, item: Item) {
        self.items.push(item);
    }

    pub fn with(mut self, item: Item) -> Self {
        self.push(item);
        self
    }

    pub fn with_events(mut self, events: impl IntoIterator<Item = Event>) -> Self {
        self.events(events);
        self
    }

    pub fn events(&mut self, events: impl IntoIterator<Item = Event>) {
        self.items.extend(events.into_iter().map(Item::Exchange));
    }

    pub fn ending_at(self, end: usize) -> Self {
        Self { end, ..self }
    }

    /// Adds a composed record, or the reason why there is none.
    pub fn record(&mut self, format: &'static str, record: Result<Record, String>, range: Range<usize>) {
        self.push(Item::Format(format));
        self.push(match record {
            Ok(record) => Item::Record(record, range),
            Err(reason) => Item::Fault(&crate::rules::SYNTAX_ERROR, Fault::new(reason, range)),
        });
    }
}
