//! What a probe keeps beside each reply: whom it asked as which zone's server, and how.

use std::collections::HashSet;
use std::net::{IpAddr, Ipv4Addr};

use super::name::Name;

/// The way in which a query is put.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Manner {
    /// As resolvers ask: over UDP, with EDNS, DO and a cookie.
    Usual,
    NoCookie,
    /// Without a cookie, and with room for only 512 bytes.
    Small,
    Tcp,
    /// Without EDNS.
    Plain,
    MixedCase,
    /// With a version of EDNS that does not exist.
    NextVersion,
    /// With an EDNS flag and an option that mean nothing.
    Unknowns,
    /// As `NoCookie`, only to learn whether a server that fails for its SOA is worth asking at all.
    Greeting,
}

impl Manner {
    /// Each with its name in saved evidence, and dig's options for it.
    const ALL: [(Self, &str, &str); 9] = [
        (Self::Usual, "usual", "+dnssec +ignore"),
        (Self::NoCookie, "no-cookie", "+dnssec +ignore +nocookie"),
        (Self::Small, "small", "+dnssec +ignore +nocookie +bufsize=512"),
        (Self::Tcp, "tcp", "+dnssec +tcp +nocookie"),
        (Self::Plain, "plain", "+noedns"),
        (Self::MixedCase, "mixed-case", "+nocookie"),
        (Self::NextVersion, "next-version", "+nocookie +edns=1 +noednsnegotiation"),
        (Self::Unknowns, "unknowns", "+nocookie +ednsflags=0x80 +ednsopt=100"),
        (Self::Greeting, "greeting", "+dnssec +ignore +nocookie"),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn dig_options(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    pub fn parse(text: &str) -> Option<Self> {
        Self::ALL.iter().find(|(_, name, _)| *name == text).map(|(manner, ..)| *manner)
    }

    /// Whether it asks for signatures, so that its reply is evidence. The others only test the server.
    pub fn is_for_evidence(self) -> bool {
        self <= Self::Tcp
    }
}

/// Why a server's reply did not come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trouble {
    Timeout,
    /// The port is closed, or the connection was broken off.
    Refused,
    /// This machine cannot send to such an address.
    NoRoute,
    /// What came was no reply to the query.
    Garbled,
}

impl Trouble {
    const ALL: [(Self, &str, &str); 4] = [
        (Self::Timeout, "timeout", "no reply came"),
        (Self::Refused, "refused", "the connection was refused"),
        (Self::NoRoute, "no-route", "there is no route to it"),
        (Self::Garbled, "garbled", "what came was no reply to the query"),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub(crate) fn words(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    pub(crate) fn parse(text: &str) -> Option<Self> {
        Self::ALL.iter().find(|(_, name, _)| *name == text).map(|(trouble, ..)| *trouble)
    }
}

/// What came of a query.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Heard {
    /// An authoritative answer, or a referral downwards.
    Answer,
    Truncated,
    /// A response code other than those of an answer.
    ErrorCode,
    /// An answer without authority, or a referral that leads no closer.
    Lame,
    /// Resolvers discard it (RFC 7873 5.3).
    WrongCookie,
    Malformed,
    Nothing(Trouble),
}

impl Heard {
    /// Whether the server takes such a query. TCP brings the rest of a truncated reply.
    pub fn is_served(self) -> bool {
        matches!(self, Self::Answer | Self::Truncated)
    }

    /// A reply with a wrong cookie is of no use, but is a sign of life too.
    pub fn is_alive(self) -> bool {
        self.is_served() || self == Self::WrongCookie
    }
}

pub(crate) struct Exchange {
    /// That of its message.
    pub group: u32,
    pub address: IpAddr,
    pub zone: Name,
    pub manner: Manner,
    pub query: Vec<u8>,
    pub heard: Heard,
}

/// A name server that was not learnt from the DNS, but from the root hints or from the user.
#[derive(Clone)]
pub(crate) struct GivenServer {
    pub zone: Name,
    pub host: Name,
    pub address: Option<IpAddr>,
}

#[derive(Default)]
pub(crate) struct Probed {
    pub given: Vec<GivenServer>,
    /// Whether addresses that are not on the public Internet may be contacted.
    pub allows_private: bool,
    /// Whether it stopped at a limit.
    pub is_cut_short: bool,
    /// In rising order of group.
    pub exchanges: Vec<Exchange>,
}

fn is_private_v4(address: Ipv4Addr) -> bool {
    // RFC 6598's shared space, RFC 2544's for benchmarks, and RFC 6890's for protocols, "this network" and the future.
    let is_special =
        matches!(address.octets(), [100, 64..=127, ..] | [198, 18 | 19, ..] | [192, 0, 0, _] | [0 | 240.., ..]);
    address.is_loopback() || address.is_private() || address.is_link_local() || is_special
}

fn is_private(address: IpAddr) -> bool {
    match address.to_canonical() {
        IpAddr::V4(address) => is_private_v4(address),
        IpAddr::V6(address) => match address.segments() {
            // NAT64 and 6to4 carry an IPv4 address inside.
            [0x64, 0xFF9B, 0, 0, 0, 0, high, low] | [0x2002, high, low, ..] => {
                is_private_v4(Ipv4Addr::from(u32::from(high) << 16 | u32::from(low)))
            }
            [first, ..] => first & 0xE000 != 0x2000,
        },
    }
}

impl Probed {
    /// Addresses come from strangers, who must not steer queries into the user's own network.
    pub fn may_contact(&self, address: IpAddr) -> bool {
        let canonical = address.to_canonical();
        let is_one_host = !canonical.is_multicast() && !canonical.is_unspecified() && canonical != Ipv4Addr::BROADCAST;
        let is_given = self.given.iter().any(|given| given.address == Some(address));
        is_one_host && (self.allows_private || is_given || !is_private(address))
    }

    pub fn exchange(&self, group: u32) -> Option<&Exchange> {
        self.exchanges.binary_search_by_key(&group, |exchange| exchange.group).ok().map(|at| &self.exchanges[at])
    }

    /// Whether some zone's servers were asked, and none gave an answer.
    pub fn has_zone_without_answer(&self) -> bool {
        let answers = self.exchanges.iter().filter(|one| one.heard == Heard::Answer && one.manner.is_for_evidence());
        let answered: HashSet<&Name> = answers.map(|one| &one.zone).collect();
        self.exchanges.iter().any(|one| !answered.contains(&one.zone))
    }

    /// Whether the user has said which servers a zone is to be delegated to.
    pub fn is_delegated_by_user(&self, zone: &Name) -> bool {
        !zone.is_root() && self.given.iter().any(|given| given.zone == *zone)
    }
}
