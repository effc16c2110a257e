//! Each piece of good news, and the checks that it rests on.

use super::services::{Condition, Trouble};
use crate::dns::{Name, Question};
use crate::rules::ServiceKind;

/// A piece of good news.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum News {
    InputRead,
    NoFailureReported,
    Validates,
    RightlyUnsigned,
    ZoneSound,
    UnsignedZoneSound,
    ZoneFitsParent,
    ZonemdMatches,
    DsMatches,
    SignaturesValid,
    ServiceFine,
    EveryServerSound,
    CertificateMatches,
    DsSafe,
    ChangeSafe,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Test {
    /// No data in the input was left unread.
    AllRead,
    /// No resolver or tool in the input tells of a failure.
    NoFailure,
    /// The question got an answer.
    Answered,
    /// A chain from a trust anchor proves the answer, or that it is unsigned.
    Chain,
    /// All of the zone is at hand.
    Whole,
    /// A server would load the zone, and its aliases lead somewhere.
    Structure,
    Signatures,
    /// The zone's NSEC or NSEC3 records are those of its names.
    Denials,
    /// A DS or an anchor leads to a key that signs the zone's keys.
    EntryKey,
    /// A ZONEMD has the digest of the zone.
    Zonemd,
    /// A DS has the digest of a key.
    Digest,
    /// The zone's own keys, SOA and NS records validate.
    Foundation,
    /// Every answer that a service needs validates, or is rightly unsigned.
    ServiceAnswers,
    /// Nothing else is known to stop a service, now or soon.
    Outlook,
    EachServer,
    Certificate,
    /// The zone validates with the proposed DS.
    WithNewDs,
    /// Both sides of a change show all that caches can hold.
    BothStates,
    AfterSound,
    /// Every mix of old and new records works.
    EveryMix,
}

impl News {
    /// The statement is made only if all of these held.
    pub fn rests_on(self) -> &'static [Test] {
        use Test::*;
        match self {
            Self::InputRead => &[AllRead],
            Self::NoFailureReported => &[NoFailure],
            Self::Validates | Self::RightlyUnsigned => &[Answered, Chain],
            Self::ZoneSound => &[Whole, Structure, Signatures, Denials],
            Self::UnsignedZoneSound => &[Whole, Structure],
            Self::ZoneFitsParent => &[EntryKey],
            Self::ZonemdMatches => &[Zonemd],
            Self::DsMatches => &[Digest],
            Self::SignaturesValid => &[Signatures],
            Self::ServiceFine => &[Foundation, ServiceAnswers, Outlook],
            Self::EveryServerSound => &[EachServer],
            Self::CertificateMatches => &[Certificate],
            Self::DsSafe => &[Answered, WithNewDs],
            Self::ChangeSafe => &[BothStates, AfterSound, EveryMix],
        }
    }

    /// Whether it takes a signature or a digest to be true, and so earns the green.
    pub fn is_proof(self) -> bool {
        use News::*;
        match self {
            Validates | ZoneSound | ZoneFitsParent | DsMatches | SignaturesValid => true,
            ZonemdMatches | CertificateMatches | DsSafe | ChangeSafe => true,
            InputRead | NoFailureReported | RightlyUnsigned | UnsignedZoneSound | ServiceFine | EveryServerSound => {
                false
            }
        }
    }
}

/// Something to judge.
#[derive(Clone, PartialEq)]
pub(crate) enum Subject {
    Input,
    Zone(Name),
    /// Records that came without an owner's name.
    Nameless,
    Question(Question),
    Service(Name, ServiceKind),
    /// A server's certificate, by its host or else by its own title.
    Certificate(String),
    Change,
}

/// Why a check failed, or was not seen.
#[derive(Clone, PartialEq)]
pub(crate) enum Why {
    /// Nothing has been shown.
    NoEvidence,
    /// The finding at this position says.
    Finding(usize),
    Trouble(Trouble),
    NoChain,
    NoKey,
    NoDs,
    NoCertificate,
    NoSuchDomain,
    /// A resolver shows only one server's answer.
    ThroughResolver,
}

/// How much it matters that a check was not seen.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Need {
    /// There was nothing to judge, or it can never be seen from here.
    Optional,
    /// It keeps the report from a plain OK.
    Expected,
    /// The user evidently asked for it, so the outcome cannot be told.
    Asked,
}

#[derive(Clone, PartialEq)]
pub(crate) enum State {
    Held,
    Failed(Why),
    Unseen(Why, Need),
}

#[derive(Clone)]
pub(crate) struct Check {
    pub test: Test,
    pub state: State,
}

#[derive(Clone)]
pub(crate) struct Statement {
    pub news: News,
    pub subject: Subject,
    pub checks: Vec<Check>,
}

impl Statement {
    /// With every check unseen.
    pub fn new(news: News, subject: Subject) -> Self {
        let unseen = |&test| Check { test, state: State::Unseen(Why::NoEvidence, Need::Optional) };
        Self { news, subject, checks: news.rests_on().iter().map(unseen).collect() }
    }

    pub fn with(mut self, test: Test, state: State) -> Self {
        self.checks.iter_mut().filter(|check| check.test == test).for_each(|check| check.state = state.clone());
        self
    }

    pub fn is_made(&self) -> bool {
        self.checks.iter().all(|check| check.state == State::Held)
    }

    /// For a service: the first of its worst troubles.
    pub fn worst_trouble(&self) -> Option<&Trouble> {
        let troubles = self.checks.iter().rev().filter_map(|check| match &check.state {
            State::Failed(Why::Trouble(trouble)) | State::Unseen(Why::Trouble(trouble), _) => Some(trouble),
            _ => None,
        });
        troubles.max_by_key(|trouble| trouble.condition())
    }

    /// For a service.
    pub fn condition(&self) -> Condition {
        match self.worst_trouble() {
            Some(trouble) => trouble.condition(),
            None if self.is_made() => Condition::Fine,
            None => Condition::Unknown,
        }
    }
}
