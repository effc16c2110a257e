//! Draws the steps of traces as a graph, and tells them as a story.

use super::denials;
use super::picture::{Chain, Interval, Link, NodeKind, ProofView};
use super::wording::own_message;
use crate::decide::Status;
use crate::dns::encoding::base32;
use crate::dns::words::list;
use crate::dns::{Finding, Name, Type, sort, time};
use crate::dnssec::{Dnskey, algorithm};
use crate::evidence::{Evidence, Rrset};
use crate::rules::{self, Severity};
use crate::types::bitmap;
use crate::validate::{
    Conclusion, Denial, Denied, DsLink, Examined, Fault, Flaw, Key, KeySet, Purpose, RrsetCheck, SignatureResult, Span,
    Step, Support, Trace, ValidationContext, Verdict,
};

pub(super) struct Painter<'a> {
    context: ValidationContext<'a>,
    evidence: Evidence<'a>,
    chain: Chain,
    is_broken: bool,
}

impl<'a> Painter<'a> {
    pub fn new(context: ValidationContext<'a>) -> Self {
        Self { context, evidence: context.checker.evidence, chain: Chain::default(), is_broken: false }
    }

    /// `is_the_question` says that the picture is of one question, which the first trace answers.
    pub fn start(&mut self, trace: &Trace, is_the_question: bool) {
        self.is_broken |= trace.security.is_broken();
        if let Some(question) = trace.asked.first().filter(|_| is_the_question && self.chain.question.is_empty()) {
            self.chain.question = self.evidence.label(&question.name, question.rtype);
            self.chain.answer =
                trace.answer.iter().flat_map(|rrset| self.evidence.index.members(rrset)).copied().collect();
        }
    }

    pub fn finish(mut self, verdict: Verdict) -> Chain {
        self.chain.resolver = self.evidence.resolver().cloned();
        self.chain.finish(verdict, self.is_broken);
        self.chain
    }

    /// Draws a step whose findings these are. Returns the positions of those that became part of the story.
    pub fn paint(&mut self, step: &Step, findings: &[Finding]) -> Vec<usize> {
        let (zone, status) = match step {
            Step::Anchor { zone, keys, entry_keys } => {
                self.anchors(zone, keys, !entry_keys.is_empty());
                (zone, Status::Ok)
            }
            Step::Delegation { zone, ds, keys, links } => {
                self.ds(zone, ds, keys, links);
                let is_told =
                    |finding: &Finding| *finding.rule == rules::DS_MATCH || finding.severity == Severity::Error;
                return self.tell(zone, findings, is_told, Status::Ok);
            }
            Step::Zone { zone, keys, security } => {
                self.keys(zone, keys, security.verdict());
                return Vec::new();
            }
            Step::Rrset(check) => {
                self.rrset(check, findings);
                return Vec::new();
            }
            Step::Alias { from, to } => {
                self.chain.alias(self.evidence.index.first(from), self.evidence.index.first(to));
                return Vec::new();
            }
            Step::Denial(denial) => {
                self.denial(denial);
                (&denial.zone, if denial.security.is_unprotected() { Status::Warning } else { Status::Ok })
            }
            Step::NoRecords { zone, question, is_nxdomain, security } => {
                let title = self.evidence.question_title(question);
                self.chain.node(
                    zone,
                    NodeKind::Absent,
                    absence_title(*is_nxdomain).into(),
                    &title,
                    security.verdict(),
                    None,
                );
                return Vec::new();
            }
            Step::Fault(_, Fault::SoaMissing(..) | Fault::DsNotPublished(_)) | Step::DenialChain(..) => {
                return Vec::new();
            }
            Step::Fault(zone, _) => (zone, Status::Warning),
        };
        self.tell(zone, findings, |_| true, status)
    }

    /// `status` is that of a finding that is neither an error nor a gap.
    fn tell(
        &mut self,
        zone: &Name,
        findings: &[Finding],
        is_told: impl Fn(&Finding) -> bool,
        status: Status,
    ) -> Vec<usize> {
        let mut told = Vec::new();
        for (position, finding) in findings.iter().enumerate().filter(|(_, finding)| is_told(finding)) {
            let status = match finding.severity {
                _ if finding.rule.entry().effect.is_gap() => Status::Unknown,
                Severity::Error => Status::Error,
                Severity::Warning => Status::Warning,
                Severity::Info => status,
            };
            self.chain.step(zone, status, own_message(finding), finding.records.first().copied());
            told.push(position);
        }
        told
    }

