//! What the validator did and found, as values. `explain` puts it into words and pictures.

use std::rc::Rc;

use super::denial::{Conclusion, Proof};
use super::ds::DsLink;
use super::keys::{Key, KeySet};
use super::signature::{Examined, Support};
use super::verdict::Security;
use super::whole_zone::DenialChain;
use crate::dns::{Message, Name, Question};
use crate::evidence::{Rrset, Zone};

/// The validation of one question or RRset in one view.
pub(crate) struct Trace<'a> {
    pub security: Security,
    /// In the order taken. A zone is entered only in the first trace that needs it.
    pub steps: Vec<Step<'a>>,
    /// The RRsets that answer the question, aliases included.
    pub answer: Vec<&'a Rrset>,
    /// The question, and each alias's target that had to be asked for by itself.
    pub asked: Vec<Question>,
    /// The names to which a chain of trust had to lead.
    pub names: Vec<Name>,
}

pub(crate) enum Step<'a> {
    /// A zone's keys were compared with its trust anchors.
    Anchor {
        zone: Name,
        keys: Rc<KeySet<'a>>,
        entry_keys: Vec<&'a Key<'a>>,
    },
    /// A zone's keys were compared with its DS records.
    Delegation {
        zone: Name,
        ds: &'a Rrset,
        keys: Rc<KeySet<'a>>,
        links: Vec<DsLink<'a>>,
    },
    /// It is settled how far a zone's keys can be trusted.
    Zone {
        zone: Name,
        keys: Rc<KeySet<'a>>,
        security: Security,
    },
    Rrset(RrsetCheck<'a>),
    /// The answer goes on from an alias to this RRset.
    Alias {
        from: &'a Rrset,
        to: &'a Rrset,
    },
    Denial(Box<Denial<'a>>),
    /// A question has no records, and no proof of that was weighed.
    NoRecords {
        zone: Name,
        question: Question,
        /// `None` if there is no answer to go by.
        is_nxdomain: Option<bool>,
        security: Security,
    },
    /// A whole zone's denial records were compared with its names.
    DenialChain(&'a Zone<'a>, Box<DenialChain<'a>>),
    Fault(Name, Fault<'a>),
}

/// The signatures of one RRset, tried with its zone's keys.
pub(crate) struct RrsetCheck<'a> {
    pub rrset: &'a Rrset,
    pub zone: Name,
    pub keys: Rc<KeySet<'a>>,
    /// For a zone's own key set: the keys that a DS or an anchor names, if there are any. Only they count.
    pub entry_keys: Option<Vec<usize>>,
    /// Whether the zone has a key whose algorithm counts. If so, signatures with other algorithms do not.
    pub has_counting_key: bool,
    pub signatures: Vec<Examined<'a>>,
    pub support: Support,
    pub security: Security,
}

impl RrsetCheck<'_> {
    pub fn is_key_set(&self) -> bool {
        self.keys.rrset.is_some_and(|keys| std::ptr::eq(keys, self.rrset))
    }
}

/// What denial records had to show.
#[derive(Clone)]
pub(crate) enum Denied {
    /// The answer to a question. `is_nxdomain` is the response code, where there is one.
    Answer { question: Question, is_nxdomain: Option<bool> },
    /// The DS of a name on the way down.
    Ds(Name),
    /// Any name closer to `name` than the wildcard below `encloser`.
    CloserName { name: Name, encloser: Name },
}

pub(crate) struct Denial<'a> {
    pub zone: Name,
    pub denied: Denied,
    pub proof: Proof<'a>,
    /// The reply that had to hold the proof.
    pub reply: Option<&'a Message>,
    pub security: Security,
}

/// What there was more of than a validation may try.
#[derive(Clone, Copy)]
pub(crate) enum PassedOver {
    DsRecords,
    Signers,
    DenialKinds,
    BadDenialRecords,
}

/// Something other than a signature or a proof that is wrong, missing or worth knowing. It belongs to a zone.
pub(crate) enum Fault<'a> {
    /// The evidence has nothing on a question that the proof needs.
    NotGiven(Question),
    /// A question that the proof needs got no usable reply.
    Unanswered(Question, &'a Message),
    /// The evidence has no proof that a wildcard applies.
    WildcardProofNotGiven {
        name: Name,
        encloser: Name,
    },
    NoAnchorAbove(Name),
    /// The zone's only anchors have algorithms or digest types that do not count.
    AnchorUnsupported,
    /// The zone's only DS records do.
    DsUnsupported(&'a Rrset),
    /// The zone has no keys, though it has this DS, or an anchor.
    KeysMissing {
        ds: Option<&'a Rrset>,
        reply: Option<&'a Message>,
    },
    /// The zone has keys, and its parent has no DS.
    DsNotPublished(Rc<KeySet<'a>>),
    /// `child` acts as a zone, and this zone proves that it is not delegated.
    NotDelegated {
        child: Name,
    },
    /// The same, where both are zone files, which need not be in service.
    ZoneFileNotDelegated(&'a Zone<'a>),
    /// An RRset has no signature, and it is not known whether `cut` is delegated without a DS.
    UnsignedUnlessDelegated {
        rrset: &'a Rrset,
        cut: Name,
    },
    /// This zone would leave `name` unprotected, and a closer anchor says that it is signed.
    AnchorOverruled {
        name: Name,
        anchor: Name,
    },
    /// The reply to the query for the DS of a name above an insecure delegation proves nothing.
    UnprovedOnTheWay(Name, &'a Message),
    /// An empty answer has no SOA of its zone.
    SoaMissing(Question, &'a Message),
    /// A reply says NXDOMAIN, and holds the answer.
    AnswerDenied(Question, &'a Message),
    /// The response code and the proof disagree on whether the name exists.
    WrongRcode {
        question: Question,
        conclusion: Conclusion,
        reply: Option<&'a Message>,
        is_excused: bool,
    },
    /// A proof leaves out a name at which the input has this RRset.
    DenialContradicted {
        name: Name,
        rrset: &'a Rrset,
    },
    DnameMismatch {
        dname: &'a Rrset,
        cname: &'a Rrset,
    },
    DnameFromWildcard(&'a Rrset),
    AliasLoop {
        start: Name,
        back_to: Name,
        alias: &'a Rrset,
    },
    /// No NSEC3PARAM announces the zone's NSEC3 records, and it has no other denial records.
    Nsec3NotAnnounced(&'a Zone<'a>),
    /// Not even the root's keys, in this reply, came with a signature.
    SignaturesStripped(&'a Message),
    TooManyAliases,
    TooMuchWork,
    PassedOver(PassedOver),
    TooManyViews,
    /// The zone's NSEC3 chain would take too much hashing.
    ChainTooCostly(&'a Zone<'a>),
}
