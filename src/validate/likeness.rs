//! Tells when two sources say the same, so that thirteen servers that agree are one choice and not thirteen.

use super::signature::{SignatureChecker, SignatureResult};
use super::versions::AnswerSource;
use crate::dns::{Message, Question, Section, Type, sort};
use crate::evidence::{Evidence, Replies, Rrset, SourceId};

/// All that a verdict can depend on in one source's answer.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Summary {
    meaning: Vec<u8>,
    /// Set for a source of which more may be used than was summarised, so that it is like no other.
    unique: Option<SourceId>,
    /// Of sources that mean the same, the first to expire sorts first.
    first_expiration: i64,
}

impl Summary {
    pub fn new(checker: &SignatureChecker, replies: &Replies, question: &Question, source: AnswerSource) -> Self {
        let meaning = vec![source.is_whole().into(), source.expects_proof().into()];
        let mut summary = Self { meaning, unique: None, first_expiration: i64::MAX };
        let rrsets: Vec<&Rrset> = if let AnswerSource::Reply(reply) = source {
            summary.meaning.extend(reply.rcode.0.to_be_bytes());
            let proof = replies.section(reply, Section::Authority).filter(|rrset| rrset.rtype != Type::NS);
            replies.section(reply, Section::Answer).chain(proof).collect()
        } else if matches!(question.rtype, Type::DS | Type::DNSKEY) {
            let versions = checker.evidence.index.find(&question.name, question.rtype);
            versions.iter().filter(|rrset| Some(rrset.source) == source.id()).collect()
        } else {
            summary.unique = source.id();
            Vec::new()
        };
        for rrset in rrsets {
            summary.meaning.extend([rrset.section as u8, checker.evidence.expects_signatures(rrset).into()]);
            write_records(checker.evidence, rrset, &mut summary.meaning);
            summary.add_signatures(checker, rrset);
        }
        summary
    }

    pub fn means_the_same(&self, other: &Self) -> bool {
        (&self.meaning, self.unique) == (&other.meaning, other.unique)
    }

    /// A zone that signs as it answers never gives the same bytes twice, so it is outcomes that are compared.
    fn add_signatures(&mut self, checker: &SignatureChecker, rrset: &Rrset) {
        let mut outcomes = Vec::new();
        for one in checker.examine_with_any_keys(rrset) {
            let signature = &one.signature;
            let mut outcome = vec![one.is_current.into(), signature.algorithm, signature.labels];
            outcome.extend(signature.key_tag.to_be_bytes());
            outcome.extend(signature.signer.to_lowercase().wire());
            match one.outcome {
                SignatureResult::Verified { key, .. } => outcome.extend(&*key.record.rdata),
                SignatureResult::Unchecked(obstacle) => outcome.push(obstacle as u8),
                _ => {}
            }
            outcomes.push(outcome);
            self.first_expiration = self.first_expiration.min(one.expiration);
        }
        write_sorted(outcomes, &mut self.meaning);
    }
}

/// A reply's response code and answer records, without their signatures.
pub(super) fn answer(evidence: Evidence, replies: &Replies, reply: &Message) -> Vec<u8> {
    let mut bytes = reply.rcode.0.to_be_bytes().to_vec();
    replies.section(reply, Section::Answer).for_each(|rrset| write_records(evidence, rrset, &mut bytes));
    bytes
}

/// An RRset's records, without their signatures.
pub(super) fn records(evidence: Evidence, rrset: &Rrset) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_records(evidence, rrset, &mut bytes);
    bytes
}

fn write_records(evidence: Evidence, rrset: &Rrset, out: &mut Vec<u8>) {
    out.extend(rrset.owner.to_lowercase().wire());
    out.extend(rrset.rtype.0.to_be_bytes());
    let records = evidence.records(&evidence.distinct_members(rrset));
    write_sorted(records.iter().map(|record| evidence.registry.canonical_rdata(record).into_owned()).collect(), out);
}

fn write_sorted(mut items: Vec<Vec<u8>>, out: &mut Vec<u8>) {
    sort::ascending(&mut items);
    out.extend(items.len().to_be_bytes());
    for item in items {
        out.extend(item.len().to_be_bytes());
        out.extend(item);
    }
}
