//! A resource record in bulk: its wire bytes, and where it came from.

use std::fmt;

use super::encoding::decimal;
use super::name::Name;
use super::source::Place;

/// A type number. Its name and layout come from `types::Registry`; the constants are those DNSSEC logic needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Type(pub u16);

impl Type {
    pub const A: Self = Self(1);
    pub const NS: Self = Self(2);
    pub const CNAME: Self = Self(5);
    pub const SOA: Self = Self(6);
    pub const PTR: Self = Self(12);
    pub const MX: Self = Self(15);
    pub const TXT: Self = Self(16);
    pub const SIG: Self = Self(24);
    pub const KEY: Self = Self(25);
    pub const AAAA: Self = Self(28);
    pub const DNAME: Self = Self(39);
    pub const OPT: Self = Self(41);
    pub const DS: Self = Self(43);
    pub const RRSIG: Self = Self(46);
    pub const NSEC: Self = Self(47);
    pub const DNSKEY: Self = Self(48);
    pub const NSEC3: Self = Self(50);
    pub const NSEC3PARAM: Self = Self(51);
    pub const TLSA: Self = Self(52);
    pub const CDS: Self = Self(59);
    pub const CDNSKEY: Self = Self(60);
    pub const ZONEMD: Self = Self(63);
    pub const HTTPS: Self = Self(65);
    pub const NXNAME: Self = Self(128);
    pub const IXFR: Self = Self(251);
    pub const AXFR: Self = Self(252);
    pub const ANY: Self = Self(255);
    pub const CAA: Self = Self(257);

    /// Types that exist only in messages, never in zones (RFC 6895 3.1).
    pub fn is_pseudo(self) -> bool {
        self == Self::OPT || (128..=255).contains(&self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Class(pub u16);

impl Class {
    pub const IN: Self = Self(1);
    pub const NONE: Self = Self(254);
    pub const ANY: Self = Self(255);
    const NAMES: [(&str, u16); 7] =
        [("IN", 1), ("CH", 3), ("HS", 4), ("NONE", 254), ("ANY", 255), ("CHAOS", 3), ("HESIOD", 4)];

    pub fn parse(text: &str) -> Option<Self> {
        match text.split_at_checked(5) {
            Some((prefix, number)) if prefix.eq_ignore_ascii_case("CLASS") => decimal(number).map(Self),
            _ => Self::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|&(_, number)| Self(number)),
        }
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match Self::NAMES.iter().find(|&&(_, number)| number == self.0) {
            Some((name, _)) => f.write_str(name),
            None => write!(f, "CLASS{}", self.0),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Section {
    Answer,
    Authority,
    Additional,
}

impl Section {
    pub const ALL: [Self; 3] = [Self::Answer, Self::Authority, Self::Additional];

    pub fn name(self) -> &'static str {
        match self {
            Self::Answer => "answer",
            Self::Authority => "authority",
            Self::Additional => "additional",
        }
    }
}

/// How far the owner name can be relied on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Given,
    /// A guess: a match proves it right, and a mismatch proves nothing.
    Guessed,
    /// The input names none, and the root stands in.
    Missing,
}

#[derive(Clone, Debug)]
pub struct Record {
    pub owner: Name,
    pub rtype: Type,
    pub class: Class,
    pub ttl: u32,
    /// Uncompressed, in the letter case it came in.
    pub rdata: Box<[u8]>,
    pub place: Place,
    /// Records that arrived together, in one message or archive block, share a number. Loose records have 0.
    pub group: u32,
    pub section: Section,
    /// When it was fetched from the DNS, by the input's own account.
    pub retrieved: Option<i64>,
    pub owner_state: Owner,
    /// False when `ttl` is a default of ours.
    pub ttl_given: bool,
    /// The source ran the strings of this TXT record together, so these may not be the bytes that were signed.
    pub strings_joined: bool,
}

/// The `group` of a record that came in no message or block. The field was released as a plain number.
pub(crate) const LOOSE: u32 = 0;

impl Record {
    /// Whether it came by itself, in no message and in no block of an archive.
    pub(crate) fn is_loose(&self) -> bool {
        self.group == LOOSE
    }

    pub fn new(owner: Name, rtype: Type, ttl: u32, rdata: impl Into<Box<[u8]>>) -> Self {
        Self {
            owner,
            rtype,
            class: Class::IN,
            ttl,
            rdata: rdata.into(),
            place: Place::default(),
            group: LOOSE,
            section: Section::Answer,
            retrieved: None,
            owner_state: Owner::Given,
            ttl_given: true,
            strings_joined: false,
        }
    }

    pub fn with_rdata(&self, rdata: impl Into<Box<[u8]>>) -> Self {
        Self { rdata: rdata.into(), ..self.clone() }
    }

    /// The uncompressed wire form (RFC 1035 4.1.3).
    pub fn wire(&self) -> Vec<u8> {
        let mut out = Vec::new();
        self.write_as(&mut out, &self.owner, self.ttl, &self.rdata);
        out
    }

    /// The wire form with the three parts that canonical form changes given anew.
    pub fn write_as(&self, out: &mut Vec<u8>, owner: &Name, ttl: u32, rdata: &[u8]) {
        out.extend_from_slice(owner.wire());
        out.extend(self.rtype.0.to_be_bytes());
        out.extend(self.class.0.to_be_bytes());
        out.extend(ttl.to_be_bytes());
        out.extend((rdata.len() as u16).to_be_bytes());
        out.extend_from_slice(rdata);
    }
}
