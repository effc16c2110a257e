//! What the validator made of each question of a check-up, for the plan of further queries and for the headline.

use super::denial::{Conclusion, Flaw};
use super::trace::{Denied, Fault, Step, Trace};
use super::verdict::Verdict;
use crate::dns::{Name, Question, Rcode};
use crate::evidence::{Inquiry, Purpose};

#[derive(Clone)]
pub(crate) struct Answered {
    pub inquiry: Inquiry,
    pub verdict: Verdict,
    /// Whether some resolvers get a sound answer, whatever the worst that they can meet.
    pub is_sound_for_some: bool,
    /// Whether the answer has records of the type asked for, or its proof says that it should have.
    pub has_records: bool,
    pub has_alias: bool,
    /// Whether the answer is that the name itself does not exist.
    pub is_no_name: bool,
    /// Whether the reply was an error code, as against none at all.
    pub is_refused: bool,
    /// False for a question that nobody would ask, given the other answers.
    pub is_needed: bool,
    /// The question, and each alias's target that has to be asked for by itself.
    pub asked: Vec<Question>,
    /// The names to which a chain of trust has to lead.
    pub names: Vec<Name>,
    /// The zones that its chain passes through.
    pub zones: Vec<Name>,
}

fn denies_name(step: &Step) -> bool {
    match step {
        Step::NoRecords { is_nxdomain, .. } => *is_nxdomain == Some(true),
        Step::Denial(denial) => match denial.denied {
            Denied::Answer { is_nxdomain, .. } => {
                is_nxdomain == Some(true) || matches!(denial.proof.conclusion, Ok(Conclusion::CompactNoName))
            }
            _ => false,
        },
        _ => false,
    }
}

fn lists_type(step: &Step) -> bool {
    matches!(step, Step::Denial(denial) if matches!(denial.denied, Denied::Answer { .. })
        && matches!(denial.proof.conclusion, Err(Flaw::TypeListed(_) | Flaw::CnameListed(_))))
}

/// Nobody asks an unsigned zone for proofs, nor an unsigned mail host for TLSA records (RFC 7672 2.2.2).
fn is_needed(inquiry: &Inquiry, earlier: &[Answered]) -> bool {
    let is_unsigned = |purpose: Purpose| {
        let first = earlier.iter().find(|answered| answered.inquiry.purpose == purpose);
        first.is_some_and(|answered| answered.verdict == Verdict::Insecure)
    };
    match &inquiry.purpose {
        Purpose::Dane(host) => !is_unsigned(Purpose::MailAddress(host.clone())),
        Purpose::Upkeep | Purpose::Absence => !is_unsigned(Purpose::Zone),
        Purpose::Zone if inquiry.question.rtype == crate::dns::Type::DNSKEY => !is_unsigned(Purpose::Zone),
        _ => true,
    }
}

impl Answered {
    /// `traces` are the question's in each view, the worst first.
    pub(super) fn new(inquiry: &Inquiry, traces: &[Trace], earlier: &[Answered]) -> Self {
        let worst = traces.first();
        let steps = worst.map_or(&[][..], |trace| &trace.steps);
        let answer = worst.map_or(&[][..], |trace| &trace.answer);
        let question = &inquiry.question;
        let is_refusal = |step: &Step| match step {
            Step::Fault(_, Fault::Unanswered(asked, reply)) => asked == question && reply.rcode != Rcode::NOERROR,
            _ => false,
        };
        let zone = |step: &Step| if let Step::Zone { zone, .. } = step { Some(zone.clone()) } else { None };
        Self {
            inquiry: inquiry.clone(),
            verdict: worst.map_or(Verdict::Indeterminate, |trace| trace.security.verdict()),
            is_sound_for_some: traces.iter().any(|trace| trace.security.verdict() < Verdict::Indeterminate),
            has_records: answer.iter().any(|rrset| rrset.rtype == question.rtype) || steps.iter().any(lists_type),
            has_alias: answer.iter().any(|rrset| rrset.rtype != question.rtype),
            is_no_name: answer.is_empty() && steps.iter().any(denies_name),
            is_refused: steps.iter().any(is_refusal),
            is_needed: is_needed(inquiry, earlier),
            asked: worst.map(|trace| trace.asked.clone()).unwrap_or_default(),
            names: worst.map(|trace| trace.names.clone()).unwrap_or_default(),
            zones: steps.iter().filter_map(zone).collect(),
        }
    }
}
