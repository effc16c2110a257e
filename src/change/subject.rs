//! Which zone two inputs are versions of.

use crate::dns::words::list_names;
use crate::dns::{Found, Name, Type, sort, value};
use crate::evidence::{Evidence, Rrset};

fn is_apex(evidence: Evidence, name: &Name) -> bool {
    evidence.index.at(name).iter().any(|rrset| marks_apex(evidence, rrset))
}

fn marks_apex(evidence: Evidence, rrset: &Rrset) -> bool {
    matches!(rrset.rtype, Type::SOA | Type::DNSKEY | Type::DS) && rrset.has_members() && evidence.has_owner(rrset)
}

/// The zones that an input is about: that of its question, else those that it has whole, else any that it shows.
fn zones_of(evidence: Evidence) -> Vec<Name> {
    if let Some(question) = evidence.question() {
        return Vec::from_iter(question.name.ancestors().find(|name| is_apex(evidence, name)));
    }
    let whole: Vec<Name> = evidence.index.whole_zones().map(|soa| soa.owner.clone()).collect();
    let shown = evidence.index.sets.iter().filter(|rrset| marks_apex(evidence, rrset));
    if whole.is_empty() { shown.map(|rrset| rrset.owner.clone()).collect() } else { whole }
}

/// A zone above another is there for its DS. `origin` picks one of several.
pub(super) fn zone(sides: [Evidence; 2], origin: Option<Name>) -> Result<Name, String> {
    let leaves = |evidence| {
        let mut zones = zones_of(evidence);
        sort::ascending(&mut zones);
        let is_leaf = |position: &usize| zones.get(position + 1).is_none_or(|next| !next.is_within(&zones[*position]));
        (0..zones.len()).filter(is_leaf).map(|position| zones[position].to_lowercase()).collect::<Vec<Name>>()
    };
    let is_in_both = |zone: &Name| sides.iter().all(|&side| is_apex(side, zone));
    if let Some(origin) = origin.filter(is_in_both) {
        return Ok(origin);
    }
    match &sides.map(leaves) {
        [before, after] if before.len() == 1 && before == after => Ok(before[0].clone()),
        [before, _] if before.is_empty() => {
            Err("BEFORE shows no zone: it has no SOA, DNSKEY or DS record with a name.".into())
        }
        [_, after] if after.is_empty() => {
            Err("AFTER shows no zone: it has no SOA, DNSKEY or DS record with a name.".into())
        }
        [before, after] => Err(format!(
            "BEFORE is about {}, and AFTER about {}. They must be about one zone. If both have it, give it as the origin.",
            list_names(before),
            list_names(after)
        )),
    }
}

/// Whether a finding is known to be about a name that is neither in a zone nor on the way to it.
pub(super) fn is_apart(zone: &Name, found: &Found) -> bool {
    let name = found.finding.get(value::ZONE).or_else(|| found.finding.get(value::NAME));
    name.is_some_and(|name| !name.is_within(zone) && !zone.is_within(&name))
}
