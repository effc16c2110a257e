//! What a check-up means for a domain's web site, mail and certificates.

use serde::Serialize;

use super::timeline::Break;
use crate::dns::words::list;
use crate::dns::{Finding, Findings, Name, Type};
use crate::evidence::{Checkup, Evidence, Purpose};
use crate::rules::{self, Severity};
use crate::validate::{Answered, Verdict};

/// How a service is doing, as far as DNSSEC goes. From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Condition {
    /// Every answer that it needs validates, or is rightly unsigned.
    Fine,
    /// An answer that it needs could not be fetched or judged.
    Unknown,
    /// It fails for some users or purposes, or soon will.
    AtRisk,
    /// It fails for everyone whose resolver validates.
    Broken,
}

impl Condition {
    /// The condition in words.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fine => "fine",
            Self::Unknown => "unknown",
            Self::AtRisk => "at risk",
            Self::Broken => "broken",
        }
    }
}

/// One thing that a domain is used for.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Service {
    /// `web`, `mail` or `certificates`.
    pub name: String,
    /// How it is doing.
    pub condition: Condition,
    /// Why, in a sentence.
    pub reason: String,
}

/// What a check-up found out about a domain.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Health {
    /// The domain, without its final dot.
    pub domain: String,
    /// False if the domain's parent says that there is no such name.
    pub exists: bool,
    /// What it all means, in one sentence.
    pub consequence: String,
    /// Web, mail and certificates. Empty for a domain that does not exist.
    pub services: Vec<Service>,
    /// The first of the domain's own signatures to run out.
    pub first_expiry: Option<Break>,
    /// A resolver shows one server's answer. This command asks them all. `None` if that is what was done.
    pub probe_command: Option<String>,
}

/// A condition, and why.
type State = (Condition, String);

struct Examiner<'e> {
    evidence: Evidence<'e>,
    answers: &'e [Answered],
    findings: &'e Findings,
}

/// A name as people write it.
pub(super) fn plain(name: &Name) -> String {
    let text = name.to_string();
    text.strip_suffix('.').filter(|text| !text.is_empty()).unwrap_or("the root zone").into()
}

fn is_address(answered: &Answered) -> bool {
    matches!(answered.inquiry.question.rtype, Type::A | Type::AAAA)
}

/// The first of the worst.
fn worst(states: impl IntoIterator<Item = State>) -> Option<State> {
    states.into_iter().reduce(|worst, next| if next.0 > worst.0 { next } else { worst })
}

