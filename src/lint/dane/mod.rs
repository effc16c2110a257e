//! Compares the certificates in the input with its TLSA records (RFC 6698, RFC 7671, RFC 7672).

mod comparison;
mod issuance;

use std::collections::HashSet;

use comparison::Comparison;
use issuance::may_have_issued as issued;

use crate::dns::{Certificate, Finding, Findings, Name, Owner, Question, Record, Type};
use crate::dnssec::Tlsa;
use crate::evidence::{Evidence, Rrset};
use crate::limits;
use crate::rules;
use crate::validate::{Judged, Verdict};

/// How a server's certificate fits its TLSA records.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fit {
    Matches,
    Fails,
    /// Clients ignore every record, and go on without DANE (RFC 7672 2.2).
    NoUsableRecord,
    /// It does not fit, and clients ignore the records since those are not signed.
    NotInEffect,
    /// A record may be for a certificate of the chain that was not given.
    OtherCertificateNeeded,
    NoCertificate,
    NoRecords,
}

pub(crate) struct Compared {
    pub host: Option<Name>,
    /// The host, or else the certificate's own title.
    pub title: String,
    pub fit: Fit,
}

/// The certificates that one server sends: its own, and the issuers above it.
struct SentCertificates<'a> {
    server: &'a Certificate,
    issuers: Vec<&'a Certificate>,
}

/// The TLSA records for one port of one host.
struct Service<'a> {
    rrset: &'a Rrset,
    /// `None` if the input does not say where the records are published.
    host: Option<Name>,
    is_smtp: bool,
}

/// One for each certificate that issued none of the others. They may be given in any order.
fn chains<'a>(certificates: &[&'a Certificate]) -> Vec<SentCertificates<'a>> {
    let mut chains = Vec::new();
    for server in certificates.iter().copied().filter(|one| !certificates.iter().any(|other| issued(one, other))) {
        let mut chain = vec![server];
        while let Some(next) = certificates.iter().copied().find(|one| {
            chain.iter().all(|known| !std::ptr::eq(*known, *one)) && chain.iter().any(|known| issued(one, known))
        }) {
            chain.push(next);
        }
        chains.push(SentCertificates { server, issuers: chain.split_off(1) });
    }
    // An authority's certificate that issued nothing here is a stray one, and no server's.
    if chains.iter().any(|chain| !chain.server.is_authority) {
        chains.retain(|chain| !chain.server.is_authority || !chain.server.hosts.is_empty());
    }
    chains
}

/// The port and the host of a name such as `_25._tcp.mail.example`.
fn port_and_host(name: &Name) -> Option<(&[u8], Name)> {
    let mut labels = name.labels();
    let port = labels.next()?.strip_prefix(b"_").filter(|port| port.iter().all(u8::is_ascii_digit))?;
    labels.next()?.starts_with(b"_").then(|| (port, name.suffix(name.label_count() - 2).to_lowercase()))
}

/// Several hosts may share their records through aliases (RFC 7671 5.1).
fn services<'a>(evidence: Evidence<'a>) -> Vec<Service<'a>> {
    let of_type = |rtype| evidence.index.sets.iter().filter(move |rrset| rrset.rtype == rtype && rrset.has_members());
    let aliases: Vec<&Rrset> = of_type(Type::CNAME).filter(|alias| port_and_host(&alias.owner).is_some()).collect();
    let mut services = Vec::new();
    let mut seen = HashSet::new();
    let data = |rrset: &Rrset| {
        evidence.records(evidence.index.members(rrset)).iter().map(|record| &record.rdata).collect::<Vec<_>>()
    };
    for rrset in of_type(Type::TLSA).take(limits::TLSA_RRSETS).filter(|rrset| seen.insert((&rrset.owner, data(rrset))))
    {
        let leading_here = aliases.iter().filter(|alias| evidence.alias_target(alias).as_ref() == Some(&rrset.owner));
        let names = leading_here.map(|alias| &alias.owner).chain([&rrset.owner]);
        let before = services.len();
        for (port, host) in names.filter_map(port_and_host).take(limits::MAIL_HOSTS) {
            let service = Service { rrset, host: Some(host), is_smtp: port == b"25" };
            if !services[before..]
                .iter()
                .any(|known: &Service| (&known.host, known.is_smtp) == (&service.host, service.is_smtp))
            {
                services.push(service);
            }
        }
        if services.len() == before {
            services.push(Service { rrset, host: None, is_smtp: false });
        }
    }
    services
}

/// Where the TLSA records for a certificate would be: those of mail first, since DANE is mostly used there.
pub(crate) fn questions_for(evidence: Evidence) -> Vec<Question> {
    if !services(evidence).is_empty() {
        return Vec::new();
    }
    let chains = chains(&evidence.certificates());
    let hosts = chains.iter().flat_map(|chain| &chain.server.hosts).filter(|host| !host.is_wildcard()).take(3);
    let names = hosts.flat_map(|host| [b"_25".as_slice(), b"_443"].map(|port| host.child(b"_tcp")?.child(port)));
    let questions = names.flatten().map(|name| Question::new(&name, Type::TLSA));
    let was_asked = |question: &Question| evidence.messages().any(|one| one.question.as_ref() == Some(question));
    questions.filter(|question| !was_asked(question)).collect()
}

