//! Notes on the types and messages that the input uses.

use std::collections::HashSet;

use crate::dns::{Class, Finding, Findings, flag};
use crate::evidence::Evidence;
use crate::rules;

pub(crate) fn inspect(evidence: Evidence, findings: &mut Findings) {
    let mut seen = HashSet::new();
    for rrset in evidence.index.sets.iter().filter(|rrset| rrset.has_members()) {
        if !seen.insert((rrset.rtype, rrset.class)) {
            continue;
        }
        let name = evidence.registry.name(rrset.rtype);
        let mut note =
            |rule, message: String| findings.push(Finding::new(rule, message).on(evidence.index.first(rrset)));
        let Some(definition) = evidence.registry.get(rrset.rtype) else {
            note(&rules::TYPE_UNKNOWN, format!("{name} has no definition here."));
            continue;
        };
        if definition.has_option('I') && rrset.class != Class::IN {
            note(&rules::TYPE_WRONG_CLASS, format!("{name} is defined for class IN, and is used in {}.", rrset.class));
        }
        if definition.has_option('O') {
            note(&rules::TYPE_OBSOLETE, format!("{name} is obsolete."));
        } else if definition.has_option('E') {
            note(&rules::TYPE_EXPERIMENTAL, format!("{name} is experimental."));
        }
        if definition.has_option('X') && definition.user_defined {
            note(&rules::TYPE_NEEDS_SUPPORT, format!("{name} needs extra processing by servers."));
        }
    }
    for message in evidence.messages().filter(|message| message.has(flag::TC)) {
        findings.push(Finding::new(&rules::MESSAGE_TRUNCATED, "A reply is marked as truncated.").at(message.place));
    }
}
