//! One thing found in the input, and the list that folds repeats of it together.

use std::collections::HashMap;
use std::net::IpAddr;

use litemap::LiteMap;
use serde::Serialize;

use super::encoding::hex;
use super::name::Name;
use super::remark::Remark;
use super::sort;
use super::source::Place;
use crate::rules::{Actor, Effect, Rule, Severity};

/// Two byte strings to show side by side, in hex.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Comparison {
    /// What the bytes are.
    pub subject: String,
    /// As they should be.
    pub expected: String,
    /// As they are.
    pub actual: String,
}

/// A shell command that helps with a finding.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Command {
    /// The software that it is for.
    pub server: String,
    /// The command.
    pub command: String,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub rule: &'static Rule,
    pub severity: Severity,
    pub message: String,
    /// Replaces the rule's general advice.
    pub fix: Option<String>,
    /// The corrected record, to copy.
    pub replacement: Option<String>,
    pub commands: Vec<Command>,
    /// How long caches keep the old data.
    pub caching: Option<String>,
    pub comparison: Option<Comparison>,
    pub values: LiteMap<&'static str, String>,
    pub places: Vec<Place>,
    /// Indices of the records it is about.
    pub records: Vec<usize>,
    /// The part of the first record that is at fault, to point at in place of all of it.
    pub focus: Option<Place>,
    /// Findings of one rule and severity with the same cause are one mistake.
    pub cause: Option<String>,
    pub occurrences: usize,
}

impl Finding {
    pub fn new(rule: &'static Rule, message: impl Into<String>) -> Self {
        Self {
            rule,
            severity: rule.severity,
            message: message.into(),
            fix: None,
            replacement: None,
            commands: Vec::new(),
            caching: None,
            comparison: None,
            values: LiteMap::new(),
            places: Vec::new(),
            records: Vec::new(),
            focus: None,
            cause: None,
            occurrences: 1,
        }
    }

    pub fn at(mut self, place: Place) -> Self {
        self.places.push(place);
        self
    }

    pub fn on(mut self, record: usize) -> Self {
        self.records.push(record);
        self
    }

    pub fn on_all(mut self, records: impl IntoIterator<Item = usize>) -> Self {
        self.records.extend(records);
        self
    }

    pub fn caused_by(self, cause: impl ToString) -> Self {
        Self { cause: Some(cause.to_string()), ..self }
    }

    /// Folds all findings of this rule into one.
    pub fn merged(self) -> Self {
        self.caused_by("")
    }

    pub fn severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    /// Lowers an error to a warning where something else keeps validation working.
    pub fn fatal_if(self, fatal: bool) -> Self {
        let severity = if fatal { self.severity } else { self.severity.min(Severity::Warning) };
        self.severity(severity)
    }

    pub fn value(mut self, name: &'static str, value: impl ToString) -> Self {
        self.values.insert(name, value.to_string());
        self
    }

    pub fn fix(self, fix: impl Into<String>) -> Self {
        Self { fix: Some(fix.into()), ..self }
    }

    pub fn replacement(self, record: String) -> Self {
        Self { replacement: Some(record), ..self }
    }

    pub fn comparing(self, subject: &str, expected: &[u8], actual: &[u8]) -> Self {
        let comparison = Comparison { subject: subject.into(), expected: hex(expected), actual: hex(actual) };
        Self { comparison: Some(comparison), ..self }
    }
}

/// Where a finding comes from.
#[derive(Clone, Default)]
pub(crate) struct Attribution {
    /// The servers at fault, in order.
    pub servers: Vec<IpAddr>,
    /// The host name of each, where it is known.
    pub hosts: Vec<Option<Name>>,
    /// The command that shows the fault at one of them.
    pub shown_by: Option<String>,
    /// Whether it is also a step of the chain's story.
    pub is_in_chain: bool,
    /// Whether the summary of a change has its message.
    pub is_in_summary: bool,
    /// Who must act, where that is not the rule's usual actor.
    pub actor: Option<Actor>,
    /// Whether the commands in its rule's entry would help.
    pub has_remedies: bool,
    pub remarks: Vec<Remark>,
}

/// A finding, with all that is known about it.
#[derive(Clone)]
pub(crate) struct Found {
    pub finding: Finding,
    pub about: Attribution,
}

