//! Failures that are the doing of the network that a probe ran in. No server is blamed for those.

use crate::dns::{Finding, Findings, Heard, Manner, Trouble, flag};
use crate::evidence::{Evidence, Served};
use crate::rules::{self, Severity};

fn is_silence(one: &Served) -> bool {
    matches!(one.heard, Heard::Nothing(_))
}

/// Whether some queries all went unanswered, the root's or a top-level domain's among them, which are never all down.
fn all_fail<'s, 'a: 's>(queries: impl Iterator<Item = &'s Served<'a>> + Clone) -> bool {
    queries.clone().all(is_silence) && queries.into_iter().any(|one| one.zone.label_count() <= 1)
}

/// Names each fault of the local network once, and returns the exchanges that it does not explain.
pub(super) fn without_local_failures<'a>(
    evidence: Evidence,
    served: &[Served<'a>],
    findings: &mut Findings,
) -> Vec<Served<'a>> {
    let mut rest = served.to_vec();
    if evidence.probe().is_none() || served.is_empty() {
        return rest;
    }
    let mut report =
        |message: &str, severity| findings.push(Finding::new(&rules::LOCAL_NETWORK, message).severity(severity));
    if served.iter().all(is_silence) {
        report(
            "No root server replied. This network blocks port 53 or is down, or the root hints are wrong.",
            Severity::Warning,
        );
        return Vec::new();
    }
    // A root server never offers recursion, and always speaks with authority or refers onwards.
    let mut of_root = served.iter().filter(|one| one.zone.is_root() && !is_silence(one)).peekable();
    if of_root.peek().is_some() && of_root.all(|one| one.reply.has(flag::RA) && !one.reply.has(flag::AA)) {
        report("A resolver answers in the root servers' place: this network intercepts port 53.", Severity::Warning);
        return Vec::new();
    }
    for (version, is_ipv6) in [("IPv4", false), ("IPv6", true)] {
        let of_version = served.iter().filter(|one| one.address.is_ipv6() == is_ipv6);
        let has_no_route = |one: &Served| one.heard == Heard::Nothing(Trouble::NoRoute);
        if all_fail(of_version.clone()) || (of_version.clone().all(is_silence) && of_version.clone().any(has_no_route))
        {
            report(
                &format!(
                    "This machine has no working {version}, so the servers' {version} addresses were not checked."
                ),
                Severity::Info,
            );
            rest.retain(|one| one.address.is_ipv6() != is_ipv6);
        }
    }
    if all_fail(rest.iter().filter(|one| one.manner == Manner::Tcp))
        && rest.iter().any(|one| one.zone.is_root() && one.manner == Manner::Tcp)
    {
        report(
            "Not even the root servers can be reached over TCP: this network blocks that. Large answers were not checked.",
            Severity::Warning,
        );
        rest.retain(|one| one.manner != Manner::Tcp);
    }
    rest
}
