//! Which queries would bring what a check lacks.

use crate::dns::{Name, Question, Type};
use crate::evidence::{Evidence, Replies, ReplyKind};
use crate::validate::{Anchors, Assessment};

/// RRsets of a snippet that are looked at, and queries that are offered for it.
const MOST_RRSETS: usize = 200;
const MOST_OFFERED: usize = 8;

/// Every query that an answer's chain could need, in the order of their use.
pub(crate) fn for_chain(anchors: &Anchors, assessment: &Assessment) -> Vec<Question> {
    let mut queries = assessment.asked.clone();
    for name in &assessment.names {
        let Some(top) = anchors.above(name).last() else { continue };
        let path: Vec<Name> = name.ancestors().take_while(|ancestor| ancestor.is_within(&top)).collect();
        for zone in path.iter().rev() {
            if *zone != top {
                queries.push(Question::new(zone, Type::DS));
            }
            queries.push(Question::new(zone, Type::DNSKEY));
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
