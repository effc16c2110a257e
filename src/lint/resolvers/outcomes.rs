//! What each way of failing means, and what to do about it.

use crate::dns::Reported;

/// The cause as a clause, and its usual fix.
pub fn explain(outcome: Reported) -> (&'static str, &'static str) {
    match outcome {
        Reported::NotYetValid => (
            "a signature has not started yet",
            "If other names work, correct the signer's clock and sign again. If none do, correct the resolver's clock.",
        ),
        Reported::Expired => {
            ("a signature has expired", "Have the zone signed again, and find out why its signer stopped.")
        }
        Reported::NoKeys => (
            "it did not get the keys that it needs from the zone",
            "If the zone has moved to a host that does not sign it, remove the DS at the registrar, or have it signed.",
        ),
        Reported::NoKeyForDs => (
            "it found no usable key that matches the zone's DS",
            "Look the name up: the keys' signature may have expired. If the DS is an old one, give the registrar the present one.",
        ),
        Reported::UnknownKey => (
            "the records are signed by a key that the zone does not publish",
            "Publish that key again, or sign the zone with one that is published.",
        ),
        Reported::Unsupported => (
            "it found no key and DS with an algorithm, digest and parameters that it can use",
            "Check that the DS is for the zone's present key, and that both use a common algorithm, such as 13.",
        ),
        Reported::Stripped => (
            "the server that it forwards to does not seem to pass on DNSSEC records",
            "Forward to a resolver that supports DNSSEC. For a private domain, turn validation off for that domain.",
        ),
        Reported::BadSignature => (
            "a signature does not verify",
            "Have the zone signed again: its records have likely been changed since it was signed.",
        ),
        Reported::NoSignatures => (
            "records came unsigned from a zone that should be signed",
            "Have the zone signed on every server, or remove its DS. Check that no forwarder removes signatures.",
        ),
        Reported::BadDenial => (
            "an empty answer or a wildcard's answer came without a valid proof",
            "Have the zone signed again, so that its NSEC or NSEC3 records match its names.",
        ),
        Reported::Bogus => ("the answer is bogus", "Look the name up, to see which link of the chain is broken."),
        Reported::ServersFail => (
            "it got nothing from the zone's servers",
            "Check that the zone's servers are up and serve it, and that any forwarder works.",
        ),
        Reported::Failed => ("it failed", "Ask again with +cd. If an answer comes then, validation is what fails."),
        Reported::NoReply => ("no reply came", "Check that the server is running, and that nothing blocks port 53."),
        Reported::Passed => ("it accepted the answer", ""),
    }
}

/// What to suspect first when the root itself fails in this way.
pub fn suspect(outcome: Reported) -> &'static str {
    match outcome {
        Reported::NotYetValid => "its clock, which seems to be behind",
        Reported::Expired => "its clock, which seems to be ahead",
        Reported::NoKeyForDs | Reported::UnknownKey | Reported::Unsupported => {
            "its root trust anchor, which seems to be out of date"
        }
        Reported::NoSignatures | Reported::Stripped | Reported::NoKeys | Reported::BadDenial => {
            "its forwarder, which seems to remove DNSSEC records"
        }
        _ => "its clock, its root trust anchor or its forwarder",
    }
}