fn without_records(evidence: Evidence, chain: &SentCertificates) -> Option<Finding> {
    let model = Tlsa { usage: Tlsa::DANE_SERVER, selector: Tlsa::PUBLIC_KEY, matching_type: Tlsa::SHA256, data: &[] };
    let model = if chain.server.hosts.is_empty() && chain.server.is_authority {
        Tlsa { usage: Tlsa::DANE_ISSUER, ..model }
    } else {
        model
    };
    let data = model.data_for(chain.server)?;
    let record = Record::new(Name::root(), Type::TLSA, 0, Tlsa { data: &data, ..model }.rdata());
    let message = format!(
        "There is no TLSA record to compare the certificate of {} with. One for it would be: {}",
        chain.server.title,
        evidence.registry.print_rdata(&record)
    );
    Some(Finding::new(&rules::TLSA_UNCHECKED, message).at(chain.server.place))
}

/// For records that were fetched: those that clients will not use, whatever the certificate.
fn ignored(evidence: Evidence, service: &Service, is_protected: bool) -> Vec<Finding> {
    let place = service.place(evidence);
    let members = evidence.distinct_members(service.rrset);
    let unusable = |&index: &usize| {
        let tlsa = Tlsa::parse(&evidence.record(index).rdata).filter(|_| evidence.case().certificates.is_empty())?;
        let message = format!("The TLSA record {}{place} {}.", tlsa.parameters(), service.defect(&tlsa)?);
        Some(Finding::new(&rules::TLSA_UNUSABLE, message).on(index))
    };
    if is_protected {
        return members.iter().filter_map(unusable).collect();
    }
    let message = format!("The TLSA records{place} are not protected by DNSSEC, so DANE is not in effect.");
    vec![Finding::new(&rules::TLSA_NOT_SECURE, message).on_all(members)]
}

/// `judged` are the questions of a lookup or a check-up, with their verdicts.
pub(crate) fn inspect(evidence: Evidence, judged: &[Judged], now: i64, findings: &mut Findings) -> Vec<Compared> {
    let was_fetched = evidence.question().is_some();
    if evidence.case().certificates.is_empty() && !was_fetched {
        return Vec::new();
    }
    let chains = chains(&evidence.certificates());
    let services = services(evidence);
    let is_protected = |service: &Service| {
        let is_for_it = |question: &Question| port_and_host(&question.name).map(|(_, host)| host) == service.host;
        !judged.iter().any(|Judged { question, verdict, .. }| {
            question.rtype == Type::TLSA && is_for_it(question) && *verdict == Verdict::Insecure
        })
    };
    let about = |service: &Service, mut finding: Finding| {
        if let Some(host) = &service.host {
            finding = finding.value("host", host);
        }
        let zone = super::signer(evidence, service.rrset).or(service.host.clone()).filter(|_| was_fetched);
        zone.into_iter().fold(finding, |finding, zone| finding.in_zone(&zone)).fatal_if(is_protected(service))
    };
    for service in services.iter().filter(|_| evidence.is_checkup() || (was_fetched && !chains.is_empty())) {
        findings.extend(
            ignored(evidence, service, is_protected(service)).into_iter().map(|finding| about(service, finding)),
        );
    }
    let compared = |service: Option<&Service>, chain: Option<&SentCertificates>, fit| {
        let host = service.and_then(|service| service.host.clone());
        let title = host.as_ref().map(|host| format!("{host:#}")).or(chain.map(|chain| chain.server.title.clone()));
        Some(Compared { host, title: title?, fit })
    };
    let mut results = Vec::new();
    if services.is_empty() {
        findings.extend(chains.iter().filter_map(|chain| without_records(evidence, chain)));
        return chains.iter().filter_map(|chain| compared(None, Some(chain), Fit::NoRecords)).collect();
    }
    let mut rrsets = evidence.index.sets.iter().filter(|rrset| rrset.rtype == Type::TLSA && rrset.has_members());
    if let Some(surplus) = rrsets.nth(limits::TLSA_RRSETS).filter(|_| !chains.is_empty()) {
        let message = format!("Certificates are compared with at most {} sets of TLSA records.", limits::TLSA_RRSETS);
        findings.push(Finding::new(&rules::LIMIT_EXCEEDED, message).on(evidence.index.first(surplus)));
    }
    for chain in &chains {
        let mut comparisons: Vec<Comparison> =
            services.iter().map(|service| Comparison { evidence, service, chain, now }).collect();
        // Other hosts have other certificates. Only a certificate that belongs to none is held against them all.
        if comparisons.iter().any(Comparison::is_same_server) {
            comparisons.retain(Comparison::is_same_server);
        }
        for comparison in comparisons {
            let (own, fit) = comparison.findings();
            findings.extend(own.into_iter().map(|finding| about(comparison.service, finding)));
            let is_in_effect = is_protected(comparison.service) || fit == Fit::Matches;
            results.extend(compared(
                Some(comparison.service),
                Some(chain),
                if is_in_effect { fit } else { Fit::NotInEffect },
            ));
        }
    }
    let is_left =
        |service: &&Service| is_protected(service) && results.iter().all(|known: &Compared| known.host != service.host);
    let left: Vec<&Service> = services.iter().filter(is_left).collect();
    results.extend(left.into_iter().filter_map(|service| compared(Some(service), None, Fit::NoCertificate)));
    results
}

impl Service<'_> {
    /// Why its clients cannot use a record, if they cannot.
    fn defect(&self, tlsa: &Tlsa) -> Option<String> {
        let is_pkix = matches!(tlsa.usage, Tlsa::PKIX_ISSUER | Tlsa::PKIX_SERVER);
        tlsa.defect()
            .or((is_pkix && self.is_smtp).then(|| format!("has usage {}, which mail senders ignore", tlsa.usage)))
    }

    /// " at _25._tcp.mail.example", or nothing.
    fn place(&self, evidence: Evidence) -> String {
        let is_known = evidence.first_record(self.rrset).owner_state != Owner::Missing;
        if is_known { format!(" at {:#}", self.rrset.owner) } else { String::new() }
    }
}
