//! DNS over HTTPS, apart from the sending (RFC 8484).

use std::fmt;

use crate::dns::encoding::base64_url;

use crate::dns::encoding::u16_at;
use crate::dns::words::{cite, printable};
use crate::dns::{Name, Question, flag};
use crate::wire;

/// The resolver that is asked unless the user picks another.
pub const DEFAULT_RESOLVER: &str = "https://cloudflare-dns.com/dns-query";
/// For each of the two tries.
pub const TIMEOUT_SECONDS: u32 = 5;
pub const MAX_REPLY: usize = 65_535;

pub fn check_url(url: &str) -> Result<(), String> {
    let rest = url.strip_prefix("https://").or(url.strip_prefix("http://"));
    match rest.filter(|rest| !rest.is_empty() && rest.chars().all(|c| c.is_ascii_graphic() && c != '#')) {
        Some(_) => Ok(()),
        None => Err(format!("{} is not a resolver's URL, such as {DEFAULT_RESOLVER}.", cite(url))),
    }
}

/// One query that a lookup wants sent.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Query {
    #[doc(hidden)]
    pub question: Question,
    /// Asked without CD, to hear the resolver's own verdict.
    pub witness: bool,
}

impl Query {
    #[doc(hidden)]
    pub fn evidence(question: Question) -> Self {
        Self { question, witness: false }
    }

    /// The URL to GET, since a browser needs no preflight for it and several resolvers fail preflights.
    pub fn url(&self, resolver: &str) -> String {
        let resolver = resolver.trim_end_matches("{?dns}");
        let separator = if resolver.contains('?') { '&' } else { '?' };
        format!("{resolver}{separator}dns={}", base64_url(&wire::query(&self.question, !self.witness)))
    }

    /// Whether a reply says what exists for this question, or that nothing does.
    #[doc(hidden)]
    pub fn is_answered_by(&self, reply: &[u8]) -> bool {
        self.accept(reply.into()).is_ok_and(|reply| matches!(reply[3] & 0xF, 0 | 3))
    }

    /// Passes a reply only if it is DNS and answers this question.
    pub(crate) fn accept(&self, reply: Vec<u8>) -> Result<Vec<u8>, Failure> {
        let is_response = u16_at(&reply, 2).is_some_and(|flags| flags & flag::QR != 0);
        if reply.len() > MAX_REPLY || !is_response || wire::looks_like_message(&reply).is_none() {
            return Err(Failure::NotDns);
        }
        let asked = Name::read(&reply, 12).ok().filter(|_| u16_at(&reply, 4) == Some(1));
        let is_ours = asked.is_some_and(|(name, end)| {
            (name, u16_at(&reply, end), u16_at(&reply, end + 2))
                == (self.question.name.clone(), Some(self.question.rtype.0), Some(1))
        });
        // A server that refuses a query need not repeat it.
        let is_bare_refusal = u16_at(&reply, 4) == Some(0) && !matches!(reply[3] & 0xF, 0 | 3 | 6);
        if is_ours || is_bare_refusal { Ok(reply) } else { Err(Failure::WrongQuestion) }
    }
}

/// Why a query got no usable reply.
#[derive(Clone, Debug)]
pub enum Failure {
    /// None came in time.
    Timeout,
    /// The resolver could not be reached, for the system's reason.
    Unreachable(String),
    /// A browser does not tell a page why a request failed.
    Blocked,
    /// The resolver answered with this HTTP status.
    Http(u16),
    /// The reply is not a DNS message.
    NotDns,
    /// The reply is to another question.
    WrongQuestion,
}

impl Failure {
    /// Whether a second try may go better.
    pub fn is_worth_retrying(&self) -> bool {
        matches!(self, Self::Timeout | Self::Unreachable(_) | Self::Blocked | Self::Http(500..))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Timeout => {
                write!(f, "the resolver did not answer in time, twice; try again, or pick another resolver")
            }
            Self::Unreachable(reason) => {
                write!(
                    f,
                    "the resolver could not be reached ({}); check the URL and your connection",
                    printable(reason)
                )
            }
            Self::Blocked => write!(
                f,
                "the browser could not reach the resolver, or the resolver does not let web pages read its answers \
                 (CORS); check your connection, or pick another resolver"
            ),
            Self::Http(429) => {
                write!(f, "the resolver answered HTTP 429, too many requests; wait a little, or pick another")
            }
            Self::Http(status) => {
                write!(
                    f,
                    "the resolver answered HTTP {status}; check the URL's path (often /dns-query), or pick another"
                )
            }
            Self::NotDns => {
                write!(f, "the reply is not a DNS message; check the URL, and whether a login page is in the way")
            }
            Self::WrongQuestion => write!(f, "the reply answers a different question; pick another resolver"),
        }
    }
}
