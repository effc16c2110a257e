//! What a check-up's answers mean for a domain's web site, mail and certificates.

use serde::Serialize;

use super::statement::{Need, News, State, Statement, Subject, Test, Why};
use crate::dns::{Found, Name, Question, Type};
use crate::evidence::{Checkup, Purpose};
use crate::lint::dane::{Compared, Fit};
use crate::rules::{self, ALL_SERVICES, Effect, ServiceKind};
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

/// What people meet when an answer fails.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Loss {
    WholeDomain,
    SomeLookups,
    Visitors,
    SomeBrowsers,
    WildcardNames,
    MailHost,
    SomeSenders,
    DaneSenders,
    AllMail,
    OutgoingMail,
    Issuing,
    DnsChallenge,
    HttpChallenge,
    OtherNames,
}

/// What keeps a service from being fine.
#[derive(Clone, PartialEq)]
pub(crate) enum Trouble {
    /// An answer fails validation.
    Bogus {
        question: Question,
        is_empty: bool,
        loss: Loss,
        condition: Condition,
    },
    /// It does so with some servers only.
    BogusAtSome {
        question: Question,
        is_empty: bool,
        loss: Loss,
    },
    Refused {
        question: Question,
        loss: Loss,
    },
    Unchecked(Question),
    Expiring(Question),
    /// A signature has no more time left than the user's threshold.
    WithinThreshold,
    NoUsableTlsa(Name),
    CertificateFails {
        host: Name,
        condition: Condition,
    },
}

impl Trouble {
    pub fn condition(&self) -> Condition {
        match self {
            Self::Bogus { condition, .. } | Self::CertificateFails { condition, .. } => *condition,
            Self::Unchecked(_) => Condition::Unknown,
            _ => Condition::AtRisk,
        }
    }

    /// For a mail host beside which another works.
    fn with_spare(mut self) -> Self {
        if let Self::Bogus { condition, .. } | Self::CertificateFails { condition, .. } = &mut self {
            *condition = Condition::AtRisk;
        }
        self
    }
}

/// What one answer, or one host, shows of a service.
enum Sign {
    Sound,
    Troubled(Trouble),
}

/// A check holds if some answer is sound and none is in trouble.
fn state_of(signs: Vec<Sign>) -> State {
    let is_seen = !signs.is_empty();
    match worst(signs) {
        Some(trouble) if trouble.condition() == Condition::Unknown => State::Unseen(Why::Trouble(trouble), Need::Asked),
        Some(trouble) => State::Failed(Why::Trouble(trouble)),
        None if is_seen => State::Held,
        None => State::Unseen(Why::NoEvidence, Need::Asked),
    }
}

/// The first of the worst.
fn worst(signs: Vec<Sign>) -> Option<Trouble> {
    let troubles = signs.into_iter().filter_map(|sign| if let Sign::Troubled(one) = sign { Some(one) } else { None });
    troubles.rev().max_by_key(Trouble::condition)
}

fn is_address(answered: &Answered) -> bool {
    matches!(answered.inquiry.question.rtype, Type::A | Type::AAAA)
}

struct Examiner<'e> {
    checkup: &'e Checkup,
    answers: &'e [Answered],
    certificates: &'e [Compared],
    findings: &'e [Found],
}

impl<'e> Examiner<'e> {
    fn asked_for(&self, purpose: Purpose) -> impl Iterator<Item = &'e Answered> + use<'e> {
        self.answers.iter().filter(move |answered| answered.inquiry.purpose == purpose)
    }

    /// `condition` is the service's if the answer is bogus. An answer that nobody would ask for shows nothing.
    fn sign(&self, answered: &Answered, condition: Condition, loss: Loss) -> Option<Sign> {
        let question = answered.inquiry.question.clone();
        let is_empty = !answered.has_records && !answered.has_alias;
        let is_zone_served = self.answers[0].verdict != Verdict::Indeterminate;
        Some(Sign::Troubled(match answered.verdict {
            Verdict::Secure | Verdict::Insecure => return Some(Sign::Sound),
            Verdict::Bogus if answered.is_sound_for_some => Trouble::BogusAtSome { question, is_empty, loss },
            Verdict::Bogus => Trouble::Bogus { question, is_empty, loss, condition },
            Verdict::Indeterminate if !answered.is_needed => return None,
            Verdict::Indeterminate if answered.is_refused && is_zone_served => Trouble::Refused { question, loss },
            Verdict::Indeterminate => Trouble::Unchecked(question),
        }))
    }

    fn signs(&self, purpose: Purpose, condition: Condition, loss: Loss) -> Vec<Sign> {
        self.asked_for(purpose).filter_map(|answered| self.sign(answered, condition, loss)).collect()
    }

