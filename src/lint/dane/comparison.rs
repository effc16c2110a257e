//! One server's certificates against one set of TLSA records. A mistake is named only where recomputing proves it.

use super::{Fit, SentCertificates, Service};
use crate::dns::encoding::hex;
use crate::dns::{Certificate, Finding, Owner, time};
use crate::dnssec::Tlsa;
use crate::evidence::Evidence;
use crate::limits;
use crate::rules::{self, Rule};

/// Shorter data could be the start of the right value by chance.
const SHORTEST_CUT: usize = 8;

pub(super) struct Comparison<'c> {
    pub evidence: Evidence<'c>,
    pub service: &'c Service<'c>,
    pub chain: &'c SentCertificates<'c>,
    pub now: i64,
}

/// A record, by its position in the input.
type Published<'c> = (usize, Tlsa<'c>);

impl<'c> Comparison<'c> {
    fn records(&self) -> Vec<Published<'c>> {
        let members = self.evidence.distinct_members(self.service.rrset).into_iter().take(limits::KEYS_PER_NAME);
        members.filter_map(|index| Some((index, Tlsa::parse(&self.evidence.record(index).rdata)?))).collect()
    }

    /// Whether only an issuer's certificate was given, as when a record for it is being prepared.
    fn lacks_server(&self) -> bool {
        self.chain.server.is_authority && self.chain.server.hosts.is_empty() && !self.chain.server.is_self_issued()
    }

    /// The certificates that a record with this usage may match.
    fn candidates(&self, tlsa: &Tlsa) -> Vec<&'c Certificate> {
        let server = self.chain.server;
        if tlsa.is_for_server() {
            return Vec::from_iter((!self.lacks_server()).then_some(server));
        }
        let as_issuer = (server.is_authority && server.hosts.is_empty()).then_some(server);
        as_issuer.into_iter().chain(self.chain.issuers.iter().copied()).collect()
    }

    fn matched(&self, tlsa: &Tlsa) -> Option<&'c Certificate> {
        self.candidates(tlsa).into_iter().find(|certificate| tlsa.matches(certificate))
    }

    pub fn is_same_server(&self) -> bool {
        let is_named = self.service.host.as_ref().is_some_and(|host| self.chain.server.is_for(host));
        let is_of_server =
            |(_, tlsa): &Published| self.corrections(tlsa).iter().any(|(_, of)| std::ptr::eq(*of, self.chain.server));
        is_named || self.records().iter().any(is_of_server)
    }

    fn about(&self, rule: &'static Rule, (index, tlsa): Published, predicate: &str) -> Finding {
        let place = self.service.place(self.evidence);
        Finding::new(rule, format!("The TLSA record {}{place} {predicate}.", tlsa.parameters())).on(index)
    }

    /// Adds the record that `model` would be for a certificate, and the bytes that it is made from.
    fn with_right_record(&self, finding: Finding, index: usize, model: Tlsa, certificate: &Certificate) -> Finding {
        let Some((data, selected)) = model.data_for(certificate).zip(model.selected(certificate)) else {
            return finding;
        };
        let record = self.evidence.record(index).with_rdata(Tlsa { data: &data, ..model }.rdata());
        let registry = self.evidence.registry;
        let line =
            if record.owner_state == Owner::Missing { registry.print_rdata(&record) } else { registry.print(&record) };
        finding.replacement(line).value("hashed_bytes", hex(selected))
    }

    /// Every set of parameters under which the record's data, or all that there is of it, is right for a certificate.
    fn corrections(&self, tlsa: &Tlsa<'c>) -> Vec<(Tlsa<'c>, &'c Certificate)> {
        let mut corrections = Vec::new();
        for certificate in [self.chain.server].into_iter().chain(self.chain.issuers.iter().copied()) {
            let is_candidate = self.candidates(tlsa).iter().any(|candidate| std::ptr::eq(*candidate, certificate));
            let other_usage = if tlsa.is_for_server() { Tlsa::DANE_ISSUER } else { Tlsa::DANE_SERVER };
            let usage = if is_candidate { tlsa.usage } else { other_usage };
            for selector in [Tlsa::WHOLE_CERTIFICATE, Tlsa::PUBLIC_KEY] {
                for matching_type in [Tlsa::EXACT, Tlsa::SHA256, Tlsa::SHA512] {
                    let guess = Tlsa { usage, selector, matching_type, data: tlsa.data };
                    // All keys of one algorithm start alike, so only a digest is known by its start.
                    let shortest =
                        if matching_type == Tlsa::EXACT { certificate.public_key.len() / 2 } else { SHORTEST_CUT };
                    let is_right = |data: Vec<u8>| tlsa.data.len() >= shortest && data.starts_with(tlsa.data);
                    corrections
                        .extend(guess.data_for(certificate).is_some_and(is_right).then_some((guess, certificate)));
                }
            }
        }
        corrections
    }

    fn mistake(&self, (index, tlsa): Published<'c>) -> Option<Finding> {
        let (right, certificate) = self.corrections(&tlsa).into_iter().next()?;
        let title = &certificate.title;
        let (rule, predicate) = if right.usage != tlsa.usage {
            let role = if right.is_for_server() { "the server's own certificate" } else { "an issuer's certificate" };
            (&rules::TLSA_WRONG_USAGE, format!("is for {role}, that of {title}, which takes usage {}", right.usage))
        } else if right.selector != tlsa.selector {
            let part = if right.selector == Tlsa::PUBLIC_KEY { "public key" } else { "whole certificate" };
            (
                &rules::TLSA_WRONG_SELECTOR,
                format!("was made from the {part} of {title}, which takes selector {}", right.selector),
            )
        } else if right.matching_type != tlsa.matching_type {
            (&rules::TLSA_WRONG_MATCHING_TYPE, format!("has the data for matching type {}", right.matching_type))
        } else if !right.matches(certificate) {
            (&rules::TLSA_DATA_TRUNCATED, format!("is cut off after {} hex digits", 2 * tlsa.data.len()))
        } else {
            return None;
        };
        Some(self.with_right_record(self.about(rule, (index, tlsa), &predicate), index, right, certificate))
    }

    fn success(&self, published: Published, certificate: &Certificate) -> Finding {
        let (_, tlsa) = published;
        let part = if tlsa.selector == Tlsa::PUBLIC_KEY { "public key" } else { "certificate" };
        let predicate = format!("matches the {part} of {}. PKIX trust is not checked", certificate.title);
        let hashed = hex(tlsa.selected(certificate).unwrap_or_default());
        self.about(&rules::TLSA_MATCH, published, &predicate).at(certificate.place).value("hashed_bytes", hashed)
    }

    /// RFC 7671 5.1: only usage 3 makes names and dates beside the point.
    fn unfit(&self, published: Published) -> Option<Finding> {
        let server = self.chain.server;
        if published.1.usage == Tlsa::DANE_SERVER || (server.is_authority && server.hosts.is_empty()) {
            return None;
        }
        let flaw = match self.service.host.as_ref().filter(|host| !server.is_for(host)) {
            _ if self.now > server.not_after => format!("expired at {}", time::readable(server.not_after)),
            _ if self.now < server.not_before => format!("is not valid before {}", time::readable(server.not_before)),
            Some(host) => format!("does not name {host:#}"),
            None => return None,
        };
        Some(self.about(
            &rules::TLSA_CERTIFICATE_UNFIT,
            published,
            &format!("matches, but the server's certificate {flaw}"),
        ))
    }

    /// Whether the record may be for a certificate that was not given.
    fn is_out_of_sight(&self, tlsa: &Tlsa) -> bool {
        let top = self.chain.issuers.last().unwrap_or(&self.chain.server);
        // An issuer that was given, and did not sign this certificate, is no longer in doubt.
        if self.evidence.certificates().iter().any(|given| given.subject == top.issuer && tlsa.matches(given)) {
            return false;
        }
        // RFC 7671 5.2.2: a server must send the issuer that a digest names. A client may have it for the other kinds.
        let may_be_unsent = tlsa.usage == Tlsa::PKIX_ISSUER || tlsa.matching_type == Tlsa::EXACT;
        match tlsa.is_for_server() {
            true => self.lacks_server(),
            false => !top.is_self_issued() && (self.chain.issuers.is_empty() || may_be_unsent),
        }
    }

    fn mismatch(&self, records: &[Published], is_outranked: bool) -> Option<Finding> {
        let &(index, first) = records.iter().max_by_key(|(_, tlsa)| (tlsa.is_for_server(), tlsa.matching_type))?;
        let server = self.chain.server;
        let (model, certificate) = match self.candidates(&first).first() {
            Some(certificate) => (first, *certificate),
            None => (Tlsa { usage: Tlsa::DANE_SERVER, ..first }, server),
        };
        let mut message =
            format!("No TLSA record{} matches the certificate of {}.", self.service.place(self.evidence), server.title);
        if is_outranked {
            message += " One with SHA-256 does, but clients ignore it beside one with SHA-512 (RFC 7671 9).";
        }
        let finding = Finding::new(&rules::TLSA_MISMATCH, message).on_all(records.iter().map(|(index, _)| *index));
        let finding = finding.comparing("The certificate's data", &model.data_for(certificate)?, first.data);
        Some(self.with_right_record(finding, index, model, certificate))
    }

    pub fn findings(&self) -> (Vec<Finding>, Fit) {
        let records = self.records();
        let usable: Vec<Published> =
            records.iter().copied().filter(|(_, tlsa)| self.service.defect(tlsa).is_none()).collect();
        let is_outranked = |tlsa: &Tlsa| {
            let stronger = (tlsa.usage, tlsa.selector, Tlsa::SHA512);
            tlsa.matching_type == Tlsa::SHA256
                && usable.iter().any(|(_, other)| (other.usage, other.selector, other.matching_type) == stronger)
        };
        let matching: Vec<(Published, &Certificate)> =
            usable.iter().filter_map(|&one| Some((one, self.matched(&one.1)?))).collect();
        let counting = matching.iter().filter(|((_, tlsa), _)| !is_outranked(tlsa));
        let judge = |&(one, certificate): &(Published, &Certificate)| {
            self.unfit(one).unwrap_or_else(|| self.success(one, certificate))
        };
        let mut findings: Vec<Finding> = counting.map(judge).collect();
        let has_match = findings.iter().any(|finding| *finding.rule == rules::TLSA_MATCH);
        findings = findings.into_iter().map(|finding| finding.fatal_if(!has_match)).collect();
        let unseen = usable.iter().find(|(_, tlsa)| self.is_out_of_sight(tlsa) && self.corrections(tlsa).is_empty());
        let is_failure = !has_match && unseen.is_none();
        let fit = match unseen {
            _ if has_match => Fit::Matches,
            _ if usable.is_empty() => Fit::NoUsableRecord,
            Some(_) if findings.is_empty() => Fit::OtherCertificateNeeded,
            _ => Fit::Fails,
        };
        let mut is_explained = !findings.is_empty();
        for &published in &records {
            let mistake = self.mistake(published);
            is_explained |= mistake.is_some();
            let unusable = || Some(self.about(&rules::TLSA_UNUSABLE, published, &self.service.defect(&published.1)?));
            // With no usable record at all, clients go on without DANE (RFC 7672 2.2).
            let mistake = mistake.map(|finding| finding.value("has_usable_record", !usable.is_empty()));
            findings.extend(mistake.map(|finding| finding.fatal_if(is_failure)).or_else(unusable));
        }
        if let Some(&published) = unseen.filter(|_| !has_match) {
            let wanted =
                if published.1.is_for_server() { "the server's own certificate" } else { "an issuer's certificate" };
            let predicate = format!(
                "is for {wanted}, which was not given. openssl s_client -showcerts prints all that a server sends"
            );
            findings.push(self.about(&rules::TLSA_UNCHECKED, published, &predicate));
        } else if is_failure && !is_explained {
            findings.extend(self.mismatch(&usable, !matching.is_empty()));
        }
        (findings, fit)
    }
}