impl Found {
    pub fn effect(&self) -> Effect {
        self.finding.rule.entry().effect
    }

    pub fn actor(&self) -> Actor {
        self.about.actor.unwrap_or(self.finding.rule.actor())
    }

    pub fn is(&self, rule: &Rule) -> bool {
        self.finding.rule == rule
    }

    pub fn is_error(&self) -> bool {
        self.finding.severity == Severity::Error
    }

    /// Whether a DS, signature, denial or digest was verified. A key that is an anchor has not been put to any use yet.
    pub fn is_proof(&self) -> bool {
        self.effect() == Effect::Proof && !self.is(&crate::rules::ANCHOR_MATCH)
    }

    /// Whether it is more than a note.
    pub fn is_problem(&self) -> bool {
        self.finding.severity > Severity::Info
    }

    /// Sorts the worst first, and root causes before their effects.
    pub fn importance(&self) -> impl Ord + use<> {
        (std::cmp::Reverse(self.finding.severity), !self.finding.rule.is_good_news(), self.finding.rule.rank())
    }
}

impl From<Finding> for Found {
    fn from(finding: Finding) -> Self {
        Self { finding, about: Attribution::default() }
    }
}

#[derive(Clone, Default)]
pub struct Findings {
    list: Vec<Finding>,
    /// One for each finding in the list.
    attributions: Vec<Attribution>,
    by_cause: HashMap<(&'static str, Severity, String), usize>,
    per_rule: LiteMap<(&'static str, Severity), usize>,
}

impl Findings {
    /// After this many distinct findings of one rule, further ones fold into the last.
    const PER_RULE: usize = 20;

    pub fn push(&mut self, finding: Finding) {
        self.push_with(finding, &[], false);
    }

    /// Adds a finding for which these servers are at fault.
    pub(crate) fn push_from(&mut self, finding: Finding, servers: &[IpAddr]) {
        self.push_with(finding, servers, false);
    }

    pub(crate) fn push_with(&mut self, finding: Finding, servers: &[IpAddr], is_in_chain: bool) {
        let distinct = self.per_rule.entry((finding.rule.code, finding.severity)).or_default();
        let cause = finding.cause.as_ref().unwrap_or(&finding.message);
        let mut key = (finding.rule.code, finding.severity, cause.clone());
        if *distinct >= Self::PER_RULE && !self.by_cause.contains_key(&key) {
            key.2 = "\0the rest".into();
        }
        let index = match self.by_cause.get(&key) {
            Some(&index) => {
                let first = &mut self.list[index];
                first.occurrences += finding.occurrences;
                first.places.extend(finding.places);
                first.records.extend(finding.records);
                index
            }
            None => {
                *distinct += 1;
                self.by_cause.insert(key, self.list.len());
                self.list.push(finding);
                self.attributions.push(Attribution { is_in_chain, ..Attribution::default() });
                self.list.len() - 1
            }
        };
        let known = &mut self.attributions[index].servers;
        for server in servers {
            if let Err(position) = known.binary_search(server)
                && known.len() < crate::limits::PLACES
            {
                known.insert(position, *server);
            }
        }
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = (&mut Finding, &mut Attribution)> {
        self.list.iter_mut().zip(&mut self.attributions)
    }

    /// In order of importance.
    pub(crate) fn into_ranked(self) -> Vec<Found> {
        let mut all: Vec<Found> =
            self.list.into_iter().zip(self.attributions).map(|(finding, about)| Found { finding, about }).collect();
        sort::by_key(&mut all, Found::importance);
        all
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Finding> {
        self.list.iter()
    }

    pub fn places_mut(&mut self) -> impl Iterator<Item = &mut Place> {
        self.list.iter_mut().flat_map(|finding| &mut finding.places)
    }

    pub fn has(&self, rule: &Rule) -> bool {
        self.iter().any(|finding| finding.rule == rule)
    }

    pub fn has_errors(&self) -> bool {
        self.iter().any(|finding| finding.severity == Severity::Error)
    }

    pub fn into_vec(self) -> Vec<Finding> {
        self.list
    }
}

impl Extend<Finding> for Findings {
    fn extend<T: IntoIterator<Item = Finding>>(&mut self, findings: T) {
        findings.into_iter().for_each(|finding| self.push(finding));
    }
}
