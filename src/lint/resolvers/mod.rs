//! What resolvers have said, in replies and in logs: one finding for each domain, or one for a resolver that fails them all.

mod extended_errors;
mod outcomes;
mod replies;

pub(crate) use replies::is_failure;

use crate::dns::words::{count, list_names};
use crate::dns::{Finding, Findings, LogEntry, Name, Question, Reported, Type, sort, value};
use crate::evidence::{Evidence, Replies};
use crate::rules::{self, Actor, Rule};

/// This many domains that fail alike, with none that works, point to the resolver.
const DOMAINS_TO_SUSPECT_RESOLVER: usize = 3;
const DOMAINS_NAMED: usize = 3;

/// The zone that an entry blames, or else the name that it is about.
fn subject(entry: &LogEntry) -> Option<&Name> {
    entry.zone.as_ref().or(entry.name.as_ref())
}

/// A guess at the registered domain, which serves only to put a domain's lines together.
fn domain(entry: &LogEntry) -> Option<Name> {
    const SHARED_LABELS: [&[u8]; 7] = [b"co", b"com", b"org", b"net", b"ac", b"gov", b"edu"];
    let name = subject(entry)?.to_lowercase();
    let last_two = name.suffix(name.label_count().min(2));
    let is_suffix = last_two.labels().next().is_some_and(|label| SHARED_LABELS.contains(&label));
    Some(if is_suffix { name.suffix(name.label_count().min(3)) } else { last_two })
}

/// Whether what failed is the root zone's: its keys, or a top-level domain's DS.
fn is_about_root(entry: &LogEntry) -> bool {
    let is_root_data = |name: &Name| name.is_root() || (name.label_count() == 1 && entry.rtype == Some(Type::DS));
    let is_about_forwarder = entry.name.is_none() && entry.outcome == Reported::Stripped;
    entry.outcome.is_validation_failure() && (subject(entry).is_some_and(is_root_data) || is_about_forwarder)
}

fn is_link_of_chain(entry: &LogEntry) -> bool {
    matches!(entry.rtype, Some(Type::DS | Type::DNSKEY | Type::SOA))
}

/// The entries about one domain. There is at least one.
struct Group<'e> {
    evidence: Evidence<'e>,
    entries: &'e [&'e LogEntry],
}

impl Group<'_> {
    /// The entry that says most about the cause.
    fn cause(&self) -> &LogEntry {
        self.entries.iter().copied().min_by_key(|entry| entry.outcome).unwrap_or(self.entries[0])
    }

    /// The entry for what a user asked, as against what the validator asked on the way.
    fn asked(&self) -> &LogEntry {
        self.entries
            .iter()
            .copied()
            .find(|entry| entry.name.is_some() && !is_link_of_chain(entry))
            .unwrap_or(self.cause())
    }

    fn title(&self) -> String {
        let asked = self.asked();
        match (&asked.name, asked.rtype) {
            (Some(name), Some(rtype)) => self.evidence.question_title(&Question::new(name, rtype)),
            (Some(name), None) => format!("{name:#}"),
            (None, _) => "a name".into(),
        }
    }

    fn finding(&self, rule: &'static Rule, message: String) -> Finding {
        let asked = self.asked();
        let mut finding = Finding::new(rule, message).at(self.cause().place);
        let others = self.entries.iter().filter(|entry| !std::ptr::eq(**entry, self.cause()));
        finding.places.extend(others.map(|entry| entry.place).take(crate::limits::PLACES));
        finding.occurrences = self.entries.len();
        match &asked.name {
            Some(name) => finding
                .with(value::NAME, name)
                .with(value::TYPE, &self.evidence.registry.name(asked.rtype.unwrap_or(Type::A)).into()),
            None => finding,
        }
    }

    fn for_domain(&self) -> Finding {
        let cause = self.cause();
        let LogEntry { program, words, .. } = cause;
        let title = self.title();
        let (meaning, fix) = outcomes::explain(cause.outcome);
        let finding = match cause.outcome {
            Reported::Passed => {
                return self
                    .finding(&rules::RESOLVER_ACCEPTS, format!("{program} accepted {title}, by its own word."))
                    .merged();
            }
            Reported::NoReply => {
                self.finding(&rules::RESOLVER_FAILED, format!("{program} got no reply for {title}: {words}."))
            }
            Reported::ServersFail => self.finding(
                &rules::RESOLVER_FAILED,
                format!(
                    "{program} gave no answer for {title} ({words}). That points to the servers, and not to validation."
                ),
            ),
            Reported::Failed => self.finding(
                &rules::RESOLVER_FAILED,
                format!("{program} gave no answer for {title} ({words}). That may be validation, or may not."),
            ),
            _ => {
                let blamed = subject(cause).filter(|zone| self.asked().name.as_ref() != Some(zone));
                let place = blamed.map(|zone| format!(" because of {zone:#}")).unwrap_or_default();
                let reason = if cause.outcome == Reported::Bogus {
                    place
                } else {
                    format!("{place}, and reports that {meaning}")
                };
                let message =
                    format!("{program} could not validate {title}{reason}. It says: {}.", words.trim_end_matches('.'));
                self.finding(&rules::RESOLVER_REPORTS_BOGUS, message)
            }
        };
        let is_above_domain =
            |zone: &Name| zone.label_count() == 1 && self.asked().name.as_ref().is_some_and(|name| name.is_below(zone));
        let suspect = match cause.outcome {
            Reported::Stripped => Some(Actor::Resolver),
            Reported::ServersFail => Some(Actor::DnsHost),
            _ => cause.zone.as_ref().filter(|zone| is_above_domain(zone)).map(|_| Actor::Parent),
        };
        suspect.into_iter().fold(finding.fix(fix), |finding, actor| finding.with(value::SUSPECT, &actor))
    }
}

