//! Says whose mistake a failure is, where that is not the owner of the name, or not the mistake that it looks like.

use crate::dns::{Finding, Name, Question, Rcode, Type};
use crate::dnssec::Nsec;
use crate::evidence::{Evidence, Rrset, SourceId};
use crate::rules::{self, Severity};
use crate::types::bitmap;
use crate::validate::{Basis, Denied, Step, Trace};

fn is_delegated(evidence: Evidence, name: &Name) -> bool {
    let lists_ns = |rrset: &Rrset| {
        Nsec::parse(&evidence.first_record(rrset).rdata).is_some_and(|nsec| bitmap::contains(nsec.bitmap, Type::NS))
    };
    evidence.index.at(name).iter().any(|rrset| match rrset.rtype {
        Type::DS | Type::NS | Type::SOA | Type::DNSKEY => true,
        Type::NSEC => rrset.has_members() && lists_ns(rrset),
        _ => false,
    })
}

/// The names from just below a zone down to one in it.
fn path(zone: &Name, name: &Name) -> Vec<Name> {
    let mut path: Vec<Name> = name.ancestors().take_while(|step| step.is_below(zone)).collect();
    path.reverse();
    path
}

/// For a link of the chain that a zone has to provide: that zone, and the child that it leads to.
fn parent_and_child<'s>(evidence: Evidence, step: &'s Step, trace: &Trace) -> Option<(&'s Name, Name)> {
    let (zone, own_target) = match step {
        Step::Rrset(check) if check.rrset.rtype == Type::DS => (&check.zone, Some(&check.rrset.owner)),
        Step::Rrset(check) if matches!(check.rrset.rtype, Type::DNSKEY | Type::NSEC | Type::NSEC3) => {
            (&check.zone, None)
        }
        Step::Delegation { zone, .. } => (zone, None),
        Step::Denial(denial) => match &denial.denied {
            Denied::Ds(name) | Denied::Answer { question: Question { name, rtype: Type::DS }, .. } => {
                (&denial.zone, Some(name))
            }
            _ => return None,
        },
        _ => return None,
    };
    let on_the_way = own_target.into_iter().chain(&trace.names).flat_map(|target| path(zone, target));
    on_the_way.into_iter().find(|name| is_delegated(evidence, name)).map(|child| (zone, child))
}

/// For unsigned data in a signed zone: the name at which servers answer as if there were a child, though the zone has none.
fn undelegated_child(basis: Basis, step: &Step) -> Option<(Name, Name)> {
    let (zone, name) = match step {
        Step::Rrset(check) if !check.rrset.is_signed() => (&check.zone, &check.rrset.owner),
        Step::Denial(denial) => match &denial.denied {
            Denied::Answer { question, .. } if question.rtype != Type::DS => (&denial.zone, &question.name),
            _ => return None,
        },
        _ => return None,
    };
    let index = basis.verifier.evidence.index;
    let is_unsigned_apex = |rrset: &Rrset| {
        matches!(rrset.rtype, Type::SOA | Type::NS) && !rrset.is_signed() && matches!(rrset.source, SourceId::Reply(_))
    };
    let is_denied = |name: &Name| {
        basis.versions.replies.to(&Question::new(name, Type::DS)).iter().any(|reply| reply.rcode == Rcode::NXDOMAIN)
    };
    let is_data = matches!(step, Step::Rrset(_));
    let path = path(zone, name);
    let child = path
        .iter()
        .find(|name| index.at(name).iter().any(is_unsigned_apex))
        .or(path.iter().find(|name| is_data && is_denied(name)))?;
    index.find(child, Type::DS).is_empty().then(|| (zone.clone(), child.clone()))
}

pub(super) fn name_in(finding: &mut Finding, basis: Basis, step: &Step, trace: &Trace) {
    if finding.severity != Severity::Error {
        return;
    }
    let lacks_something = [&rules::RRSIG_MISSING, &rules::DENIAL_MISSING].contains(&finding.rule);
    if let Some((zone, child)) = undelegated_child(basis, step).filter(|_| lacks_something) {
        finding.message +=
            &format!(" {child} is served as an unsigned zone of its own, but {zone} does not delegate it.");
        finding.fix = Some(format!(
            "Add NS records for {child} to {zone}, and sign that zone again. The child needs no signatures."
        ));
    } else if let Some((zone, child)) = parent_and_child(basis.verifier.evidence, step, trace) {
        finding.message +=
            &format!(" The fault is in {zone}, the parent of {child}, and only its operator can fix it.");
    }
}
