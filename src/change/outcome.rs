//! Whether a change is safe, in a finding, and what that rests on.

use super::lifetimes::Lifetimes;
use super::mixes::{Age, Mixes};
use super::picture;
use super::plan::Planner;
use super::state::State;
use crate::dns::time::span_at_least;
use crate::dns::{Finding, Name};
use crate::evidence::SourceId;
use crate::explain::Change;
use crate::validate::Security;
use crate::{limits, rules};

const PART_NAMES: [&str; 3] = ["DS records", "keys", "signed data"];

pub(super) struct Outcome {
    pub findings: Vec<Finding>,
    /// `None` if it is not known, or has no end.
    pub at_risk_seconds: Option<u32>,
    pub change: Option<Change>,
}

impl Outcome {
    pub fn unknown(reason: impl Into<String>) -> Self {
        Self { findings: vec![Finding::new(&rules::CHANGE_UNKNOWN, reason)], at_risk_seconds: None, change: None }
    }
}

fn assumptions([before, given]: [&State; 2], ttl: &mut Vec<String>) -> Vec<String> {
    let mut all = vec!["BEFORE has stood for longer than its TTLs, and all of AFTER is published at once.".to_owned()];
    for (part, name) in given.parts().into_iter().zip(PART_NAMES) {
        all.extend((!part.is_known()).then(|| format!("AFTER shows no {name}, so those of BEFORE stay.")));
    }
    for (state, side) in [(before, "BEFORE"), (given, "AFTER")] {
        let is_whole = state.data.rrsets.iter().any(|rrset| matches!(rrset.source, SourceId::Zone(_)));
        if is_whole && state.ds.rrsets.is_empty() {
            all.push(format!("{side} is a whole zone with no DS beside it, so the parent has none."));
        } else if !is_whole && state.data.is_known() {
            all.push(format!(
                "{side} has only some of the zone's records. The others are signed alike, and cached no longer."
            ));
        }
    }
    all.append(ttl);
    all
}

/// Until the old version of each part that has changed is gone.
fn wait_seconds([before, after]: [&State; 2], ttl: Lifetimes, is_move: bool) -> u32 {
    let are_keys_changed = !before.keys.has_same_records(&after.keys) || before.keys.signers() != after.keys.signers();
    let waits = [
        (!before.ds.has_same_records(&after.ds), ttl.ds),
        (are_keys_changed, ttl.keys),
        (before.data.signers() != after.data.signers(), ttl.data),
        (is_move, ttl.delegation.saturating_add(ttl.keys.max(ttl.data))),
    ];
    waits.into_iter().filter(|(is_changed, _)| *is_changed).map(|(_, seconds)| seconds).max().unwrap_or(0)
}

fn safe(zone: &Name, mixes: &Mixes, wait: u32) -> Finding {
    let is_unprotected = |age| mixes.get([age; 3]).is_some_and(|mix| mix.entry.is_unprotected());
    let mut message = match (is_unprotected(Age::Old), is_unprotected(Age::New)) {
        _ if mixes.recovery_seconds > 0 => format!(
            "This change repairs {zone} Caches may keep the old failure for up to {}.",
            span_at_least(mixes.recovery_seconds)
        ),
        (true, true) => format!("This change breaks nobody as long as {zone} has no DS, since no resolver checks it."),
        (false, true) => format!("This change breaks nobody, and leaves {zone} unprotected."),
        _ => format!("This change breaks nobody: every mix of old and new records of {zone} works."),
    };
    if wait > 0 {
        message += &format!(" Wait {} before the next step.", span_at_least(wait));
    }
    Finding::new(&rules::CHANGE_SAFE, message)
}

