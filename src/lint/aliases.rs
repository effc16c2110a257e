//! CNAME and DNAME records that cannot stand together, or that go round in circles.

use std::collections::{HashMap, HashSet};

use crate::dns::{Finding, Findings, Name, Type, sort};
use crate::evidence::{Evidence, Index, Rrset};
use crate::rules;

/// Versions of the aliases at one name that are looked at.
const MOST_VERSIONS: usize = 8;

pub(crate) fn inspect(evidence: Evidence, findings: &mut Findings) {
    let mut cnames: HashMap<&Name, &Rrset> = HashMap::new();
    let is_alias = |rrset: &&Rrset| {
        matches!(rrset.rtype, Type::CNAME | Type::DNAME) && rrset.has_members() && evidence.has_owner(rrset)
    };
    for node in Index::nodes(&evidence.index.sets) {
        for alias in node.iter().filter(is_alias).take(MOST_VERSIONS) {
            findings.extend(conflict(evidence, alias, node));
            if alias.rtype == Type::CNAME {
                cnames.insert(&alias.owner, alias);
            }
        }
    }
    find_loops(evidence, &cnames, findings);
}

fn conflict(evidence: Evidence, alias: &Rrset, node: &[Rrset]) -> Option<Finding> {
    let is_beside = |other: &&Rrset| other.has_members() && (other.source, other.class) == (alias.source, alias.class);
    let beside = || node.iter().filter(is_beside);
    let (rule, other) = if alias.rtype == Type::CNAME {
        let is_allowed = |rtype| matches!(rtype, Type::CNAME | Type::NSEC | Type::KEY | Type::SIG);
        (&rules::CNAME_CONFLICT, beside().find(|other| !is_allowed(other.rtype)))
    } else {
        let has_ds = beside().any(|other| other.rtype == Type::DS);
        (&rules::DNAME_CONFLICT, beside().find(|other| has_ds && other.rtype == Type::NS))
    };
    let members = evidence.distinct_members(alias);
    let name = evidence.registry.name(alias.rtype);
    if let Some(other) = other {
        let message = format!("{:#} has a {name} beside its {}.", alias.owner, evidence.registry.name(other.rtype));
        return Some(Finding::new(rule, message).on(members[0]).on(evidence.index.first(other)));
    }
    (members.len() > 1)
        .then(|| Finding::new(rule, format!("{:#} has more than one {name}.", alias.owner)).on_all(members))
}

/// Each name is walked once: a walk that meets its own trail has found a loop.
fn find_loops(evidence: Evidence, cnames: &HashMap<&Name, &Rrset>, findings: &mut Findings) {
    let mut starts: Vec<&Rrset> = cnames.values().copied().collect();
    sort::by_key(&mut starts, |cname| evidence.index.first(cname));
    let mut walked = HashSet::new();
    for start in starts {
        let mut trail = Vec::new();
        let mut next = Some(start);
        while let Some(cname) = next {
            let record = evidence.index.first(cname);
            if !walked.insert(record) {
                if trail.contains(&record) {
                    let message = format!("The CNAME at {:#} leads back to itself.", cname.owner);
                    findings.push(Finding::new(&rules::CNAME_LOOP, message).on(record));
                }
                break;
            }
            trail.push(record);
            next = evidence.alias_target(cname).and_then(|target| cnames.get(&target).copied());
        }
    }
}
