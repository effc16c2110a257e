//! What a check-up means for a domain's web site, mail and certificates.

use serde::Serialize;

use super::timeline::Break;
use crate::decide::{self, Condition, Loss, Statement, Subject, Trouble};
use crate::dns::words::{list, list_names, shell_word};
use crate::dns::{Finding, Name, time};
use crate::evidence::{Checkup, Evidence};
use crate::rules::{self, ServiceKind};
use crate::validate::{Answered, Verdict};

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

fn loss_in_words(loss: Loss) -> &'static str {
    match loss {
        Loss::WholeDomain => "nothing in the domain can be looked up",
        Loss::SomeLookups => "lookups that need it fail",
        Loss::Visitors => "visitors cannot reach that name",
        Loss::SomeBrowsers => "some browsers wait or fail",
        Loss::WildcardNames => "names that the wildcard answers for cannot be reached",
        Loss::MailHost => "senders cannot reach that mail host",
        Loss::SomeSenders => "some senders hold mail back",
        Loss::DaneSenders => "senders that use DANE hold mail back",
        Loss::AllMail => "senders cannot deliver mail",
        Loss::OutgoingMail => "receivers may defer or reject the domain's mail",
        Loss::Issuing => "authorities must refuse to issue or renew",
        Loss::DnsChallenge => "renewals by DNS challenge fail",
        Loss::HttpChallenge => "renewals by HTTP challenge may fail",
        Loss::OtherNames => "the CAA check for other names may fail too",
    }
}

pub(super) fn trouble_in_words(evidence: Evidence, trouble: &Trouble) -> String {
    let title = |question| evidence.question_title(question);
    let answer = |is_empty: bool| if is_empty { "empty answer" } else { "answer" };
    match *trouble {
        Trouble::Bogus { ref question, is_empty, loss, .. } => {
            format!("The {} for {} fails validation, so {}.", answer(is_empty), title(question), loss_in_words(loss))
        }
        Trouble::BogusAtSome { ref question, is_empty, loss } => format!(
            "The {} for {} fails validation with some servers. When it does, {}.",
            answer(is_empty),
            title(question),
            loss_in_words(loss)
        ),
        Trouble::Refused { ref question, loss } => {
            format!("{} gets an error instead of an answer. While it does, {}.", title(question), loss_in_words(loss))
        }
        Trouble::Unchecked(ref question) => format!("{} could not be checked.", title(question)),
        Trouble::Expiring(ref question) => format!("A signature that {} needs is about to expire.", title(question)),
        Trouble::WithinThreshold => "A signature has less time left than the threshold.".into(),
        Trouble::NoUsableTlsa(ref host) => {
            format!("{host:#} has no usable TLSA record, so DANE does not protect its mail.")
        }
        Trouble::CertificateFails { ref host, .. } => {
            format!("The certificate of {host:#} fails its TLSA records, so senders that use DANE hold mail back.")
        }
    }
}

fn service(evidence: Evidence, statement: &Statement, answers: &[Answered]) -> Option<Service> {
    let Subject::Service(_, kind) = statement.subject else { return None };
    let without_trouble = || match (kind, decide::has_target(kind, answers)) {
        _ if !statement.is_made() => "It could not be checked.",
        (ServiceKind::Web, true) => "DNSSEC stops no visitor.",
        (ServiceKind::Web, false) => "The domain and its www have no address.",
        (ServiceKind::Mail, true) => "DNSSEC stops no sender.",
        (ServiceKind::Mail, false) => "The domain has no mail host with an address.",
        (ServiceKind::Certificates, _) => "DNSSEC stops no authority from issuing.",
    };
    let reason =
        statement.worst_trouble().map_or_else(|| without_trouble().into(), |one| trouble_in_words(evidence, one));
    Some(Service { name: kind.name().into(), condition: statement.condition(), reason })
}

fn consequence(domain: &str, services: &[Service], apex: Verdict) -> String {
    let with = |condition| -> Vec<&str> {
        services.iter().filter(|service| service.condition == condition).map(|service| service.name.as_str()).collect()
    };
    let clause = |condition: Condition| {
        let names = with(condition);
        let verb = if names.len() > 1 || names == ["certificates"] { "are" } else { "is" };
        let is_known = condition != Condition::Unknown;
        let state = if is_known { format!("{verb} {}", condition.name()) } else { "could not be checked".into() };
        (!names.is_empty()).then(|| format!("{} {state}", list(&names)))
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

fn domain_title(domain: &Name) -> String {
    if domain.is_root() { "the root zone".into() } else { format!("{domain:#}") }
}

fn does_not_exist(domain: &Name) -> String {
    format!("{} does not exist.", domain_title(domain))
}

/// The findings that only a check-up has.
pub(crate) fn findings(checkup: &Checkup, answers: &[Answered]) -> Vec<Finding> {
    let others = &checkup.other_mail_hosts;
    let partial =
        || Finding::new(&rules::CHECKUP_PARTIAL, format!("These mail hosts were not checked: {}.", list_names(others)));
    let absent = || Finding::new(&rules::DOMAIN_NOT_FOUND, does_not_exist(&checkup.apex.name));
    (!others.is_empty()).then(partial).into_iter().chain(decide::is_absent(answers).then(absent)).collect()
}

/// The error for a signature that has no more than `threshold` seconds left.
pub(crate) fn expiring_within(evidence: Evidence, first: &Break, threshold: i64, now: i64) -> Option<Finding> {
    let [left, most] = [first.moment - now, threshold].map(time::span);
    let message = format!("The signature on {} has {left} left, and the threshold is {most}.", first.title(evidence));
    (first.moment - now <= threshold).then(|| Finding::new(&rules::EXPIRY_WITHIN_THRESHOLD, message).on(first.record))
}

impl Health {
    pub(crate) fn of(
        evidence: Evidence,
        checkup: &Checkup,
        answers: &[Answered],
        statements: &[Statement],
        first_expiry: Option<Break>,
    ) -> Option<Self> {
        let (name, exists) = (&checkup.apex.name, !decide::is_absent(answers));
        let domain = domain_title(name);
        let services: Vec<Service> = statements.iter().filter_map(|one| service(evidence, one, answers)).collect();
        let consequence =
            if exists { consequence(&domain, &services, answers.first()?.verdict) } else { does_not_exist(name) };
        let is_through_resolver = exists && evidence.probe().is_none();
        let probe_command = is_through_resolver.then(|| format!("dnssec-lens probe {}", shell_word(&name.to_string())));
        Some(Self {
            domain,
            exists,
            consequence,
            services,
            first_expiry: first_expiry.filter(|_| exists),
            probe_command,
        })
    }
}