impl<'e> Examiner<'e> {
    fn asked_for(&self, is_wanted: impl Fn(&Purpose) -> bool) -> Vec<&'e Answered> {
        self.answers.iter().filter(|answered| is_wanted(&answered.inquiry.purpose)).collect()
    }

    fn expires_soon(&self, answered: &Answered) -> bool {
        let is_on_the_way = |finding: &Finding| {
            answered.zones.iter().any(|zone| {
                finding.values.get("zone").is_some_and(|named| named.eq_ignore_ascii_case(&zone.to_string()))
            })
        };
        let mut warnings = self.findings.iter().filter(|finding| finding.severity > Severity::Info);
        answered.verdict == Verdict::Secure
            && warnings.any(|finding| *finding.rule == rules::RRSIG_EXPIRES_SOON && is_on_the_way(finding))
    }

    /// What one answer does to a service. `harm` is the condition if it is bogus, and `effect` what users then meet.
    fn state(&self, answered: &Answered, harm: Condition, effect: &str) -> Option<State> {
        let question = &answered.inquiry.question;
        let title = format!("{} {}", plain(&question.name), self.evidence.registry.name(question.rtype));
        let answer = if answered.has_records || answered.has_alias { "answer" } else { "empty answer" };
        let is_zone_served = self.answers[0].verdict != Verdict::Indeterminate;
        match answered.verdict {
            Verdict::Bogus if answered.is_sound_for_some => Some((
                Condition::AtRisk,
                format!("The {answer} for {title} fails validation with some servers. When it does, {effect}."),
            )),
            Verdict::Bogus => Some((harm, format!("The {answer} for {title} fails validation, so {effect}."))),
            Verdict::Indeterminate if !answered.is_needed => None,
            Verdict::Indeterminate if answered.is_refused && is_zone_served => Some((
                Condition::AtRisk,
                format!("{title} gets an error instead of an answer. While it does, {effect}."),
            )),
            Verdict::Indeterminate => Some((Condition::Unknown, format!("{title} could not be checked."))),
            _ if self.expires_soon(answered) => {
                Some((Condition::AtRisk, format!("A signature that {title} needs is about to expire.")))
            }
            _ => None,
        }
    }

    /// What harms every service: a broken chain to the zone's keys, or a broken record at its apex.
    fn foundation(&self) -> Vec<State> {
        let state = |answered: &Answered| match answered.inquiry.question.rtype {
            Type::DNSKEY if answered.has_records || self.is_all_bogus() => {
                self.state(answered, Condition::Broken, "nothing in the domain can be looked up")
            }
            _ => self.state(answered, Condition::AtRisk, "lookups that need it fail"),
        };
        self.asked_for(|purpose| *purpose == Purpose::Zone).into_iter().filter_map(state).collect()
    }

    fn is_all_bogus(&self) -> bool {
        self.asked_for(|purpose| *purpose == Purpose::Web).iter().all(|answered| answered.verdict == Verdict::Bogus)
    }

    /// The states of the absent names and types, or only of those that a wildcard answers.
    fn absences(&self, only_wildcards: bool, effect: &str) -> Vec<State> {
        let absences = self.asked_for(|purpose| *purpose == Purpose::Absence).into_iter();
        let chosen =
            absences.filter(|answered| answered.verdict == Verdict::Bogus && (answered.has_records || !only_wildcards));
        chosen.filter_map(|answered| self.state(answered, Condition::AtRisk, effect)).collect()
    }

    fn web(&self) -> Vec<State> {
        let answers = self.asked_for(|purpose| *purpose == Purpose::Web);
        let state = |answered: &&Answered| match is_address(answered) && (answered.has_records || answered.has_alias) {
            true => self.state(answered, Condition::Broken, "visitors cannot reach that name"),
            false => self.state(answered, Condition::AtRisk, "some browsers wait or fail"),
        };
        let mut states: Vec<State> = answers.iter().filter_map(state).collect();
        states.extend(self.absences(true, "names that the wildcard answers for cannot be reached"));
        let has_site = answers.iter().any(|answered| answered.has_records);
        states.push((
            Condition::Fine,
            if has_site { "DNSSEC stops no visitor." } else { "The domain and its www have no address." }.into(),
        ));
        states
    }

    fn mail_host(&self, host: &Name) -> Option<State> {
        let addresses = self.asked_for(|purpose| *purpose == Purpose::MailAddress(host.clone()));
        let address = |answered: &Answered| match answered.has_records {
            true => self.state(answered, Condition::Broken, "senders cannot reach that mail host"),
            false => self.state(answered, Condition::AtRisk, "some senders hold mail back"),
        };
        // RFC 7672 2.1.2: a sender that cannot learn whether there are TLSA records must not deliver.
        let tlsa = self.asked_for(|purpose| *purpose == Purpose::Dane(host.clone()));
        let dane = |answered| self.state(answered, Condition::Broken, "senders that use DANE hold mail back");
        let bases = tlsa
            .iter()
            .map(|one| one.inquiry.question.name.ancestors().nth(2).map(|base| base.to_lowercase().to_string()));
        let bases: Vec<String> = bases.flatten().collect();
        let is_refused = |finding: &&Finding| {
            finding.severity == Severity::Error && finding.values.get("host").is_some_and(|host| bases.contains(host))
        };
        let certificate = self.findings.iter().find(is_refused).map(|finding| {
            let host = plain(host);
            if finding.values.get("has_usable_record").is_some_and(|value| value == "false") {
                return (
                    Condition::AtRisk,
                    format!("{host} has no usable TLSA record, so DANE does not protect its mail."),
                );
            }
            (
                Condition::Broken,
                format!("The certificate of {host} fails its TLSA records, so senders that use DANE hold mail back."),
            )
        });
        worst(addresses.into_iter().filter_map(address).chain(tlsa.into_iter().filter_map(dane)).chain(certificate))
    }

    fn mail(&self, checkup: &Checkup) -> Vec<State> {
        let routes = self.asked_for(|purpose| *purpose == Purpose::MailRoute);
        let mut states: Vec<State> = routes
            .iter()
            .filter_map(|route| self.state(route, Condition::Broken, "senders cannot deliver mail"))
            .collect();
        let mut hosts: Vec<&Name> = Vec::new();
        for answered in self.answers {
            if let Purpose::MailAddress(host) = &answered.inquiry.purpose
                && !hosts.contains(&host)
            {
                hosts.push(host);
            }
        }
        let of_hosts: Vec<State> = hosts.iter().filter_map(|host| self.mail_host(host)).collect();
        // Senders go on to the next host.
        let broken = of_hosts.iter().filter(|(condition, _)| *condition == Condition::Broken).count();
        let has_spare = broken < hosts.len() + checkup.other_mail_hosts.len();
        let most = if has_spare { Condition::AtRisk } else { Condition::Broken };
        states.extend(of_hosts.into_iter().map(|(condition, reason)| (condition.min(most), reason)));
        let policies = self.asked_for(|purpose| *purpose == Purpose::MailPolicy).into_iter();
        states.extend(
            policies.filter_map(|one| {
                self.state(one, Condition::AtRisk, "receivers may defer or reject the domain's mail")
            }),
        );
        let addresses = self.asked_for(|purpose| matches!(purpose, Purpose::MailAddress(_)));
        let reason = match addresses.iter().any(|address| address.has_records) {
            true => "DNSSEC stops no sender.",
            false => "The domain has no mail host with an address.",
        };
        states.push((Condition::Fine, reason.into()));
        states
    }

    fn certificates(&self) -> Vec<State> {
        let state = |answered: &Answered| match answered.inquiry.purpose {
            Purpose::Caa => self.state(answered, Condition::Broken, "authorities must refuse to issue or renew"),
            Purpose::Acme => {
                let is_in_use = answered.has_records || answered.has_alias;
                let harm = if is_in_use { Condition::Broken } else { Condition::AtRisk };
                self.state(answered, harm, "renewals by DNS challenge fail")
            }
            Purpose::Web if is_address(answered) => {
                self.state(answered, Condition::AtRisk, "renewals by HTTP challenge may fail")
            }
            _ => None,
        };
        let mut states: Vec<State> = self.answers.iter().filter_map(state).collect();
        states.extend(self.absences(false, "the CAA check for other names may fail too"));
        states.push((Condition::Fine, "DNSSEC stops no authority from issuing.".into()));
        states
    }
}

