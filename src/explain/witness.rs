//! The resolver's own verdict on a lookup: shown beside ours, and never trusted.

use super::picture::Chain;
use crate::dns::time::HOUR;
use crate::dns::{Finding, Question, Rcode, flag, value};
use crate::validate::{SignatureChecker, Verdict};
use crate::{rules, wire};

/// Puts what the resolver said without CD into the chain. Returns a finding if that differs from our verdict.
pub(crate) fn compare(
    checker: &SignatureChecker,
    question: &Question,
    ours: Verdict,
    chain: &mut Chain,
) -> Option<Finding> {
    let mut replies = checker.evidence.messages();
    let reply =
        replies.find(|reply| reply.witness && reply.failure.is_none() && reply.question.as_ref() == Some(question))?;
    let (theirs, words) = match reply.rcode {
        Rcode::SERVFAIL => (Verdict::Bogus, "refuses the answer"),
        _ if !reply.is_conclusive() => (Verdict::Indeterminate, "gives no answer"),
        _ if reply.has(flag::AD) => (Verdict::Secure, "calls it secure, with the AD bit"),
        _ => (Verdict::Insecure, "answers without the AD bit"),
    };
    let mut said = format!("The resolver {words} ({}).", reply.rcode);
    for (code, text) in &reply.extended_errors {
        let separator = if text.is_empty() { "" } else { ": " };
        said += &format!(" Extended error {}{separator}{text}.", wire::extended_error_name(*code));
    }
    chain.witness = Some(said.clone());
    // It spoke of the moment of the lookup, so at any other time a difference means nothing.
    let is_same_time = reply.retrieved.is_some_and(|moment| (moment - checker.now).abs() < HOUR);
    if !is_same_time || theirs == ours || [ours, theirs].contains(&Verdict::Indeterminate) {
        return None;
    }
    Some(
        Finding::new(&rules::RESOLVER_DISAGREES, format!("Checked here, the answer is {}. {said}", ours.name()))
            .with(value::RCODE, &reply.rcode)
            .at(reply.place),
    )
}
