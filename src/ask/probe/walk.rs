//! Everything that a probe should have asked, as far as the replies so far show. It walks down from the root for each question.

use std::collections::HashMap;
use std::net::IpAddr;

use super::manners::{Asker, Host, Standing};
use super::{Progress, Task};
use crate::dns::{Manner, Name, Probed, Question, Section, Type};
use crate::evidence::{Delegations, Evidence, Replies, ReplyKind, Rrset, holder};
use crate::limits;

/// Where one answer is enough, so many addresses of each IP version are asked first.
const FEW: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Need {
    /// The name that the probe is of. Every label on the way to it is asked about.
    Subject,
    /// An answer that is judged: from every server, and with its chain of trust.
    Judged,
    /// A name server's address.
    Address,
}

struct Walker<'a> {
    evidence: Evidence<'a>,
    probe: &'a Probed,
    replies: &'a Replies<'a>,
    delegations: Delegations<'a>,
    subject: &'a Name,
    asker: Asker<'a>,
    goals: Vec<(Question, Need)>,
}

pub(crate) fn wanted(evidence: Evidence, progress: &HashMap<Task, Progress>) -> Vec<Task> {
    let Some((probe, question)) = evidence.probe().zip(evidence.question()) else {
        return Vec::new();
    };
    let replies = &Replies::new(evidence);
    let mut walker = Walker {
        evidence,
        probe,
        replies,
        delegations: Delegations::new(evidence, replies),
        subject: &question.name,
        asker: Asker { progress, wanted: Vec::new() },
        goals: vec![(question.clone(), Need::Subject)],
    };
    for inquiry in evidence.checkup().into_iter().flat_map(|checkup| checkup.inquiries) {
        walker.add_goal(inquiry.question, Need::Judged);
    }
    let mut next = 0;
    while let Some((question, need)) = walker.goals.get(next).cloned() {
        walker.walk(&question, need);
        next += 1;
    }
    walker.asker.wanted
}

