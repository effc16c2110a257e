//! A part of the input that stands by itself: a file, a saved lookup, or a diff in a paste. It owns every fact about
//! itself, so that nothing which one says of itself changes how another is read.

use super::exchange::Probed;
use super::message::Question;
use super::name::Name;
use super::source::Place;

/// A position in the document's list of exhibits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ExhibitId(pub u32);

/// What is known of how much of a zone an exhibit holds. A later one overrules an earlier one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extent {
    /// Only its records can show that.
    #[default]
    Unknown,
    /// It has a directive, so an SOA in it starts a whole zone.
    ZoneFile,
    /// A signer's or a transfer's comment says that it is a zone.
    AnnouncedZone,
    /// The user says that it is a zone, or a part of one.
    ReadAsZone,
    /// Some lines of a larger whole, as in a diff.
    Excerpt,
}

impl Extent {
    /// As saved evidence writes them.
    const NAMES: [(Self, &str); 5] = [
        (Self::Unknown, "records"),
        (Self::ZoneFile, "zone-file"),
        (Self::AnnouncedZone, "announced-zone"),
        (Self::ReadAsZone, "read-as-zone"),
        (Self::Excerpt, "excerpt"),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].1
    }

    pub fn parse(text: &str) -> Option<Self> {
        Self::NAMES.iter().find(|(_, name)| *name == text).map(|(extent, _)| *extent)
    }

    /// Whether an SOA in it starts a whole zone, whatever follows.
    pub fn is_zone(self) -> bool {
        matches!(self, Self::ZoneFile | Self::AnnouncedZone | Self::ReadAsZone)
    }
}

#[derive(Default)]
pub(crate) struct Exhibit {
    /// Where it starts.
    pub place: Place,
    pub extent: Extent,
    /// The names at which records were lost in reading. The root stands for any name.
    pub losses: Vec<Name>,
    /// Whether it is a file with nothing but comments or prose, as a query that failed leaves behind.
    pub is_blank: bool,
    /// The time that it was to be checked at when it was saved, if the user had set one.
    pub clock: Option<i64>,
    /// Positions in the document's list.
    pub certificates: Vec<usize>,

    /// What it set out to ask, if it is a lookup, a check-up or a probe.
    pub question: Option<Question>,
    /// Whether `question` is the start of a check-up of its name.
    pub is_checkup: bool,
    /// For a check-up: a signature with no more than this many seconds left is an error.
    pub expiry_threshold: Option<u32>,
    pub resolver: Option<String>,
    pub probe: Option<Probed>,
    /// Whether its replies were just fetched.
    pub is_live: bool,
}

impl Exhibit {
    /// Whether it is a lookup, a check-up or a probe.
    pub fn is_lookup(&self) -> bool {
        self.question.is_some() || self.probe.is_some() || self.is_live
    }

    /// Whether a zone in it may lack records that were lost in reading.
    pub fn has_loss_in(&self, zone: &Name) -> bool {
        self.losses.iter().any(|name| name.is_root() || name.is_within(zone))
    }
}

/// From here on, what is read belongs to one exhibit. Reading comes back to an exhibit after a diff in its middle.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub exhibit: ExhibitId,
    pub place: Place,
    pub first_record: usize,
    pub first_message: usize,
    pub first_log_entry: usize,
}
