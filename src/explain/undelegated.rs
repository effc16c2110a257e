//! Recognises a child zone that its parent does not delegate, which otherwise looks like a missing signature.

use crate::dns::{Finding, Name, Question, Rcode, Type, value};
use crate::evidence::{Rrset, SourceId};
use crate::rules::{self, Severity};
use crate::validate::{Denied, Step, ValidationContext};

/// The names from just below a zone down to one in it.
fn path(zone: &Name, name: &Name) -> Vec<Name> {
    let mut path: Vec<Name> = name.ancestors().take_while(|step| step.is_below(zone)).collect();
    path.reverse();
    path
}

/// For unsigned data in a signed zone: the name at which servers answer as if there were a child, though the zone has none.
fn undelegated_child(context: ValidationContext, step: &Step) -> Option<(Name, Name)> {
    let (zone, name) = match step {
        Step::Rrset(check) if !check.rrset.is_signed() => (&check.zone, &check.rrset.owner),
        Step::Denial(denial) => match &denial.denied {
            Denied::Answer { question, .. } if question.rtype != Type::DS => (&denial.zone, &question.name),
            _ => return None,
        },
        _ => return None,
    };
    let index = context.checker.evidence.index;
    let is_unsigned_apex = |rrset: &Rrset| {
        matches!(rrset.rtype, Type::SOA | Type::NS) && !rrset.is_signed() && matches!(rrset.source, SourceId::Reply(_))
    };
    let is_denied = |name: &Name| {
        context.versions.replies.to(&Question::new(name, Type::DS)).iter().any(|reply| reply.rcode == Rcode::NXDOMAIN)
    };
    let is_data = matches!(step, Step::Rrset(_));
    let path = path(zone, name);
    let child = path
        .iter()
        .find(|name| index.at(name).iter().any(is_unsigned_apex))
        .or(path.iter().find(|name| is_data && is_denied(name)))?;
    index.find(child, Type::DS).is_empty().then(|| (zone.clone(), child.clone()))
}

pub(super) fn name_in(finding: &mut Finding, context: ValidationContext, step: &Step) {
    if finding.severity != Severity::Error {
        return;
    }
    let lacks_something = [&rules::RRSIG_MISSING, &rules::DENIAL_MISSING].contains(&finding.rule);
    if let Some((zone, child)) = undelegated_child(context, step).filter(|_| lacks_something) {
        finding.set(value::UNDELEGATED_CHILD, &child);
        finding.fix = Some(format!(
            "Add NS records for {child:#} to {zone:#}, and sign that zone again. The child needs no signatures."
        ));
    }
}