impl Walker<'_> {
    fn add_goal(&mut self, question: Question, need: Need) {
        let is_known = |(known, known_need): &(Question, Need)| {
            *known == question && (need == Need::Address || *known_need != Need::Address)
        };
        if self.goals.len() < limits::QUERIES && !self.goals.iter().any(is_known) {
            self.goals.push((Question::new(&question.name.to_lowercase(), question.rtype), need));
        }
    }

    fn resolve_hosts(&mut self, zone: &Name, also_with_glue: bool) {
        let hosts = self
            .delegations
            .hosts(zone)
            .into_iter()
            .filter(|host| also_with_glue || self.delegations.glue(host).is_empty());
        let questions: Vec<Question> =
            hosts.flat_map(|host| [Type::A, Type::AAAA].map(|rtype| Question::new(host, rtype))).collect();
        questions.into_iter().for_each(|question| self.add_goal(question, Need::Address));
    }

    fn addresses(&self, zone: &Name) -> Vec<IpAddr> {
        self.delegations.addresses(zone).into_iter().filter(|&address| self.probe.may_contact(address)).collect()
    }

    /// The root and the top-level domains are not greeted or tested, unless one of them is what is probed.
    fn is_greeted(&self, zone: &Name) -> bool {
        self.subject.is_within(zone) && (zone.label_count() > 1 || zone == self.subject)
    }

    fn ask_one(&mut self, host: Host, question: &Question) -> Standing {
        match if self.is_greeted(host.zone) { self.asker.greet(host) } else { Ok(Manner::Usual) } {
            Ok(manner) => self.asker.ask(host, question, manner),
            Err(standing) => standing,
        }
    }

    /// Asks a zone's servers: all of them, or for an address or at the root a few, and the rest only if those fail.
    fn ask(&mut self, zone: &Name, question: &Question, need: Need) -> Standing {
        let (ipv4, ipv6): (Vec<IpAddr>, Vec<IpAddr>) = self.addresses(zone).into_iter().partition(IpAddr::is_ipv4);
        let asks_all = need != Need::Address && (!zone.is_root() || self.subject.label_count() <= 1);
        let first = if asks_all { usize::MAX } else { FEW };
        let mut ask_each = |addresses: &mut dyn Iterator<Item = &IpAddr>| {
            addresses
                .map(|&address| self.ask_one(Host { address, zone }, question))
                .fold(Standing::Stuck, Standing::min)
        };
        match ask_each(&mut ipv4.iter().take(first).chain(ipv6.iter().take(first))) {
            Standing::Stuck => ask_each(&mut ipv4.iter().skip(first).chain(ipv6.iter().skip(first))),
            standing => standing,
        }
    }

    fn answers(&self, question: &Question) -> Vec<&Rrset> {
        let replies = self.replies.of_kind(question, ReplyKind::Answer);
        let rrsets = replies.into_iter().flat_map(|reply| self.replies.rrsets(reply));
        rrsets.copied().filter(|rrset| rrset.section == Section::Answer || rrset.rtype == Type::SOA).collect()
    }

    /// Whether a server gave something that this zone has not signed, as it would for a child zone that it serves too.
    fn may_hide_a_cut(&self, zone: &Name, question: &Question) -> bool {
        let is_signed = self.evidence.index.records(zone, Type::DNSKEY).next().is_some();
        let is_foreign = |rrset: &&Rrset| !self.evidence.signatures(rrset).any(|signature| signature.signer == *zone);
        let has_other_soa = |rrset: &&Rrset| rrset.rtype == Type::SOA && rrset.owner.is_below(zone);
        let answers = self.answers(question);
        let is_bare = answers.is_empty() && !self.replies.of_kind(question, ReplyKind::Answer).is_empty();
        answers.iter().any(has_other_soa) || (is_signed && (is_bare || answers.iter().any(is_foreign)))
    }

    fn walk(&mut self, question: &Question, need: Need) {
        let target = holder(&question.name, question.rtype);
        let mut zone = Name::root();
        self.enter(&zone, need);
        let mut has_met_no_name = false;
        for name in (1..=target.label_count()).map(|labels| target.suffix(labels)) {
            let (ns, ds) = (Question::new(&name, Type::NS), Question::new(&name, Type::DS));
            if self.delegations.of(&name).is_some() {
                if need != Need::Address {
                    if !self.probe.is_delegated_by_user(&name) {
                        self.ask(&zone, &ns, need);
                    }
                    self.ask(&zone, &ds, need);
                }
                zone = name;
                self.enter(&zone, need);
                continue;
            }
            let is_in_doubt = need != Need::Address && self.may_hide_a_cut(&zone, question);
            if is_in_doubt {
                self.ask(&zone, &ds, need);
            }
            // The root and the top-level domains are told only the next label (RFC 9156).
            if !has_met_no_name && (need == Need::Subject || zone.label_count() <= 1 || is_in_doubt) {
                let standing = self.ask(&zone, &ns, need);
                if standing == Standing::Waiting || (standing == Standing::Stuck && zone.label_count() <= 1) {
                    return;
                }
                let denials = self.replies.of_kind(&ns, ReplyKind::Answer);
                has_met_no_name = standing == Standing::Stuck
                    || denials.iter().all(|reply| reply.rcode == crate::dns::Rcode::NXDOMAIN);
            }
        }
        self.ask(&zone, question, need);
        if need == Need::Subject && self.is_greeted(&zone) {
            self.examine(&zone);
        }
        if need != Need::Address {
            self.follow(question);
        }
    }

    fn enter(&mut self, zone: &Name, need: Need) {
        self.resolve_hosts(zone, false);
        if need != Need::Address {
            self.ask(zone, &Question::new(zone, Type::DNSKEY), need);
        }
    }

    /// What is asked only of the zone that holds the subject.
    fn examine(&mut self, zone: &Name) {
        for rtype in [Type::SOA, Type::NS, Type::CDS, Type::CDNSKEY] {
            self.ask(zone, &Question::new(zone, rtype), Need::Judged);
        }
        self.resolve_hosts(zone, !zone.is_root());
        let hosts: Vec<Host> = self.addresses(zone).into_iter().map(|address| Host { address, zone }).collect();
        hosts.iter().for_each(|&host| self.asker.test(host));
        // If no server takes TCP, the root shows whether that is their doing or the local network's.
        let soa = Question::new(zone, Type::SOA);
        let failures = hosts.iter().filter(|&&host| self.asker.has_failed(host, &soa, Manner::Tcp)).count();
        let tried = hosts.iter().filter(|&&host| !self.asker.has_failed(host, &soa, Manner::Usual)).count();
        if failures > 0 && failures >= tried {
            let root = Name::root();
            for address in self.addresses(&root).into_iter().take(FEW) {
                self.asker.want(Host { address, zone: &root }, &Question::new(&root, Type::SOA), Manner::Tcp);
            }
        }
    }

    /// Adds what an answer leads to: the target of each alias that ends unanswered, and the keys of each signer.
    fn follow(&mut self, question: &Question) {
        let answers = self.answers(question);
        let is_answered = |name: &Name| answers.iter().any(|rrset| rrset.owner == *name && rrset.rtype != Type::SOA);
        let aliases = answers
            .iter()
            .filter(|rrset| rrset.rtype == Type::CNAME && !matches!(question.rtype, Type::CNAME | Type::ANY));
        let targets = aliases.filter_map(|alias| self.evidence.alias_target(alias));
        let is_signed_at = |name: &Name| answers.iter().any(|rrset| rrset.owner == *name && rrset.is_signed());
        let open = targets.filter(|target| !is_answered(target) || !is_signed_at(target));
        let mut further: Vec<Question> = open.map(|target| Question::new(&target, question.rtype)).collect();
        for rrset in &answers {
            let signers = self.evidence.signatures(rrset).map(|signature| signature.signer);
            let unknown =
                signers.filter(|signer| rrset.owner.is_within(signer) && self.delegations.of(signer).is_none());
            further.extend(unknown.map(|signer| Question::new(&signer, Type::DNSKEY)));
        }
        further.into_iter().for_each(|question| self.add_goal(question, Need::Judged));
    }
}