/// Two zone files are easily given without their DS.
fn if_it_had_a_ds(mixes: &Mixes, states: [&State; 2]) -> Option<Finding> {
    let is_signed_without_ds = states.iter().all(|state| state.ds.rrsets.is_empty() && !state.keys.rrsets.is_empty());
    let has_same_entry = states[0].keys.signers() == states[1].keys.signers();
    let do_all_fit = mixes.all.iter().all(|mix| !mix.vouched.security.is_broken());
    let is_unchecked = mixes.all.iter().all(|mix| mix.entry.is_unprotected());
    (is_signed_without_ds && is_unchecked && !(has_same_entry && do_all_fit)).then(|| {
        let consequence = if do_all_fit { "may be" } else { "is" };
        Finding::new(
            &rules::CHANGE_WITHOUT_DS,
            format!("Neither side has a DS. If the parent does have one, this change {consequence} unsafe."),
        )
    })
}

/// `has_errors` says that a check of AFTER by itself finds some.
pub(super) fn judge<'a>(zone: &Name, before: &State<'a>, given: &State<'a>, has_errors: bool) -> Outcome {
    if let Some((_, name)) = before.parts().into_iter().zip(PART_NAMES).find(|(part, _)| !part.is_known()) {
        return Outcome::unknown(format!(
            "BEFORE does not show the {name} of {zone}, so what caches hold is not known."
        ));
    }
    let after = &given.clone().or(before);
    let states = [before, after];
    if states.iter().any(|state| state.ds.rrsets.len().max(state.keys.rrsets.len()) > limits::CHANGE_VERSIONS) {
        return Outcome::unknown(format!(
            "One side has more versions of the DS or key set than the limit of {}.",
            limits::CHANGE_VERSIONS
        ));
    }
    let is_picked = |state: &&State| {
        state.keys.rrsets.iter().any(|keys| !keys.is_signed() && !state.keys.evidence().is_complete(keys))
    };
    if states.iter().any(is_picked) {
        return Outcome::unknown("One side has keys without their signature, which may not be all of its keys.");
    }
    let is_move = !before.name_servers.rrsets.is_empty() && !before.name_servers.beyond(&after.name_servers).is_empty();
    let mut about_ttls = Vec::new();
    let ttl = Lifetimes::of(before, is_move, &mut about_ttls);
    let mixes = Mixes::of(zone, states, ttl);
    let wait_seconds = wait_seconds(states, ttl, is_move);
    let mut plans = Vec::new();
    let unsafe_change = |message: String| Finding::new(&rules::CHANGE_UNSAFE, message);
    let (finding, at_risk_seconds) = match mixes.worst().map(|mix| (picture::in_words(mix, states), mix.seconds)) {
        Some((why, None)) => (
            unsafe_change(format!("This change breaks {zone} until it is corrected. {why}"))
                .fix("Correct AFTER first."),
            None,
        ),
        _ if has_errors => (
            unsafe_change(format!("AFTER has errors of its own, which would break {zone}")).fix("Correct AFTER first."),
            None,
        ),
        Some((why, Some(seconds))) => {
            plans = Planner { before, after, mixes: &mixes, ttl, is_move }.plans();
            let longer = format!(
                " Resolvers may ask the old servers for {} more, which adds to that.",
                span_at_least(ttl.delegation)
            );
            let message =
                format!("This change breaks {zone} for some people, for up to {}. {why}", span_at_least(seconds));
            (unsafe_change(message + if is_move { &longer } else { "" }), Some(seconds))
        }
        None if mixes.all.iter().any(|mix| mix.security() == Security::Unknown) => {
            let message = "Whether this change is safe cannot be told: a signature that it needs is not given, or cannot be checked.";
            (Finding::new(&rules::CHANGE_UNKNOWN, message), None)
        }
        None => (safe(zone, &mixes, wait_seconds), Some(mixes.recovery_seconds)),
    };
    let change = Change {
        zone: zone.to_string(),
        wait_seconds,
        assumptions: assumptions([before, given], &mut about_ttls),
        plans,
        lanes: picture::lanes(states, ttl),
        mixes: picture::mixes(zone, &mixes.all, states),
    };
    let findings = [Some(finding.value("zone", zone)), if_it_had_a_ds(&mixes, states)].into_iter().flatten().collect();
    Outcome { findings, at_risk_seconds, change: Some(change) }
}