fn consequence(domain: &str, services: &[Service], apex: Verdict) -> String {
    let with = |condition| -> Vec<&str> {
        services.iter().filter(|service| service.condition == condition).map(|service| service.name.as_str()).collect()
    };
    let clause = |condition: Condition| {
        let names = with(condition);
        let verb = if names.len() > 1 || names == ["certificates"] { "are" } else { "is" };
        let state = if condition == Condition::Unknown { "not known" } else { condition.name() };
        (!names.is_empty()).then(|| format!("{} {verb} {state}", list(&names)))
    };
    let troubles: Vec<String> =
        [Condition::Broken, Condition::AtRisk, Condition::Unknown].into_iter().filter_map(clause).collect();
    if with(Condition::Broken).len() == services.len() {
        format!("{domain} is unreachable for people whose resolver checks DNSSEC.")
    } else if with(Condition::Unknown).len() == services.len() {
        format!("{domain} could not be checked.")
    } else if !troubles.is_empty() {
        format!("For {domain}, {}.", troubles.join("; "))
    } else if apex == Verdict::Secure {
        format!("{domain} is signed, and its web, mail and certificates are fine.")
    } else {
        format!("{domain} is not protected by DNSSEC, so DNSSEC stops none of its services.")
    }
}

/// `answers` are in the order of the check-up's questions. Adds the findings that only a check-up has.
pub(crate) fn examine(
    evidence: Evidence,
    checkup: &Checkup,
    answers: &[Answered],
    first_expiry: Option<Break>,
    findings: &mut Findings,
) -> Option<Health> {
    let apex = answers.first()?;
    let domain = plain(&checkup.apex.name);
    if !checkup.other_mail_hosts.is_empty() {
        let hosts = list(checkup.other_mail_hosts.iter().map(plain));
        findings.push(Finding::new(&rules::CHECKUP_PARTIAL, format!("These mail hosts were not checked: {hosts}.")));
    }
    let has_any_records = answers.iter().any(|answered| answered.has_records || answered.has_alias);
    if apex.is_no_name && apex.verdict < Verdict::Indeterminate && !has_any_records {
        let consequence = format!("{domain} does not exist.");
        findings.push(Finding::new(&rules::DOMAIN_NOT_FOUND, &consequence));
        return Some(Health {
            domain,
            exists: false,
            consequence,
            services: Vec::new(),
            first_expiry: None,
            probe_command: None,
        });
    }
    let examiner = Examiner { evidence, answers, findings };
    let service = |(name, states): (&str, Vec<State>)| {
        let (condition, reason) = worst(states.into_iter().chain(examiner.foundation()))?;
        Some(Service { name: name.into(), condition, reason })
    };
    let states = [("web", examiner.web()), ("mail", examiner.mail(checkup)), ("certificates", examiner.certificates())];
    let services: Vec<Service> = states.into_iter().filter_map(service).collect();
    let consequence = consequence(&domain, &services, apex.verdict);
    let name = crate::dns::words::shell_word(&checkup.apex.name.to_string());
    let probe_command = evidence.document.probe.is_none().then(|| format!("dnssec-lens probe {name}"));
    Some(Health { domain, exists: true, consequence, services, first_expiry, probe_command })
}

impl Health {
    /// Puts the services at risk, and gives the error, for a signature that has less than `threshold` seconds left.
    pub(crate) fn expiring_within(&mut self, threshold: i64, now: i64) -> Option<Finding> {
        let first = self.first_expiry.as_ref().filter(|first| first.moment - now <= threshold)?;
        let [left, threshold] = [first.moment - now, threshold].map(crate::dns::time::span);
        let message = format!("The signature on {} has {left} left, and the threshold is {threshold}.", first.what);
        for service in self.services.iter_mut().filter(|service| service.condition == Condition::Fine) {
            service.condition = Condition::AtRisk;
            service.reason = format!("A signature has only {left} left.");
        }
        self.consequence = consequence(&self.domain, &self.services, Verdict::Secure);
        Some(Finding::new(&rules::EXPIRY_WITHIN_THRESHOLD, message).on(first.record))
    }
}