    /// What harms every service: a broken chain to the zone's keys, or a broken record at its apex.
    fn foundation(&self) -> Vec<Sign> {
        let is_all_bogus = self.asked_for(Purpose::Web).all(|answered| answered.verdict == Verdict::Bogus);
        let sign = |answered: &Answered| match answered.inquiry.question.rtype {
            Type::DNSKEY if answered.has_records || is_all_bogus => {
                self.sign(answered, Condition::Broken, Loss::WholeDomain)
            }
            _ => self.sign(answered, Condition::AtRisk, Loss::SomeLookups),
        };
        self.asked_for(Purpose::Zone).filter_map(sign).collect()
    }

    /// The absent names and types that fail, or only those that a wildcard answers.
    fn absences(&self, only_wildcards: bool, loss: Loss) -> impl Iterator<Item = Sign> {
        let is_chosen =
            move |answered: &&Answered| answered.verdict == Verdict::Bogus && (answered.has_records || !only_wildcards);
        self.asked_for(Purpose::Absence)
            .filter(is_chosen)
            .filter_map(move |one| self.sign(one, Condition::AtRisk, loss))
    }

    fn web(&self) -> Vec<Sign> {
        let sign = |answered: &Answered| match is_address(answered) && (answered.has_records || answered.has_alias) {
            true => self.sign(answered, Condition::Broken, Loss::Visitors),
            false => self.sign(answered, Condition::AtRisk, Loss::SomeBrowsers),
        };
        self.asked_for(Purpose::Web).filter_map(sign).chain(self.absences(true, Loss::WildcardNames)).collect()
    }

    fn certificate_of(&self, host: &Name) -> Option<Trouble> {
        // Senders look for TLSA records where the host's aliases end, too (RFC 7672 2.2.2).
        let bases: Vec<Name> = self
            .asked_for(Purpose::Dane(host.clone()))
            .filter_map(|one| one.inquiry.question.name.ancestors().nth(2))
            .collect();
        let mut own = self.certificates.iter().filter(|one| one.host.as_ref().is_some_and(|host| bases.contains(host)));
        own.find_map(|compared| match compared.fit {
            Fit::Fails => Some(Trouble::CertificateFails { host: host.clone(), condition: Condition::Broken }),
            Fit::NoUsableRecord => Some(Trouble::NoUsableTlsa(host.clone())),
            _ => None,
        })
    }

    fn mail_host(&self, host: &Name) -> Option<Trouble> {
        let address = |answered: &Answered| match answered.has_records {
            true => self.sign(answered, Condition::Broken, Loss::MailHost),
            false => self.sign(answered, Condition::AtRisk, Loss::SomeSenders),
        };
        let mut signs: Vec<Sign> = self.asked_for(Purpose::MailAddress(host.clone())).filter_map(address).collect();
        // RFC 7672 2.1.2: a sender that cannot learn whether there are TLSA records must not deliver.
        signs.extend(self.signs(Purpose::Dane(host.clone()), Condition::Broken, Loss::DaneSenders));
        signs.extend(self.certificate_of(host).map(Sign::Troubled));
        worst(signs)
    }

    fn mail(&self) -> Vec<Sign> {
        let mut hosts: Vec<&Name> = Vec::new();
        for answered in self.answers {
            if let Purpose::MailAddress(host) = &answered.inquiry.purpose
                && !hosts.contains(&host)
            {
                hosts.push(host);
            }
        }
        let troubles: Vec<Trouble> = hosts.iter().filter_map(|host| self.mail_host(host)).collect();
        // Senders go on to the next host.
        let broken = troubles.iter().filter(|trouble| trouble.condition() == Condition::Broken).count();
        let has_spare = broken < hosts.len() + self.checkup.other_mail_hosts.len();
        let mut signs = self.signs(Purpose::MailRoute, Condition::Broken, Loss::AllMail);
        signs.extend(troubles.into_iter().map(|one| Sign::Troubled(if has_spare { one.with_spare() } else { one })));
        signs.extend(self.signs(Purpose::MailPolicy, Condition::AtRisk, Loss::OutgoingMail));
        signs
    }

    fn certificates(&self) -> Vec<Sign> {
        let sign = |answered: &Answered| match answered.inquiry.purpose {
            Purpose::Caa => self.sign(answered, Condition::Broken, Loss::Issuing),
            Purpose::Acme if answered.has_records || answered.has_alias => {
                self.sign(answered, Condition::Broken, Loss::DnsChallenge)
            }
            Purpose::Acme => self.sign(answered, Condition::AtRisk, Loss::DnsChallenge),
            Purpose::Web if is_address(answered) => self.sign(answered, Condition::AtRisk, Loss::HttpChallenge),
            _ => None,
        };
        self.answers.iter().filter_map(sign).chain(self.absences(false, Loss::OtherNames)).collect()
    }

