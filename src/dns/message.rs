//! What a query or response says besides its records.

use std::fmt;
use std::net::IpAddr;

use super::name::Name;
use super::record::Type;
use super::source::Place;

/// Header bits (RFC 1035 4.1.1, RFC 4035 3.2).
pub mod flag {
    pub const QR: u16 = 0x8000;
    pub const OPCODE: u16 = 0x7800;
    pub const AA: u16 = 0x0400;
    pub const TC: u16 = 0x0200;
    pub const RD: u16 = 0x0100;
    pub const RA: u16 = 0x0080;
    pub const AD: u16 = 0x0020;
    pub const CD: u16 = 0x0010;
    pub const NAMES: [(&str, u16); 7] =
        [("qr", QR), ("aa", AA), ("tc", TC), ("rd", RD), ("ra", RA), ("ad", AD), ("cd", CD)];
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Question {
    pub name: Name,
    pub rtype: Type,
}

impl Question {
    pub fn new(name: &Name, rtype: Type) -> Self {
        Self { name: name.clone(), rtype }
    }
}

/// A response code, with the upper bits from EDNS (RFC 6891 6.1.3).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rcode(pub u16);

impl Rcode {
    pub const NOERROR: Self = Self(0);
    pub const SERVFAIL: Self = Self(2);
    pub const NXDOMAIN: Self = Self(3);
    pub const REFUSED: Self = Self(5);
    pub const YXDOMAIN: Self = Self(6);
    pub const BADVERS: Self = Self(16);
    pub const BADCOOKIE: Self = Self(23);
    #[rustfmt::skip]
    const NAMES: [&str; 24] = [
        "NOERROR", "FORMERR", "SERVFAIL", "NXDOMAIN", "NOTIMP", "REFUSED", "YXDOMAIN", "YXRRSET", "NXRRSET", "NOTAUTH",
        "NOTZONE", "DSOTYPENI", "", "", "", "", "BADVERS", "BADKEY", "BADTIME", "BADMODE", "BADNAME", "BADALG",
        "BADTRUNC", "BADCOOKIE",
    ];

    pub fn parse(text: &str) -> Option<Self> {
        let named = Self::NAMES.iter().position(|name| !name.is_empty() && name.eq_ignore_ascii_case(text));
        named.map(|number| number as u16).or_else(|| text.trim_start_matches("RCODE").parse().ok()).map(Self)
    }
}

impl fmt::Display for Rcode {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match Self::NAMES.get(usize::from(self.0)) {
            Some(name) if !name.is_empty() => f.write_str(name),
            _ => write!(f, "RCODE{}", self.0),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transport {
    Udp,
    Tcp,
    Tls,
    Https,
}

impl Transport {
    /// As dig and kdig write them.
    const NAMES: [(&str, Self); 4] =
        [("UDP", Self::Udp), ("TCP", Self::Tcp), ("TLS", Self::Tls), ("HTTPS", Self::Https)];
}

/// Who gave a reply, and how.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Server {
    pub address: IpAddr,
    pub port: u16,
    pub transport: Option<Transport>,
}

impl Server {
    pub(crate) const USUAL_PORT: u16 = 53;

    /// Reads dig's `192.0.2.1#53(ns.example) (UDP)`, kdig's `192.0.2.1@53(UDP)`, or a bare address.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let (address, rest) = text.split_at(text.find(['#', '@', '(', ' ']).unwrap_or(text.len()));
        // An IPv6 address may name its interface.
        let address = address.split('%').next()?.parse().ok()?;
        let port = rest.strip_prefix(['#', '@']).and_then(|rest| rest.split(['(', ' ']).next()?.parse().ok());
        let named = Transport::NAMES.iter().find(|(name, _)| rest.contains(&format!("({name})")));
        Some(Self {
            address,
            port: port.unwrap_or(Self::USUAL_PORT),
            transport: named.map(|&(_, transport)| transport),
        })
    }
}

/// As dig writes it.
impl fmt::Display for Server {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{0}#{1}({0})", self.address, self.port)?;
        match Transport::NAMES.iter().find(|&&(_, transport)| Some(transport) == self.transport) {
            Some((name, _)) => write!(f, " ({name})"),
            None => Ok(()),
        }
    }
}

/// What a tool left out when it printed a reply.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Abridged {
    /// Everything but the answer section, so no proof can be expected.
    AnswerOnly,
    /// The header, so the response code is not known.
    NoHeader,
}

impl Abridged {
    pub fn name(self) -> &'static str {
        match self {
            Self::AnswerOnly => "answer only",
            Self::NoHeader => "no header",
        }
    }

    pub fn parse(text: &str) -> Option<Self> {
        [Self::AnswerOnly, Self::NoHeader].into_iter().find(|abridged| abridged.name() == text)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Message {
    /// Shared with its records.
    pub group: u32,
    pub question: Option<Question>,
    pub flags: u16,
    pub rcode: Rcode,
    /// Whether signatures were asked for. Only then does their absence mean anything.
    pub dnssec_ok: bool,
    /// RFC 8914 codes, each with its text.
    pub extended_errors: Vec<(u16, String)>,
    pub retrieved: Option<i64>,
    /// Why there is no usable reply.
    pub failure: Option<String>,
    /// Asked without CD to hear the resolver's own verdict. Never evidence.
    pub witness: bool,
    pub place: Place,
}

impl Message {
    pub fn has(&self, flag: u16) -> bool {
        self.flags & flag != 0
    }

    /// Whether this is a whole reply that says what exists, or that nothing does.
    pub fn is_conclusive(&self) -> bool {
        self.failure.is_none()
            && self.has(flag::QR)
            && !self.has(flag::TC)
            && matches!(self.rcode, Rcode::NOERROR | Rcode::NXDOMAIN | Rcode::YXDOMAIN)
    }

    pub fn is_transfer(&self) -> bool {
        self.question.as_ref().is_some_and(|question| question.rtype == Type::AXFR)
    }

    pub fn flag_names(&self) -> String {
        flag::NAMES.iter().filter(|(_, bit)| self.has(*bit)).map(|(name, _)| *name).collect::<Vec<_>>().join(" ")
    }
}
