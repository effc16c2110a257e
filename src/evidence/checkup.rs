//! What a check-up asks about a domain. Later questions follow from earlier replies, so saved evidence gives the same list.

use super::{Evidence, Replies, ReplyKind};
use crate::dns::{Message, Name, Question, Rcode, Section, Type, sort};
use crate::dnssec::{self, HashParameters, Nsec3, nsec3_hash};
use crate::limits;

/// They sort first, in the middle and last among usual names, and so fall in different NSEC spans.
const ABSENT_LABELS: [&str; 3] = ["0-absent-dnssec-lens", "m-absent-dnssec-lens", "zz-absent-dnssec-lens"];
/// LOC, which servers know and hardly any zone has.
const ABSENT_TYPE: Type = Type(29);
/// Names that are hashed to find one in each quarter of an NSEC3 chain.
const HASHED_CANDIDATES: usize = 32;

/// Why a question is asked.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Purpose {
    /// The zone's own records, on which every service stands.
    Zone,
    /// CDS, which only the parent reads.
    Upkeep,
    /// What a browser asks.
    Web,
    MailRoute,
    /// An address of this mail host.
    MailAddress(Name),
    /// The TLSA records of this mail host.
    Dane(Name),
    /// SPF and DMARC.
    MailPolicy,
    Caa,
    Acme,
    /// A name or a type that should not exist.
    Absence,
}

#[derive(Clone, Debug)]
pub(crate) struct Inquiry {
    pub question: Question,
    pub purpose: Purpose,
}

pub(crate) struct Checkup {
    /// The domain's SOA, whose verdict is the domain's.
    pub apex: Question,
    /// That one first, and each mail host's addresses before its TLSA records.
    pub inquiries: Vec<Inquiry>,
    /// The mail hosts that are not asked about, since there are too many.
    pub other_mail_hosts: Vec<Name>,
}

struct Planner<'a> {
    evidence: Evidence<'a>,
    replies: Replies<'a>,
    domain: &'a Name,
    checkup: Checkup,
}

impl Checkup {
    pub fn plan(evidence: Evidence, domain: &Name) -> Self {
        let checkup =
            Self { apex: Question::new(domain, Type::SOA), inquiries: Vec::new(), other_mail_hosts: Vec::new() };
        let mut planner = Planner { evidence, replies: Replies::new(evidence), domain, checkup };
        planner.zone();
        planner.web();
        planner.mail();
        planner.certificates();
        planner.absences();
        planner.checkup
    }
}

impl Evidence<'_> {
    /// The questions of the check-up that this is, as far as its replies lead.
    pub fn checkup(&self) -> Option<Checkup> {
        Some(Checkup::plan(*self, &self.question().filter(|_| self.is_checkup())?.name))
    }
}

fn below(name: &Name, labels: &[&str]) -> Option<Name> {
    labels.iter().rev().try_fold(name.clone(), |name, label| name.child(label.as_bytes()))
}

impl<'a> Planner<'a> {
    /// With no name, as when it would be too long, there is nothing to ask.
    fn ask(&mut self, name: Option<Name>, types: &[Type], purpose: Purpose) {
        let Some(name) = name else { return };
        for &rtype in types {
            self.checkup.inquiries.push(Inquiry { question: Question::new(&name, rtype), purpose: purpose.clone() });
        }
    }

