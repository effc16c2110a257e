//! Which queries would bring what a check lacks.

use crate::dns::{Name, Question, Type};
use crate::evidence::{Evidence, Purpose, Replies, ReplyKind};
use crate::validate::{Anchors, Answered, Assessment, Verdict};

/// RRsets of a snippet that are looked at, and queries that are offered for it.
const MOST_RRSETS: usize = 200;
const MOST_OFFERED: usize = 8;

/// The queries for every link that a chain of trust to a name could have, from the top.
pub(super) fn links_to(anchors: &Anchors, name: &Name) -> Vec<Question> {
    let Some(top) = anchors.above(name).last() else { return Vec::new() };
    let path: Vec<Name> = name.ancestors().take_while(|ancestor| ancestor.is_within(&top)).collect();
    let mut queries = Vec::new();
    for zone in path.iter().rev() {
        if *zone != top {
            queries.push(Question::new(zone, Type::DS));
        }
        queries.push(Question::new(zone, Type::DNSKEY));
    }
    queries
}

/// Every query that an answer's chain could need, in the order of their use.
pub(crate) fn for_chain(anchors: &Anchors, assessment: &Assessment) -> Vec<Question> {
    let links = assessment.names.iter().flat_map(|name| links_to(anchors, name));
    assessment.asked.iter().cloned().chain(links).collect()
}

/// The questions of a check-up, and their chains. Most names are no zone cuts, so a name's own DS and keys are asked
/// for only once its answer has come and does not validate without them.
pub(crate) fn for_checkup(anchors: &Anchors, domain: &Name, answers: &[Answered], replies: &Replies) -> Vec<Question> {
    let is_keys = |answered: &&Answered| answered.inquiry.question == Question::new(domain, Type::DNSKEY);
    let is_domain_broken = answers.iter().find(is_keys).is_some_and(|keys| keys.verdict == Verdict::Bogus);
    let mut queries = links_to(anchors, domain);
    for answered in answers {
        let question = &answered.inquiry.question;
        queries.push(question.clone());
        if replies.to(question).is_empty() && !question.name.is_within(domain) {
            let host = if let Purpose::Dane(host) = &answered.inquiry.purpose { host } else { &question.name };
            // A name of two labels is nearly always a zone.
            let above = host.parent().filter(|_| host.label_count() > 2).unwrap_or_else(|| host.clone());
            queries.extend(links_to(anchors, &above));
        } else if answered.verdict >= Verdict::Indeterminate && !replies.of_kind(question, ReplyKind::Answer).is_empty()
        {
            queries.extend(answered.asked.iter().cloned());
            let names = answered.names.iter().filter(|name| !is_domain_broken || !name.is_within(domain));
            queries.extend(names.flat_map(|name| links_to(anchors, name)));
        }
    }
    queries
}

/// The keys, DS records and signed records that a snippet refers to and does not have.
pub(crate) fn for_snippet(evidence: Evidence, replies: &Replies) -> Vec<Question> {
    let is_lacking = |need: &Question| {
        !matches!(need.rtype, Type::NSEC3 | Type::RRSIG)
            && evidence.index.records(&need.name, need.rtype).next().is_none()
            && replies.of_kind(need, ReplyKind::Answer).is_empty()
    };
    let mut wanted: Vec<Question> = Vec::new();
    for rrset in evidence.index.sets.iter().take(MOST_RRSETS).filter(|rrset| evidence.has_owner(rrset)) {
        let signers = evidence.signatures(rrset).take(MOST_OFFERED);
        let mut needs: Vec<Question> =
            signers.map(|signature| Question::new(&signature.signer, Type::DNSKEY)).collect();
        needs.push(Question::new(&rrset.owner, rrset.rtype));
        match rrset.rtype {
            Type::DS => needs.push(Question::new(&rrset.owner, Type::DNSKEY)),
            Type::DNSKEY if !rrset.owner.is_root() => needs.push(Question::new(&rrset.owner, Type::DS)),
            _ => {}
        }
        for need in needs {
            if wanted.len() < MOST_OFFERED && !wanted.contains(&need) && is_lacking(&need) {
                wanted.push(need);
            }
        }
    }
    wanted
}
