//! What a report starts with: the consequence, then the cause, then who must act. The summary is the same in one line.

use serde::Serialize;

use super::case::{DecidedCase, Topic};
use crate::decide::{Label, News, Status, Subject, Why};
use crate::dns::words::{count, list, list_names};
use crate::dns::{Found, Name, Question, sort, value};
use crate::rules::{self, Actor, Effect, Rule};
use crate::validate::Verdict;

const MOST_ANSWER_LINES: usize = 8;

/// A finding that the headline rests on.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Cause {
    /// Its position among the report's findings.
    pub finding: usize,
    /// Its message.
    pub text: String,
}

/// The summary in parts, for a page to lay out.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Headline {
    /// What it means for people who use the domain.
    pub consequence: String,
    /// Every error, or else the one finding that explains the status.
    pub causes: Vec<Cause>,
    /// For a lookup that validates: the type and data of its first records.
    pub answer: Vec<String>,
}

pub(super) fn label_in_words(label: Label) -> &'static str {
    match label {
        Label::Ok => "OK",
        Label::Safe => "Safe",
        Label::NoFault => "No fault",
        Label::NothingVerified => "Nothing verified",
        Label::PartlyChecked => "Partly checked",
        Label::OkWithWarnings => "OK, with warnings",
        Label::NotProtected => "Not protected",
        Label::Warning => "Warning",
        Label::NotFound => "Not found",
        Label::CannotTell => "Cannot tell",
        Label::Unsafe => "Unsafe",
        Label::Error => "Error",
    }
}

/// A finding's message, with how often it shows and which servers gave it.
fn in_full(found: &Found, tells_count: bool) -> String {
    let mut sentences = vec![found.message()];
    // A message about a pattern has its own counts.
    if tells_count && found.finding.occurrences > 1 && found.finding.get(value::PATTERN).is_none() {
        sentences.push(format!("The same goes for {} more.", found.finding.occurrences - 1));
    }
    // A finding about servers names them itself.
    if !found.about.servers.is_empty() && !found.finding.rule.is_about_servers() {
        sentences.push(format!("Seen at {}.", list(found.server_names())));
    }
    sentences.join(" ")
}

/// With no question to speak of, what the worst error would do.
fn harm_of(error: &Found) -> String {
    // The zone of that finding is the signer that was wrongly named.
    let zone = error.finding.get(value::ZONE).filter(|zone| !zone.is_root() && !error.is(&rules::RRSIG_WRONG_SIGNER));
    match (error.effect(), error.actor(), zone) {
        _ if error.is(&rules::LIMIT_EXCEEDED) => "Not all of the input was checked.".into(),
        (_, Actor::Input, _) => "A part of the input cannot be read.".into(),
        (Effect::ResolverRefuses, ..) => "People who use this resolver get an error instead of an answer.".into(),
        (Effect::NeverResolves, ..) => "A name here cannot be resolved.".into(),
        (Effect::FailsDane, ..) => "Clients that use DANE would refuse this server.".into(),
        (Effect::StopsLoading, ..) => "Servers may refuse to load this zone.".into(),
        (Effect::ServerFails, _, Some(zone)) => format!("Resolvers get no answer from a server of {zone:#}."),
        (Effect::ServerFails, _, None) => "Resolvers get no answer from a server.".into(),
        (_, Actor::Registrar, Some(zone)) => {
            format!("With this DS, {zone:#} is unreachable for people whose resolver checks DNSSEC.")
        }
        (_, _, Some(zone)) => format!("Lookups in {zone:#} fail for people whose resolver checks DNSSEC."),
        (_, _, None) => "Resolvers that check DNSSEC would refuse some of these records.".into(),
    }
}

