//! Records kept outside the DNS: RFC 2540's two forms, and RFC 9102's chains.

pub mod binary;
pub mod chain;
pub(crate) mod probe;
pub mod text;

use crate::dns::{Content, Document, Field, Question, Record, Type};
use crate::limits;

/// Records explained one by one in a file's field tree. Each is still there to open by itself.
const EXPLAINED_RECORDS: usize = 1_000;

fn unexplained(range: std::ops::Range<usize>) -> Field {
    Field::new("More records", range, "select each in the list to see its fields")
}

/// The question that a document with a binary archive or a chain answers, where its records leave no doubt.
pub fn implied_question(document: &Document) -> Option<Question> {
    document.sources.iter().find(|source| matches!(source.content, Content::Archive(_) | Content::Chain(..)))?;
    question_implied_by(document.records.iter())
}

/// Those forms keep no question. There is no doubt of it if all that is not part of a chain of trust is one RRset,
/// or aliases and the RRset that they lead to.
pub(crate) fn question_implied_by<'r>(records: impl Iterator<Item = &'r Record>) -> Option<Question> {
    let records: Vec<&Record> = records.collect();
    let is_scaffolding = |rtype| {
        matches!(rtype, Type::RRSIG | Type::DNSKEY | Type::DS | Type::NSEC | Type::NSEC3 | Type::SOA | Type::NS)
    };
    let data: Vec<&Record> = records.iter().copied().filter(|record| !is_scaffolding(record.rtype)).take(101).collect();
    let (aliases, answers): (Vec<&Record>, Vec<&Record>) =
        data.iter().partition(|record| matches!(record.rtype, Type::CNAME | Type::DNAME));
    let answer = answers
        .first()
        .filter(|first| answers.iter().all(|other| (&other.owner, other.rtype) == (&first.owner, first.rtype)))?;
    let mut name = &answer.owner;
    for _ in 0..limits::ALIASES {
        let leads_here = |alias: &&&Record| alias.rtype == Type::CNAME && alias.rdata.eq_ignore_ascii_case(name.wire());
        name = aliases.iter().find(leads_here).map_or(name, |alias| &alias.owner);
    }
    let has_chain = records.iter().any(|record| record.rtype == Type::DNSKEY);
    (has_chain && data.len() <= 100).then(|| Question::new(name, answer.rtype))
}
