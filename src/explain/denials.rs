//! What a proof of absence showed, or why it fails, in words.

use crate::dns::words::capitalise;
use crate::dns::{Finding, Name, Question, Type};
use crate::evidence::Evidence;
use crate::limits;
use crate::rules::{self, Rule};
use crate::validate::{Conclusion, Denial, Denied, Flaw};

/// `None` where the signatures have the findings, or where nothing could be verified.
pub(super) fn finding(evidence: Evidence, denial: &Denial) -> Option<Finding> {
    let (rule, message) = match &denial.proof.conclusion {
        Err(Flaw::BadSignatures) => return None,
        Err(flaw) => {
            let (rule, reason) = reason(flaw);
            (rule, format!("{} is not proved: {reason}.", capitalise(&subject(evidence, &denial.denied))))
        }
        Ok(_) if !denial.proof.is_verified => return None,
        Ok(conclusion) => proved(evidence, denial, *conclusion),
    };
    let finding = Finding::new(rule, message).on_all(denial.proof.parts.iter().map(|part| part.link.record));
    let finding = match denial.reply {
        Some(reply) if finding.records.is_empty() => finding.at(reply.place),
        _ => finding,
    };
    // A server that fails one denial as a rule fails them all.
    let finding = if denial.proof.conclusion.is_err() { finding.caused_by(&denial.zone) } else { finding };
    Some(finding.in_zone(&denial.zone))
}

/// What a proof sets out to show, for its title.
pub(super) fn claim(evidence: Evidence, denial: &Denial) -> String {
    match &denial.proof.conclusion {
        Ok(conclusion) => proved(evidence, denial, *conclusion).1,
        Err(flaw) => format!("{} is not proved: {}.", capitalise(&subject(evidence, &denial.denied)), reason(flaw).1),
    }
}

/// What a proof says of an answer, unless it leaves the name unprotected.
pub(super) fn statement(evidence: Evidence, question: &Question, conclusion: Conclusion) -> Option<String> {
    let name = &question.name;
    let rtype = evidence.registry.name(question.rtype);
    Some(match conclusion {
        Conclusion::NoName => format!("{name:#} does not exist, and no wildcard stands for it."),
        Conclusion::CompactNoName => format!("{name:#} does not exist: its NXNAME bit says so (compact denial)."),
        Conclusion::EmptyNonTerminal => format!("{name:#} has no records, only names below it."),
        Conclusion::WildcardLacksType => format!("{name:#} is answered by a wildcard, which has no {rtype} records."),
        Conclusion::NoType => format!("{name:#} has no {rtype} records."),
        Conclusion::Unsigned if question.rtype == Type::DS => format!("{name:#} is delegated with no DS."),
        Conclusion::Unsigned | Conclusion::OptOut | Conclusion::TooCostly => return None,
    })
}

fn denied_name(denied: &Denied) -> &Name {
    match denied {
        Denied::Answer { question, .. } => &question.name,
        Denied::Ds(name) | Denied::CloserName { name, .. } => name,
    }
}

fn proved(evidence: Evidence, denial: &Denial, conclusion: Conclusion) -> (&'static Rule, String) {
    let zone = &denial.zone;
    let name = denied_name(&denial.denied);
    let statement = match &denial.denied {
        Denied::Answer { question, .. } => statement(evidence, question, conclusion),
        Denied::CloserName { encloser, .. } if conclusion == Conclusion::NoName => {
            Some(format!("{name:#} itself does not exist, so the wildcard below {encloser:#} applies."))
        }
        _ => None,
    };
    if let Some(statement) = statement {
        return (&rules::DENIAL_PROVED, statement);
    }
    let message = match (conclusion, denial.proof.parts.last()) {
        (Conclusion::OptOut, _) if matches!(denial.denied, Denied::Ds(_)) => {
            format!("{name:#} has no DS: it falls in an opt-out span of {zone:#}.")
        }
        (Conclusion::OptOut, _) => {
            return (
                &rules::DENIAL_OPT_OUT,
                format!("{name:#} falls in an opt-out span of {zone:#}, which proves nothing about it."),
            );
        }
        (Conclusion::TooCostly, _) => {
            let most = limits::NSEC3_ITERATIONS;
            format!("{zone:#} uses over {most} NSEC3 iterations, so what it says of {name:#} counts as unsigned.")
        }
        (_, Some(part)) if part.is_match => format!("{zone:#} proves that {:#} is delegated with no DS.", part.name),
        _ => format!("{zone:#} proves that {name:#} lies below a delegation with no DS."),
    };
    (&rules::DELEGATION_INSECURE, message)
}

fn subject(evidence: Evidence, denied: &Denied) -> String {
    match denied {
        Denied::Answer { question, is_nxdomain: Some(true) } => format!("the absence of {:#}", question.name),
        Denied::Answer { question, .. } => format!("the absence of {}", evidence.question_title(question)),
        Denied::Ds(name) => format!("the absence of a DS for {name:#}"),
        Denied::CloserName { name, encloser } => format!("the use of the wildcard below {encloser:#} for {name:#}"),
    }
}

fn reason(flaw: &Flaw) -> (&'static Rule, String) {
    match flaw {
        Flaw::NoRecords => (&rules::DENIAL_MISSING, "there is no signed NSEC or NSEC3 record".into()),
        Flaw::BadSignatures => (&rules::DENIAL_MISSING, "its records have no valid signatures".into()),
        Flaw::ParentsRecord(name) => {
            (&rules::DENIAL_WRONG_SIDE, format!("the record for {name:#} is the parent's, which can deny only a DS"))
        }
        Flaw::ChildsRecord(name) => {
            (&rules::DENIAL_WRONG_SIDE, format!("the record for {name:#} is the child's, which cannot deny its own DS"))
        }
        Flaw::BelowCut(cut) => (
            &rules::DENIAL_WRONG_SIDE,
            format!("{cut:#} is a delegation or DNAME, so nothing below it can be denied here"),
        ),
        Flaw::DsBelowDelegation(name) => {
            (&rules::DENIAL_WRONG_SIDE, format!("{name:#} is below a delegation, so this zone cannot deny its DS"))
        }
        Flaw::TypeListed(name) => (&rules::DENIAL_TYPE_EXISTS, format!("the record for {name:#} lists that type")),
        Flaw::CnameListed(name) => (
            &rules::DENIAL_TYPE_EXISTS,
            format!("the record for {name:#} lists a CNAME, which should have been the answer"),
        ),
        Flaw::NameUncovered(name) => (&rules::DENIAL_NAME_UNCOVERED, format!("no record covers {name:#}")),
        Flaw::NoEncloser(name) => (&rules::DENIAL_NO_ENCLOSER, format!("no NSEC3 matches an ancestor of {name:#}")),
        Flaw::WildcardUncovered(name) => {
            (&rules::DENIAL_WILDCARD_UNCOVERED, format!("no record covers the wildcard {name:#}"))
        }
        Flaw::CloserName(name) => {
            (&rules::DENIAL_WRONG_WILDCARD, format!("a name closer to {name:#} than the wildcard exists"))
        }
    }
}