impl DecidedCase<'_> {
    fn all_of<'s>(&'s self, rule: &'s Rule) -> impl Iterator<Item = &'s Found> {
        self.findings.iter().filter(move |found| found.is(rule))
    }

    /// The zones of which some news was proved.
    fn zones_with(&self, news: News) -> Vec<&Name> {
        let made = self.statements.iter().filter(|statement| statement.news == news && statement.is_made());
        let mut zones: Vec<&Name> =
            made.filter_map(|one| if let Subject::Zone(zone) = &one.subject { Some(zone) } else { None }).collect();
        zones.dedup();
        zones
    }

    /// A sentence for each kind of thing that was proved right.
    fn good_news(&self) -> Vec<String> {
        let mut sentences =
            Vec::from_iter((self.verdict == Verdict::Secure).then(|| "Secure from a trust anchor.".into()));
        // A server gets the text as it is.
        let is_altered =
            |found: &Found| (found.is(&rules::TEXT_SKIPPED) && found.is_problem()) || found.is(&rules::INPUT_REPAIRED);
        let caveat =
            if self.findings.iter().any(is_altered) { ", apart from text that was skipped or repaired" } else { "" };
        match self.zones_with(News::ZoneSound)[..] {
            [] => {}
            [zone] if zone.is_root() => sentences.push(format!("The root zone has no errors{caveat}.")),
            [zone] => sentences.push(format!("The zone {zone:#} has no errors{caveat}.")),
            ref zones => {
                sentences.push(format!("The zones {} have no errors{caveat}.", list_names(zones.iter().copied())))
            }
        }
        sentences.extend(self.all_of(&rules::ZONE_NOT_SIGNED).next().map(Found::message));
        // What was borrowed from a lookup is that lookup's news.
        let is_own = |found: &&Found| found.finding.records.iter().any(|&record| !self.evidence.is_borrowed(record));
        let matches = self.all_of(&rules::DS_MATCH).filter(is_own);
        let mut tags: Vec<u16> = matches.filter_map(|one| one.finding.get(value::KEY_TAG)).collect();
        sort::ascending(&mut tags);
        tags.dedup();
        match tags[..] {
            [] => {}
            [tag] => sentences.push(format!("The DS matches key {tag}.")),
            _ => sentences.push(format!("The DS records match keys {}.", list(tags))),
        }
        for rule in [&rules::TLSA_MATCH, &rules::RRSIG_VALID, &rules::ZONEMD_VALID] {
            sentences.extend(self.all_of(rule).next().map(Found::message));
        }
        sentences
    }

    fn lead_in_words(&self) -> Option<String> {
        match self.outcome.lead.as_ref()? {
            &Why::Finding(position) => Some(in_full(&self.findings[position], true)),
            _ => self.first_check_not_held(),
        }
    }

    fn will_fail(&self) -> bool {
        self.lead().is_some_and(|lead| self.findings[lead].effect() == Effect::WillFail)
    }

    /// For a case with no question, in which no error counts.
    fn without_error(&self) -> String {
        let lead = self.lead_in_words();
        let is_lead = |rule| self.lead().is_some_and(|lead| self.findings[lead].is(rule));
        let mut sentences = match self.outcome.label {
            Label::CannotTell | Label::NotProtected if lead.is_some() => return lead.unwrap_or_default(),
            _ if is_lead(&rules::ROOT_ANCHOR_OUTDATED) => return lead.unwrap_or_default(),
            _ => self.good_news(),
        };
        if sentences.is_empty() {
            let records = self.evidence.case().records.iter().map(|range| range.len()).sum::<usize>();
            sentences.extend((records > 0 || lead.is_none()).then(|| format!("Read {}.", count(records, "record"))));
            sentences.push(lead.unwrap_or("There is no DS or signature to check.".into()));
        } else if (self.will_fail() || matches!(self.outcome.label, Label::Warning | Label::PartlyChecked))
            && !is_lead(&rules::ZONE_NOT_SIGNED)
        {
            sentences.extend(lead);
        }
        sentences.join(" ")
    }

    fn of_question(&self, question: &Question) -> String {
        let title = self.evidence.question_title(question);
        match (self.verdict, self.pictures.chain.as_ref().and_then(|chain| chain.absence.as_ref())) {
            (Verdict::Bogus, _) => format!("{title} fails for people whose resolver checks DNSSEC."),
            (Verdict::Indeterminate, _) => format!("There is no verdict on {title}."),
            (Verdict::Insecure, _) => format!("{title} is not protected by DNSSEC."),
            (Verdict::Secure, Some(absence)) => format!("It is proved that {absence}"),
            (Verdict::Secure, None) => format!("{title} is protected by DNSSEC, and validates."),
        }
    }

    /// The error that a case with no question of its own leads with.
    fn lead_error(&self) -> Option<&Found> {
        Some(&self.findings[self.lead()?]).filter(|_| self.outcome.label.status() == Status::Error)
    }

    pub(super) fn consequence(&self) -> String {
        let works = self.is_made(News::DsSafe);
        let own = match (&self.topic, self.lead_error()) {
            (Topic::Proposal(_, health), Some(error)) if works => {
                let of_lookup = || self.evidence.question().map_or_else(|| harm_of(error), |one| self.of_question(one));
                let harm = health.as_ref().map_or_else(of_lookup, |health| health.consequence.clone());
                format!("{harm} The DS that was given is right.")
            }
            (Topic::Proposal(text, _), None) if works && self.verdict == Verdict::Bogus => {
                format!("{text} With its present DS it fails.")
            }
            (Topic::Proposal(text, _) | Topic::Change(text, ..), _) => text.clone(),
            (Topic::Checkup(health), _) => health.consequence.clone(),
            (Topic::Question(_), Some(error)) if self.verdict == Verdict::Indeterminate => harm_of(error),
            (Topic::Question(question), _) => self.of_question(question),
            (_, Some(error)) => harm_of(error),
            (Topic::Calculation(result), None) if self.outcome.label.status() != Status::Unknown => result.clone(),
            (Topic::Everything | Topic::Calculation(_), None) => self.without_error(),
        };
        match &self.pictures.share_at_fault {
            // One server's fault is not everyone's.
            Some(share) if self.outcome.label.status() == Status::Error && self.health().is_none() => share.clone(),
            Some(share) => format!("{share} {own}"),
            None => own,
        }
    }

    fn is_made(&self, news: News) -> bool {
        self.statements.iter().any(|statement| statement.news == news && statement.is_made())
    }

    /// The findings to show under the consequence, by position. The first is the one to lead with.
    pub(super) fn causes(&self) -> Vec<usize> {
        let is_told_already = match &self.topic {
            Topic::Change(..) => return Vec::new(),
            Topic::Everything | Topic::Calculation(_) => self.lead_error().is_none(),
            Topic::Checkup(health) => !health.exists,
            Topic::Proposal(..) => self.outcome.label.status() != Status::Error && !self.will_fail(),
            Topic::Question(_) => false,
        };
        let lead = self.lead().filter(|_| !is_told_already);
        let has_errors_to_show = !is_told_already || matches!(self.topic, Topic::Proposal(..));
        let errors = (0..self.findings.len())
            .filter(|&at| has_errors_to_show && self.findings[at].is_error() && Some(at) != lead);
        lead.into_iter().chain(errors).filter(|&at| self.findings[at].effect() != Effect::Advice).collect()
    }

    /// The headline in one line.
    pub(super) fn summary(&self) -> String {
        let mut sentences = vec![self.consequence()];
        let cause = self.causes().first().map(|&position| &self.findings[position]);
        let is_about_question = matches!(self.topic, Topic::Question(_));
        let certificate = || self.all_of(&rules::TLSA_MATCH).chain(self.all_of(&rules::TLSA_UNCHECKED)).next();
        let told = cause.or_else(|| certificate().filter(|_| is_about_question));
        sentences.extend(told.map(|found| in_full(found, matches!(self.topic, Topic::Everything))));
        let place = cause.filter(|found| self.health().is_some() && !found.is_in_others_zone()).map(Found::actor);
        sentences.extend(match place {
            Some(Actor::Registrar) => Some("This is fixed at the registrar.".into()),
            Some(Actor::DnsHost) => Some("This is fixed at the DNS host.".into()),
            _ => None,
        });
        sentences.join(" ")
    }

    pub(super) fn answer(&self) -> Vec<String> {
        let is_answered = self.verdict < Verdict::Indeterminate && matches!(self.topic, Topic::Question(_));
        let records = self.pictures.chain.as_ref().filter(|_| is_answered).map_or(&[][..], |chain| &chain.answer);
        let line = |&index: &usize| {
            let (record, registry) = (self.evidence.record(index), self.evidence.registry);
            let data: String = registry.print_rdata(record).chars().take(100).collect();
            format!("{} {data}", registry.name(record.rtype))
        };
        records.iter().take(MOST_ANSWER_LINES).map(line).collect()
    }
}
