//! Servers that fail where others answer.

use std::collections::HashSet;
use std::net::IpAddr;

use crate::dns::{Finding, Findings, Message, Rcode};
use crate::evidence::{Evidence, Replies, ReplyKind};
use crate::rules;

/// A server that does not answer is a finding of its own, and leaves the verdict to the others.
pub(crate) fn inspect(evidence: Evidence, replies: &Replies, findings: &mut Findings) {
    let address = |reply: &Message| evidence.document.server(reply.group).map(|server| server.address);
    for question in &replies.questions {
        let (failures, others): (Vec<&Message>, Vec<&Message>) =
            replies.to(question).iter().partition(|reply| replies.kind(reply) == ReplyKind::Failure);
        if failures.is_empty() || others.is_empty() {
            continue;
        }
        // One that answered another try, as over TCP or with a fresh cookie, has answered.
        let answering: HashSet<IpAddr> = others.into_iter().filter_map(address).collect();
        for failure in failures.into_iter().filter(|failure| !super::resolvers::is_failure(evidence, failure)) {
            let Some(server) = address(failure).filter(|server| !answering.contains(server)) else { continue };
            let outcome = match failure.rcode {
                _ if failure.failure.is_some() => "gave no reply to".into(),
                Rcode::NOERROR => "referred to the root for".into(),
                rcode => format!("answered {rcode} to"),
            };
            let rtype = evidence.registry.name(question.rtype);
            let message = format!("The server {server} {outcome} {} {rtype}, which others answer.", question.name);
            let finding = Finding::new(&rules::SERVER_NO_ANSWER, message).at(failure.place).caused_by(outcome);
            findings.push_from(finding, &[server]);
        }
    }
}