    fn answers(&self, name: &Name, rtype: Type) -> Vec<&'a Message> {
        self.replies.of_kind(&Question::new(name, rtype), ReplyKind::Answer)
    }

    /// The data of the `wanted` records in one section of the replies to a question.
    fn data(&self, (name, rtype): (&Name, Type), section: Section, wanted: Type) -> Vec<(&'a Name, &'a [u8])> {
        let replies = self.answers(name, rtype);
        let rrsets = replies.iter().flat_map(|reply| self.replies.section(reply, section));
        let records = rrsets.filter(|rrset| rrset.rtype == wanted).flat_map(|rrset| self.evidence.index.members(rrset));
        records.map(|&index| self.evidence.record(index)).map(|record| (&record.owner, &*record.rdata)).collect()
    }

    fn has_records(&self, name: &Name, rtype: Type) -> bool {
        !self.data((name, rtype), Section::Answer, rtype).is_empty()
    }

    /// Whether the name exists and is known to have no such records.
    fn is_empty(&self, name: &Name, rtype: Type) -> bool {
        self.answers(name, rtype).iter().any(|reply| reply.rcode == Rcode::NOERROR) && !self.has_records(name, rtype)
    }

    fn zone(&mut self) {
        self.ask(Some(self.domain.clone()), &[Type::SOA, Type::NS, Type::DNSKEY], Purpose::Zone);
        self.ask(self.domain.parent().map(|_| self.domain.clone()), &[Type::DS], Purpose::Zone);
        self.ask(Some(self.domain.clone()), &[Type::CDS], Purpose::Upkeep);
    }

    fn web(&mut self) {
        for name in [Some(self.domain.clone()), below(self.domain, &["www"])] {
            self.ask(name, &[Type::A, Type::AAAA, Type::HTTPS], Purpose::Web);
        }
    }

    /// In order of preference. With no MX the domain is its own mail host (RFC 5321 5.1), and "." is none (RFC 7505).
    fn mail_hosts(&self) -> Vec<Name> {
        let has_address = self.has_records(self.domain, Type::A) || self.has_records(self.domain, Type::AAAA);
        if self.is_empty(self.domain, Type::MX) && has_address {
            return vec![self.domain.clone()];
        }
        let exchange = |(_, rdata): (&Name, &[u8])| {
            let (preference, host) = rdata.split_first_chunk::<2>()?;
            Some((*preference, Name::split(host)?.0.to_lowercase()))
        };
        let records = self.data((self.domain, Type::MX), Section::Answer, Type::MX);
        let mut exchanges: Vec<([u8; 2], Name)> = records.into_iter().filter_map(exchange).collect();
        sort::ascending(&mut exchanges);
        let mut seen = std::collections::HashSet::from([Name::root()]);
        exchanges.into_iter().map(|(_, host)| host).filter(|host| seen.insert(host.clone())).collect()
    }

    /// Where the aliases of a host end. Senders look for TLSA records there first (RFC 7672 2.2.2).
    fn expanded(&self, host: &Name) -> Option<Name> {
        let addresses = self.data((host, Type::A), Section::Answer, Type::A);
        addresses.first().map(|(owner, _)| (*owner).clone()).filter(|owner| owner != host)
    }

    fn mail(&mut self) {
        self.ask(Some(self.domain.clone()), &[Type::MX], Purpose::MailRoute);
        self.ask(Some(self.domain.clone()), &[Type::TXT], Purpose::MailPolicy);
        self.ask(below(self.domain, &["_dmarc"]), &[Type::TXT], Purpose::MailPolicy);
        let mut hosts = self.mail_hosts();
        self.checkup.other_mail_hosts = hosts.split_off(hosts.len().min(limits::MAIL_HOSTS));
        for host in hosts {
            self.ask(Some(host.clone()), &[Type::A, Type::AAAA], Purpose::MailAddress(host.clone()));
            for base in self.expanded(&host).iter().chain([&host]) {
                self.ask(below(base, &["_25", "_tcp"]), &[Type::TLSA], Purpose::Dane(host.clone()));
            }
        }
    }

    /// RFC 8659 3: an authority climbs towards the root until it finds CAA records.
    fn certificates(&mut self) {
        self.ask(below(self.domain, &["www"]), &[Type::CAA], Purpose::Caa);
        for name in self.domain.ancestors().filter(|name| !name.is_root()) {
            self.ask(Some(name.clone()), &[Type::CAA], Purpose::Caa);
            if !self.is_empty(&name, Type::CAA) {
                break;
            }
        }
        self.ask(below(self.domain, &["_acme-challenge"]), &[Type::TXT], Purpose::Acme);
    }

    fn absences(&mut self) {
        self.ask(Some(self.domain.clone()), &[ABSENT_TYPE], Purpose::Absence);
        let names: Vec<Name> = ABSENT_LABELS.iter().filter_map(|label| below(self.domain, &[label])).collect();
        for name in [self.in_other_spans(&names), names].into_iter().rev().flatten() {
            self.ask(Some(name), &[Type::A], Purpose::Absence);
        }
    }

    /// For each quarter of the zone's NSEC3 chain, a name in a span that the replies for `tried` do not show.
    fn in_other_spans(&self, tried: &[Name]) -> Vec<Name> {
        let records = tried.iter().flat_map(|name| self.data((name, Type::A), Section::Authority, Type::NSEC3));
        let spans: Vec<([u8; 20], Nsec3)> = records
            .filter(|(owner, _)| owner.parent().as_ref() == Some(self.domain))
            .filter_map(|(owner, rdata)| Nsec3::owner_hash(owner).zip(Nsec3::parse(rdata)))
            .collect();
        let parameters = spans.iter().map(|(_, nsec3)| &nsec3.parameters).min_by_key(|one| (one.iterations, one.salt));
        let Some(&HashParameters { salt, iterations: iterations @ ..=limits::NSEC3_ITERATIONS, .. }) = parameters
        else {
            return Vec::new();
        };
        let is_shown = |hash: &[u8]| spans.iter().any(|(own, nsec3)| dnssec::spans(&own[..], hash, nsec3.next));
        let mut quarters: [Option<Name>; 4] = Default::default();
        for number in 0..HASHED_CANDIDATES {
            let Some(name) = below(self.domain, &[&format!("absent-{number}-dnssec-lens")]) else { break };
            let hash = nsec3_hash(&name, salt, iterations);
            if !is_shown(&hash) {
                quarters[usize::from(hash[0] >> 6)].get_or_insert(name);
            }
        }
        quarters.into_iter().flatten().collect()
    }
}