/// For a resolver that cannot validate the root. Every other failure follows from that.
fn root_failure(evidence: Evidence, failures: &[&LogEntry]) -> Option<Finding> {
    let cause = failures.iter().filter(|entry| is_about_root(entry)).min_by_key(|entry| entry.outcome)?;
    let group = Group { evidence, entries: failures };
    let outcome = if cause.outcome == Reported::Bogus { group.cause().outcome } else { cause.outcome };
    let example = if is_link_of_chain(group.asked()) || group.asked().name.is_none() {
        String::new()
    } else {
        format!(", such as {}", group.title())
    };
    let message = format!(
        "{} cannot validate the root zone's records, so every name fails{example}. Suspect {}. It says: {}.",
        cause.program,
        outcomes::suspect(outcome),
        cause.words.trim_end_matches('.')
    );
    Some(group.finding(&rules::RESOLVER_FAILS_ALL, message))
}

/// For several domains that fail in one way, where nothing is seen to work.
fn common_failure(groups: &[Group]) -> Option<Finding> {
    let cause = groups.first()?.cause();
    let is_alike = |group: &Group| group.cause().outcome == cause.outcome && group.cause().program == cause.program;
    if groups.len() < DOMAINS_TO_SUSPECT_RESOLVER
        || !cause.outcome.is_validation_failure()
        || !groups.iter().all(is_alike)
    {
        return None;
    }
    let named: Vec<Name> = groups.iter().take(DOMAINS_NAMED).filter_map(|group| domain(group.cause())).collect();
    let named = list_names(&named);
    let message = format!(
        "{} fails {} in the same way, among them {named}, and is not seen to validate any. If every name fails, suspect {}.",
        cause.program,
        count(groups.len(), "domain"),
        outcomes::suspect(cause.outcome)
    );
    Some(Finding { occurrences: 1, ..groups[0].finding(&rules::RESOLVER_FAILS_ALL, message) })
}

/// With a `question`, only what is said of it and of the zones above it.
pub(crate) fn inspect(evidence: Evidence, replies: &Replies, question: Option<&Question>, findings: &mut Findings) {
    let is_relevant =
        |name: Option<&Name>| question.zip(name).is_none_or(|(question, name)| question.name.is_within(name));
    let mut from_replies = Vec::new();
    // A lookup's own queries are explained by its chain.
    for reply in evidence.messages().filter(|_| evidence.question().is_none()) {
        if is_relevant(reply.question.as_ref().map(|question| &question.name)) {
            let entry = replies::as_log_entry(evidence, replies, reply);
            replies::explain_extended_errors(reply, entry.is_some(), findings);
            from_replies.extend(entry);
        }
    }
    let mut entries: Vec<&LogEntry> =
        evidence.log().chain(&from_replies).filter(|entry| is_relevant(entry.name.as_ref())).collect();
    let failures: Vec<&LogEntry> = entries.iter().copied().filter(|entry| entry.outcome != Reported::Passed).collect();
    if let Some(finding) = root_failure(evidence, &failures) {
        return findings.push(finding);
    }
    let has_success = failures.len() < entries.len();
    if !failures.is_empty() {
        entries = failures;
    }
    // A line without a name belongs to the others, if those are all about one domain.
    let mut named = entries.iter().filter_map(|entry| domain(entry));
    let only_domain = named.next().filter(|first| named.all(|other| other == *first));
    let domain = |entry: &LogEntry| domain(entry).or(only_domain.clone());
    sort::by_key(&mut entries, |entry| domain(entry));
    let groups: Vec<Group> =
        entries.chunk_by(|a, b| domain(a) == domain(b)).map(|entries| Group { evidence, entries }).collect();
    findings.extend(common_failure(&groups).filter(|_| !has_success));
    findings.extend(groups.iter().map(Group::for_domain));
}
