//! Each extended DNS error in plain words (RFC 8914 4, and IANA's registry).

use crate::dns::Reported;

/// By code.
const MEANINGS: [&str; 36] = [
    "the reason has no code of its own, so only its text tells",
    "the zone's keys all use algorithms that the resolver does not know, so it treats the zone as unsigned",
    "the zone's DS records all use digests that the resolver does not know, so it treats the zone as unsigned",
    "the resolver could not get a fresh answer in time, and gave an expired one from its cache",
    "the resolver replaced the real answer, by its own policy",
    "the resolver could not tell whether the answer should be signed",
    "validation failed",
    "every signature that was needed has expired",
    "no signature that was needed has started yet",
    "the parent has a DS, and the resolver found no key that matches it",
    "records that should be signed came without signatures",
    "no key of the zone has the Zone Key flag, so none may sign",
    "an empty answer came without the NSEC or NSEC3 records that prove it",
    "the resolver failed earlier, and is repeating that failure from its cache",
    "the server has not finished starting",
    "the resolver's operator blocks this name",
    "the resolver's operator has been ordered to block this name",
    "this name is blocked because the client asked for filtering",
    "the server does not serve this client",
    "the resolver could not get a fresh answer in time, and gave an expired NXDOMAIN from its cache",
    "the server does not hold this zone, and was not asked to resolve, or will not",
    "the server does not support this kind of query",
    "none of the zone's servers answered the resolver, or all refused",
    "the resolver met a network error on the way to a server",
    "the server cannot use its copy of the zone, which may have expired",
    "a signature's end lies before its start",
    "the query came as early data, which could be replayed, so the server wants it again",
    "the zone's NSEC3 records use more iterations than the resolver will compute",
    "the server cannot answer in the way that the client's policy asks",
    "the resolver made up the answer from other records, such as cached NSEC records",
    "this type cannot be asked for",
    "the client has sent too many queries in a short time",
    "the client has used up its allowance of queries",
    "the resolver's operator has turned validation off for this domain",
    "the name is delegated only in a newer way that the client does not support",
    "a resolver that this one forwards to blocks the name",
];

pub fn meaning(code: u16) -> &'static str {
    MEANINGS.get(usize::from(code)).unwrap_or(&"this code is private or new, so only its text tells")
}

/// What the code says of validation, if it comes with a failure.
pub fn outcome(code: u16) -> Option<Reported> {
    Some(match code {
        1 | 2 | 27 => Reported::Unsupported,
        5 | 6 => Reported::Bogus,
        7 | 25 => Reported::Expired,
        8 => Reported::NotYetValid,
        9 | 11 => Reported::NoKeyForDs,
        10 => Reported::NoSignatures,
        12 => Reported::BadDenial,
        _ => return None,
    })
}

/// Whether it only says how a sound answer was made.
pub fn is_harmless(code: u16) -> bool {
    matches!(code, 0 | 29)
}