    fn anchors(&mut self, zone: &Name, keys: &KeySet, some_match: bool) {
        for anchor in self.context.anchors.at(zone) {
            let title = format!("Anchor {}", anchor.key_tag());
            let node = self.chain.node(zone, NodeKind::Anchor, title, "trusted", Verdict::Secure, None);
            match keys.keys.iter().find(|key| anchor.matches(key)) {
                Some(key) => self.chain.edge(node, (zone, key.index), Link::Valid, "matches", Some(key.index)),
                // An anchor that matches nothing is normal beside one that does.
                None if !some_match && keys.rrset.is_some() => {
                    self.chain.dangling(node, zone, anchor.key_tag(), Link::Broken, None)
                }
                None => {}
            }
        }
    }

    fn ds(&mut self, zone: &Name, ds: &Rrset, keys: &KeySet, links: &[DsLink]) {
        let Some(node) = self.chain.id_of(self.evidence.index.first(ds)) else { return };
        let mut tags: Vec<u16> = links.iter().map(|link| link.ds.key_tag).collect();
        sort::ascending(&mut tags);
        tags.dedup();
        self.chain.retitle(node, format!("DS {}", list(tags)));
        if keys.rrset.is_none() && !keys.is_complete {
            return;
        }
        let some_work = links.iter().any(|link| link.works);
        for link in links {
            let failure = if link.is_considered && !some_work { Link::Broken } else { Link::Unused };
            let record = Some(link.record);
            match (link.key, keys.keys.iter().find(|key| key.tag == link.ds.key_tag)) {
                (Some(key), _) if link.works => {
                    self.chain.edge(node, (zone, key.index), Link::Valid, "matches", record)
                }
                (Some(key), _) => self.chain.edge(node, (zone, key.index), failure, "cannot be used", record),
                (None, Some(key)) => self.chain.edge(node, (zone, key.index), failure, "does not match", record),
                (None, None) => self.chain.dangling(node, zone, link.ds.key_tag, failure, record),
            }
        }
    }

    fn keys(&mut self, zone: &Name, keys: &KeySet, verdict: Verdict) {
        self.chain.zone(zone, verdict);
        for key in &keys.keys {
            let kind = if is_ksk(key) { NodeKind::Ksk } else { NodeKind::Zsk };
            let title =
                format!("{} {}{}", key.dnskey.role(), key.tag, if key.is_revoked() { " (revoked)" } else { "" });
            let node = self.chain.key_node(zone, key.index);
            self.chain.describe(node, kind, title, algorithm::describe(key.dnskey.algorithm), verdict);
        }
    }

    fn rrset(&mut self, check: &RrsetCheck, findings: &[Finding]) {
        let rrset = check.rrset;
        let first = self.evidence.index.first(rrset);
        // A key set is drawn as its keys.
        let node = (!check.is_key_set()).then(|| {
            let kind = match rrset.rtype {
                Type::DS => NodeKind::Ds,
                Type::NSEC | Type::NSEC3 => NodeKind::Denial,
                _ => NodeKind::Data,
            };
            let title = self.evidence.registry.name(rrset.rtype).into();
            let verdict = check.security.verdict();
            let node = self.chain.node(&check.zone, kind, title, &rrset.owner.to_string(), verdict, Some(first));
            if check.support == Support::Missing && !rrset.is_signed() {
                self.chain.mark_unsigned(node);
            }
            node
        });
        check.signatures.iter().for_each(|one| self.signature(check, one, node));
        let title = self.evidence.title(rrset);
        let accepted =
            check.signatures.iter().filter(|one| one.is_valid() && check.accepts(&self.context.checker, one));
        if let Some(one) = accepted.max_by_key(|one| one.expiration) {
            let text =
                format!("Key {} signs {title}, until {}.", one.signature.key_tag, time::readable(one.expiration));
            self.chain.step(&check.zone, Status::Ok, text, Some(one.record));
        } else if let Some(worst) = findings.iter().rev().max_by_key(|finding| finding.severity) {
            let status = if check.support.security().is_broken() { Status::Error } else { Status::Unknown };
            self.chain.step(
                &check.zone,
                status,
                own_message(worst),
                Some(worst.records.first().copied().unwrap_or(first)),
            );
        }
    }

