//! The catalogue of everything that can be found. docs/findings.md is generated from it.

use std::collections::HashMap;
use std::sync::LazyLock;

use serde::Serialize;

/// How bad a finding is. It never decides a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// Worth knowing.
    Info,
    /// Risky, or going to fail.
    Warning,
    /// Validation or loading fails.
    Error,
}

impl Severity {
    /// The severity as it is written in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Info => "info",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

#[derive(Debug)]
pub struct Rule {
    /// Stable: programs rely on it.
    pub code: &'static str,
    /// The worst it gets. An error is lowered to a warning where another path still validates.
    pub severity: Severity,
    pub rfc: &'static str,
    pub explanation: &'static str,
    /// Empty where there is nothing to fix.
    pub fix: &'static str,
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        self.code == other.code
    }
}

/// An entry is `NAME = code, severity, actor, effect, services, source, explanation, fix`, and then any fields of `More`.
macro_rules! rules {
    ($(
        $name:ident = $code:literal, $severity:ident, $actor:ident, $effect:ident, $services:ident, $rfc:literal,
        $explanation:literal, $fix:literal $(, $field:ident: $value:expr)*;
    )*) => {
        $(pub static $name: super::Rule = super::Rule {
            code: $code,
            severity: super::Severity::$severity,
            rfc: $rfc,
            explanation: $explanation,
            fix: $fix,
        };)*
        pub(super) static ALL: &[&super::Rule] = &[$(&$name),*];
        pub(super) static ENTRIES: &[Entry] = &[$(Entry {
            rule: &$name,
            actor: super::Actor::$actor,
            effect: Effect::$effect,
            services: $services,
            more: More { $($field: $value,)* ..More::NOTHING },
        }),*];
    };
}

mod actor;
mod chains;
mod changes;
mod entry;
mod keys;
mod reading;
mod remedies;
mod resolvers;
mod servers;
mod services;
mod signatures;
mod zones;

pub use actor::Actor;
pub use chains::*;
pub use changes::*;
pub(crate) use entry::{ALL_SERVICES, Deed, Effect, Entry, ServiceKind};
pub use keys::*;
pub use reading::*;
pub(crate) use remedies::Remedy;
pub use resolvers::*;
pub use servers::*;
pub use services::*;
pub use signatures::*;
pub use zones::*;

const READING: &str = "Reading the input";
const SERVERS: &str = "Servers";

/// Among findings of one severity, the earlier topic is nearer the root cause.
static TOPICS: [(&str, &[&Rule], &[Entry]); 9] = [
    (READING, reading::ALL, reading::ENTRIES),
    ("Keys and DS records", keys::ALL, keys::ENTRIES),
    ("Signatures", signatures::ALL, signatures::ENTRIES),
    ("Zones", zones::ALL, zones::ENTRIES),
    ("Chains of trust", chains::ALL, chains::ENTRIES),
    ("What resolvers say", resolvers::ALL, resolvers::ENTRIES),
    ("Check-ups and DANE", services::ALL, services::ENTRIES),
    (SERVERS, servers::ALL, servers::ENTRIES),
    ("Changes and rollovers", changes::ALL, changes::ENTRIES),
];

/// Every rule, by topic.
pub fn catalogue() -> Vec<(&'static str, &'static [&'static Rule])> {
    TOPICS.iter().map(|&(topic, rules, _)| (topic, rules)).collect()
}

/// Where an entry stands in the catalogue.
#[derive(Clone, Copy)]
struct Listing {
    rank: usize,
    topic: &'static str,
    entry: &'static Entry,
}

fn listing(code: &str) -> Option<Listing> {
    static BY_CODE: LazyLock<HashMap<&str, Listing>> = LazyLock::new(|| {
        let entries = TOPICS.iter().flat_map(|&(topic, _, entries)| entries.iter().map(move |entry| (topic, entry)));
        entries.enumerate().map(|(rank, (topic, entry))| (entry.rule.code, Listing { rank, topic, entry })).collect()
    });
    BY_CODE.get(code).copied()
}

impl Rule {
    pub(crate) fn by_code(code: &str) -> Option<&'static Self> {
        listing(code).map(|listing| listing.entry.rule)
    }

    pub(crate) fn entry(&self) -> &'static Entry {
        // The first release let a program write a `Rule` of its own. That is about the program's input.
        static UNLISTED: Entry = Entry {
            rule: &BAD_USAGE,
            actor: Actor::Input,
            effect: Effect::Remark,
            services: entry::NO_SERVICE,
            more: entry::More::NOTHING,
        };
        listing(self.code).map_or(&UNLISTED, |listing| listing.entry)
    }

    pub(crate) fn rank(&self) -> Option<usize> {
        listing(self.code).map(|listing| listing.rank)
    }

    /// Whether it is about reading the input, as against what the input says.
    pub(crate) fn is_about_reading(&self) -> bool {
        listing(self.code).is_some_and(|listing| listing.topic == READING)
    }

    /// Whether it is about how servers behave, as against what they serve.
    pub(crate) fn is_about_servers(&self) -> bool {
        listing(self.code).is_some_and(|listing| listing.topic == SERVERS)
    }

    /// Whether it says that something was proved right.
    pub fn is_good_news(&self) -> bool {
        self.entry().effect == Effect::Proof
    }

    /// Where it is fixed, when it is in the user's own domain.
    pub fn actor(&self) -> Actor {
        self.entry().actor
    }

    /// The names of the services that it can harm.
    pub fn services(&self) -> Vec<&'static str> {
        self.entry().services.iter().map(|service| service.name()).collect()
    }
}
