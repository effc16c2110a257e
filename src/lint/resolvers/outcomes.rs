//! What each way of failing means, and what to do about it.

use crate::dns::Outcome;

/// The cause as a clause, and its usual fix.
pub fn explain(outcome: Outcome) -> (&'static str, &'static str) {
    match outcome {
        Outcome::NotYetValid => (
            "a signature has not started yet",
            "If other names work, correct the signer's clock and sign again. If none do, correct the resolver's clock.",
        ),
        Outcome::Expired => {
            ("a signature has expired", "Have the zone signed again, and find out why its signer stopped.")
        }
        Outcome::NoKeys => (
            "it did not get the keys that it needs from the zone",
            "If the zone has moved to a host that does not sign it, remove the DS at the registrar, or have it signed.",
        ),
        Outcome::NoKeyForDs => (
            "it found no usable key that matches the zone's DS",
            "Look the name up: the keys' signature may have expired. If the DS is an old one, give the registrar the present one.",
        ),
        Outcome::UnknownKey => (
            "the records are signed by a key that the zone does not publish",
            "Publish that key again, or sign the zone with one that is published.",
        ),
        Outcome::Unsupported => (
            "it found no key and DS with an algorithm, digest and parameters that it can use",
            "Check that the DS is for the zone's present key, and that both use a common algorithm, such as 13.",
        ),
        Outcome::Stripped => (
            "the server that it forwards to does not seem to pass on DNSSEC records",
            "Forward to a resolver that supports DNSSEC. For a private domain, turn validation off for that domain.",
        ),
        Outcome::BadSignature => (
            "a signature does not verify",
            "Have the zone signed again: its records have likely been changed since it was signed.",
        ),
        Outcome::NoSignatures => (
            "records came unsigned from a zone that should be signed",
            "Have the zone signed on every server, or remove its DS. Check that no forwarder removes signatures.",
        ),
        Outcome::BadDenial => (
            "an empty answer or a wildcard's answer came without a valid proof",
            "Have the zone signed again, so that its NSEC or NSEC3 records match its names.",
        ),
        Outcome::Bogus => ("the answer is bogus", "Look the name up, to see which link of the chain is broken."),
        Outcome::ServersFail => (
            "it got nothing from the zone's servers",
            "Check that the zone's servers are up and serve it, and that any forwarder works.",
        ),
        Outcome::Failed => ("it failed", "Ask again with +cd. If an answer comes then, validation is what fails."),
        Outcome::NoReply => ("no reply came", "Check that the server is running, and that nothing blocks port 53."),
        Outcome::Passed => ("it accepted the answer", ""),
    }
}

/// What to suspect first when the root itself fails in this way.
pub fn suspect(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::NotYetValid => "its clock, which seems to be behind",
        Outcome::Expired => "its clock, which seems to be ahead",
        Outcome::NoKeyForDs | Outcome::UnknownKey | Outcome::Unsupported => {
            "its root trust anchor, which seems to be out of date"
        }
        Outcome::NoSignatures | Outcome::Stripped | Outcome::NoKeys | Outcome::BadDenial => {
            "its forwarder, which seems to remove DNSSEC records"
        }
        _ => "its clock, its root trust anchor or its forwarder",
    }
}