    /// `node` is what the signature is on; without one, the zone's keys.
    fn signature(&mut self, check: &RrsetCheck, one: &Examined, node: Option<usize>) {
        let (link, label) = match one.outcome {
            _ if !one.is_current && one.expiration < self.context.checker.time_of(check.rrset) => {
                (Link::OutOfTime, "expired")
            }
            _ if !one.is_current => (Link::OutOfTime, "not yet valid"),
            SignatureResult::Verified { .. } => (Link::Valid, "signs"),
            SignatureResult::Unchecked(_) => (Link::Unused, "not checked"),
            SignatureResult::NoKey => (Link::Broken, "no such key"),
            _ => (Link::Broken, "does not verify"),
        };
        let link =
            if link != Link::Valid && matches!(check.support, Support::Valid { .. }) { Link::Unused } else { link };
        let zone = &check.zone;
        let from = match one.key() {
            Some(key) => self.chain.key_node(zone, key.index),
            None => self.chain.absent_key(zone, one.signature.key_tag),
        };
        let mut targets = Vec::from_iter(node);
        // A KSK's signature on the key set points at the zone-signing keys, and any other at its own key.
        if node.is_none() && one.key().is_none_or(is_ksk) {
            targets.extend(
                check.keys.keys.iter().filter(|key| !is_ksk(key)).map(|key| self.chain.key_node(zone, key.index)),
            );
        }
        if targets.is_empty() {
            targets.push(from);
        }
        targets.into_iter().for_each(|to| self.chain.connect(from, to, link, label, Some(one.record)));
    }

    fn denial(&mut self, denial: &Denial) {
        let verdict = denial.security.verdict();
        self.intervals(denial);
        let proof_nodes = || denial.proof.parts.iter().map(|part| self.evidence.index.first(part.link.rrset));
        let conclusion = match denial.proof.conclusion {
            Ok(conclusion) => conclusion,
            Err(Flaw::BadSignatures) => return,
            Err(_) => return self.chain.missing_proof(&denial.zone, super::gap::unproved_name(denial)),
        };
        let name = match &denial.denied {
            Denied::Answer { question, .. } => {
                if let Some(statement) = denials::statement(self.evidence, question, conclusion) {
                    let is_no_name = matches!(conclusion, Conclusion::NoName | Conclusion::CompactNoName);
                    let title = absence_title(Some(is_no_name)).into();
                    let detail = self.evidence.question_title(question);
                    let node = self.chain.node(&denial.zone, NodeKind::Absent, title, &detail, verdict, None);
                    proof_nodes().for_each(|record| self.chain.proves(record, node));
                    self.chain.absence = Some(statement);
                    return;
                }
                Some(&question.name).filter(|_| conclusion == Conclusion::Unsigned)
            }
            Denied::Ds(name) => Some(name).filter(|_| conclusion != Conclusion::TooCostly),
            Denied::CloserName { .. } => None,
        };
        if let Some((name, record)) = name.zip(proof_nodes().next_back()) {
            self.chain.unsigned_delegation(record, name, verdict);
        }
    }

    fn intervals(&mut self, denial: &Denial) {
        let mut intervals = Vec::new();
        for part in &denial.proof.parts {
            let (from, to) = match &part.link.span {
                Span::Names { next } => (part.link.rrset.owner.to_string(), next.to_string()),
                Span::Hashes { own, next, .. } => (base32(own), base32(next)),
            };
            intervals.push(Interval {
                role: role(part.purpose).into(),
                name: part.name.to_string(),
                hash: part.hash.map(|hash| base32(&hash)),
                from,
                to,
                is_match: part.is_match,
                opt_out: part.link.is_opt_out(),
                types: self.evidence.registry.names(bitmap::types(part.link.bitmap)).join(" "),
                record: part.link.record,
            });
        }
        let claim = denials::claim(self.evidence, denial);
        if !intervals.is_empty() && self.chain.proofs.iter().all(|known| known.claim != claim) {
            self.chain.proofs.push(ProofView { claim, verdict: denial.security.verdict(), intervals });
        }
    }
}

fn is_ksk(key: &Key) -> bool {
    key.dnskey.has(Dnskey::SEP)
}

fn absence_title(is_nxdomain: Option<bool>) -> &'static str {
    match is_nxdomain {
        None => "No answer at hand",
        Some(true) => "No such name",
        Some(false) => "No such records",
    }
}

fn role(purpose: Purpose) -> &'static str {
    match purpose {
        Purpose::Name => "name",
        Purpose::ClosestEncloser => "closest encloser",
        Purpose::NextCloser => "next closer name",
        Purpose::Wildcard => "wildcard",
        Purpose::Iterations => "too many iterations",
    }
}