    /// Whether a signature that one of the service's answers needs is about to run out.
    fn outlook(&self, service: ServiceKind) -> State {
        let is_threat = |found: &&Found| {
            found.is_problem()
                && found.effect() == Effect::WillFail
                && found.finding.rule.entry().services.contains(&service)
        };
        let threats: Vec<&Found> = self.findings.iter().filter(is_threat).collect();
        let is_threatened = |answered: &&Answered| {
            let is_on_the_way = |found: &&Found| answered.zones.iter().any(|zone| found.finding.is_in_zone(zone));
            answered.verdict == Verdict::Secure && is_needed_by(service, answered) && threats.iter().any(is_on_the_way)
        };
        let own_first =
            self.answers.iter().filter(is_threatened).min_by_key(|one| one.inquiry.purpose == Purpose::Zone);
        match own_first {
            Some(answered) => State::Failed(Why::Trouble(Trouble::Expiring(answered.inquiry.question.clone()))),
            None if threats.iter().any(|found| found.is(&rules::EXPIRY_WITHIN_THRESHOLD)) => {
                State::Failed(Why::Trouble(Trouble::WithinThreshold))
            }
            // Only a signature that was seen can be known not to run out.
            None if self.answers[0].verdict < Verdict::Indeterminate => State::Held,
            None => State::Unseen(Why::NoEvidence, Need::Optional),
        }
    }

    fn service(&self, service: ServiceKind) -> Statement {
        let signs = match service {
            ServiceKind::Web => self.web(),
            ServiceKind::Mail => self.mail(),
            ServiceKind::Certificates => self.certificates(),
        };
        Statement::new(News::ServiceFine, Subject::Service(self.checkup.apex.name.clone(), service))
            .with(Test::Foundation, state_of(self.foundation()))
            .with(Test::ServiceAnswers, state_of(signs))
            .with(Test::Outlook, self.outlook(service))
    }
}

fn is_needed_by(service: ServiceKind, answered: &Answered) -> bool {
    match answered.inquiry.purpose {
        Purpose::Zone => true,
        Purpose::Web => service == ServiceKind::Web || (service == ServiceKind::Certificates && is_address(answered)),
        Purpose::MailRoute | Purpose::MailAddress(_) | Purpose::Dane(_) | Purpose::MailPolicy => {
            service == ServiceKind::Mail
        }
        Purpose::Caa | Purpose::Acme => service == ServiceKind::Certificates,
        Purpose::Upkeep | Purpose::Absence => false,
    }
}

/// Whether the domain has an address for its web site, or for a mail host.
pub(crate) fn has_target(service: ServiceKind, answers: &[Answered]) -> bool {
    answers.iter().any(|answered| match answered.inquiry.purpose {
        Purpose::Web => service == ServiceKind::Web && answered.has_records,
        Purpose::MailAddress(_) => service == ServiceKind::Mail && answered.has_records,
        _ => service == ServiceKind::Certificates,
    })
}

/// Whether the domain's parent says that there is no such name.
pub(crate) fn is_absent(answers: &[Answered]) -> bool {
    let has_any_records = answers.iter().any(|answered| answered.has_records || answered.has_alias);
    answers.first().is_some_and(|apex| apex.is_no_name && apex.verdict < Verdict::Indeterminate && !has_any_records)
}

/// `answers` are in the order of the check-up's questions, of which there is at least one.
pub(crate) fn of_checkup(
    checkup: &Checkup,
    answers: &[Answered],
    certificates: &[Compared],
    is_probe: bool,
    findings: &[Found],
) -> Vec<Statement> {
    let domain = || Subject::Zone(checkup.apex.name.clone());
    if is_absent(answers) {
        let absent = State::Unseen(Why::NoSuchDomain, Need::Asked);
        return vec![Statement::new(News::ServiceFine, domain()).with(Test::Foundation, absent)];
    }
    let examiner = Examiner { checkup, answers, certificates, findings };
    let mut statements: Vec<Statement> = ALL_SERVICES.iter().map(|&service| examiner.service(service)).collect();
    if !is_probe {
        let unseen = State::Unseen(Why::ThroughResolver, Need::Optional);
        statements.push(Statement::new(News::EveryServerSound, domain()).with(Test::EachServer, unseen));
    }
    statements
}
