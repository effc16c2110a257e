//! Servers against questions: who said what, and where they differ.

use serde::Serialize;

use crate::dns::{Heard, Manner, Section, Type, sort};
use crate::engine::Session;
use crate::evidence::{self, Evidence, Replies, ReplyKind, Served};
use crate::explain::{Report, Status};

const MOST_ZONES: usize = 12;
const MOST_ROWS: usize = 120;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ServerCell {
    /// The reply, by its position among the messages.
    pub message: usize,
    pub outcome: String,
    /// Replies in one row that say the same have the same number. The commonest is 0.
    pub version: usize,
    pub status: Status,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ServerRow {
    pub question: String,
    /// One for each of the table's addresses.
    pub cells: Vec<Option<ServerCell>>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ServerTable {
    pub zone: String,
    pub addresses: Vec<String>,
    pub rows: Vec<ServerRow>,
}

fn outcome(replies: &Replies, one: &Served) -> String {
    match one.heard {
        Heard::Nothing(trouble) => trouble.name().into(),
        Heard::Truncated => "truncated".into(),
        Heard::Lame => "lame".into(),
        Heard::WrongCookie => "wrong cookie".into(),
        Heard::Malformed => "malformed".into(),
        Heard::Answer if replies.kind(one.reply) == ReplyKind::Referral && !one.reply.witness => "referral".into(),
        Heard::Answer | Heard::ErrorCode => one.reply.rcode.to_string(),
    }
}

/// What two servers would be expected to agree on. Signatures count by their key, since each server may sign for itself.
fn contents(evidence: Evidence, replies: &Replies, one: &Served) -> Vec<String> {
    let mut lines = vec![outcome(replies, one)];
    let is_referral = replies.kind(one.reply) == ReplyKind::Referral;
    let matters = |rrset: &&&evidence::Rrset| {
        rrset.section == Section::Answer
            || (rrset.section == Section::Authority && (is_referral || rrset.rtype != Type::NS))
    };
    for rrset in replies.rrsets(one.reply).iter().filter(matters) {
        let title = evidence.label(&rrset.owner, rrset.rtype).to_lowercase();
        lines.extend(
            evidence
                .records(evidence.index.members(rrset))
                .iter()
                .map(|record| format!("{title} {}", evidence.registry.print_rdata(record))),
        );
        lines.extend(
            evidence
                .signatures(rrset)
                .map(|signature| format!("{title} {} {}", signature.key_tag, signature.expiration / 86_400)),
        );
    }
    sort::ascending(&mut lines);
    lines
}

impl Session {
    fn server_row(&self, replies: &Replies, report: &Report, addresses: &[String], tries: &[&Served]) -> ServerRow {
        let evidence = self.evidence();
        let said: Vec<Vec<String>> = tries.iter().map(|one| contents(evidence, replies, one)).collect();
        let mut versions: Vec<&Vec<String>> = said.iter().collect();
        sort::by_key(&mut versions, |version| {
            (std::cmp::Reverse(said.iter().filter(|other| other == version).count()), *version)
        });
        versions.dedup();
        let is_cited = |one: &Served| {
            report
                .findings
                .iter()
                .filter(|finding| {
                    finding.severity == crate::Severity::Error && finding.servers.contains(&one.address.to_string())
                })
                .any(|finding| {
                    let has_record =
                        finding.records.iter().any(|&record| evidence.record(record).group == one.reply.group);
                    has_record
                        || finding.places.iter().any(|place| {
                            (place.source_index, place.start)
                                == (one.reply.place.source as usize, one.reply.place.range().start)
                        })
                })
        };
        let cell = |address: &String| {
            let position = tries.iter().position(|one| one.address.to_string() == *address)?;
            let one = tries[position];
            let is_broken = tries.iter().zip(&said).any(|(other, its)| *its == said[position] && is_cited(other));
            let is_as_expected = one.is_answer()
                || one.heard == Heard::Truncated
                || (one.manner == Manner::NextVersion && one.heard == Heard::ErrorCode);
            Some(ServerCell {
                message: self.document.messages.binary_search_by_key(&one.reply.group, |message| message.group).ok()?,
                outcome: outcome(replies, one),
                version: versions.iter().position(|version| **version == said[position])?,
                status: if is_broken {
                    Status::Error
                } else if is_as_expected {
                    Status::Ok
                } else {
                    Status::Warning
                },
            })
        };
        let manner =
            if tries[0].manner == Manner::Usual { String::new() } else { format!(" ({})", tries[0].manner.name()) };
        ServerRow {
            question: evidence.label(&tries[0].question.name, tries[0].question.rtype) + &manner,
            cells: addresses.iter().map(cell).collect(),
        }
    }

    /// A table for each zone, the deepest first.
    pub fn server_tables(&self, report: &Report) -> Vec<ServerTable> {
        let replies = Replies::new(self.evidence());
        let served = evidence::served(self.evidence(), &replies);
        let table = |of_zone: &[Served]| {
            let mut addresses: Vec<String> = of_zone.iter().map(|one| one.address.to_string()).collect();
            addresses.dedup();
            addresses.truncate(crate::limits::SERVERS_PER_ZONE);
            let mut tries: Vec<&Served> = of_zone.iter().collect();
            sort::by_key(&mut tries, |one| {
                (one.manner != Manner::Usual, one.question.name.clone(), one.question.rtype, one.manner)
            });
            let rows = tries.chunk_by(|a, b| (a.question, a.manner) == (b.question, b.manner)).take(MOST_ROWS);
            let rows = rows
                .map(|tries| {
                    self.server_row(&replies, report, &addresses, &tries[..tries.len().min(crate::limits::PLACES)])
                })
                .collect();
            ServerTable { zone: of_zone[0].zone.to_string(), addresses, rows }
        };
        served.chunk_by(|a, b| a.zone == b.zone).rev().take(MOST_ZONES).map(table).collect()
    }

    /// A reply's outcome and then its records, in an order that makes two replies comparable.
    pub fn reply_lines(&self, message: usize) -> Vec<String> {
        let Some(reply) = self.document.messages.get(message) else { return Vec::new() };
        let records = self
            .document
            .records
            .iter()
            .filter(|record| record.group == reply.group && record.section != Section::Additional);
        let mut lines: Vec<String> = records.map(|record| self.registry.print(record)).collect();
        sort::ascending(&mut lines);
        lines.insert(0, reply.failure.clone().unwrap_or_else(|| format!("{} {}", reply.rcode, reply.flag_names())));
        lines
    }
}
