//! The resolver's own behaviour: shown beside our verdict, and never trusted.

use super::Validator;
use crate::check::Verdict;
use crate::dns::time::HOUR;
use crate::dns::{Finding, Name, Question, Rcode, Type, flag};
use crate::{rules, wire};

impl Validator<'_> {
    /// The root is certainly signed, so replies without any signature say something of the resolver alone.
    pub(super) fn stripped(&self) -> Option<Finding> {
        let reply = self.replies.binding(&Question::new(&Name::root(), Type::DNSKEY))?;
        let is_stripped = self.checker.is_anchored(self.anchors, &Name::root())
            && !self.checker.index.sets.iter().any(|set| set.is_signed());
        let message = "The resolver returned no signatures at all, so nothing can be validated through it.";
        is_stripped.then(|| Finding::new(&rules::RESOLVER_STRIPS_DNSSEC, message).at(reply.place))
    }

    pub(super) fn hear_witness(&mut self, question: &Question, ours: Verdict) -> Option<Finding> {
        let document = self.checker.document;
        self.chain.resolver.clone_from(&document.resolver);
        let reply = document
            .messages
            .iter()
            .find(|reply| reply.witness && reply.failure.is_none() && reply.question.as_ref() == Some(question))?;
        let (theirs, words) = match reply.rcode {
            Rcode::SERVFAIL => (Verdict::Bogus, "refuses the answer"),
            _ if !reply.is_conclusive() => (Verdict::Indeterminate, "gives no answer"),
            _ if reply.has(flag::AD) => (Verdict::Secure, "calls it secure, with the AD bit"),
            _ => (Verdict::Insecure, "answers without the AD bit"),
        };
        let told = |(code, text): &(u16, String)| {
            format!(
                " Extended error {}{}{text}.",
                wire::extended_error_name(*code),
                if text.is_empty() { "" } else { ": " }
            )
        };
        let testimony = format!(
            "The resolver {words} ({}).{}",
            reply.rcode,
            reply.extended_errors.iter().map(told).collect::<String>()
        );
        self.chain.witness = Some(testimony.clone());
        // It spoke of the moment of the lookup, so at any other time a difference means nothing.
        let is_same_time = reply.retrieved.is_some_and(|moment| (moment - self.checker.now).abs() < HOUR);
        let differs =
            is_same_time && theirs != ours && ours != Verdict::Indeterminate && theirs != Verdict::Indeterminate;
        differs.then(|| {
            Finding::new(
                &rules::RESOLVER_DISAGREES,
                format!("Checked here, the answer is {}. {testimony}", ours.name()),
            )
            .at(reply.place)
        })
    }
}
