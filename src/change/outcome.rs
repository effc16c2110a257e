//! Whether a change is safe, in a finding, and what that rests on.

use super::caveats::{self, PART_NAMES};
use super::lifetimes::Lifetimes;
use super::mixes::{Age, Mixes};
use super::picture;
use super::plan::Planner;
use super::state::{CachedSet, State};
use crate::decide::{Need, News, State as CheckState, Statement, Subject, Test, Why};
use crate::dns::time::span_at_least;
use crate::dns::{Finding, Name};
use crate::dnssec::Dnskey;
use crate::explain::Change;
use crate::validate::Security;
use crate::{limits, rules};

/// RFC 5011 2.4.1.
const HOLD_DOWN: u32 = 30 * 86_400;

pub(super) struct Judgement {
    /// The first says whether the change is safe.
    pub findings: Vec<Finding>,
    pub statement: Statement,
    /// `None` if it is not known, or has no end.
    pub at_risk_seconds: Option<u32>,
    pub change: Option<Change>,
}

/// What the first finding says is why a check did not hold.
const BY_FIRST_FINDING: Why = Why::Finding(0);
const UNSEEN: CheckState = CheckState::Unseen(BY_FIRST_FINDING, Need::Asked);
const FAILED: CheckState = CheckState::Failed(BY_FIRST_FINDING);

impl Judgement {
    /// For a change that cannot be judged, since this test cannot be made.
    pub fn unknown(test: Test, reason: impl Into<String>) -> Self {
        Self {
            findings: vec![Finding::new(&rules::CHANGE_UNKNOWN, reason)],
            statement: Statement::new(News::ChangeSafe, Subject::Change).with(test, UNSEEN),
            at_risk_seconds: None,
            change: None,
        }
    }
}

/// Until the old version of each part that has changed is gone.
fn wait_seconds(zone: &Name, [before, after]: [&State; 2], ttl: Lifetimes, is_move: bool) -> u32 {
    let are_keys_changed = !before.keys.has_same_records(&after.keys) || before.keys.signers() != after.keys.signers();
    let is_lowered = |old: u32, new: &CachedSet| new.ttl().is_some_and(|new| new < old);
    let is_anchor_changed = before.is_anchored(zone)
        && after
            .keys
            .beyond(&before.keys)
            .iter()
            .any(|key| Dnskey::parse(&key.rdata).is_some_and(|key| key.has(Dnskey::SEP)));
    let waits = [
        (!before.ds.has_same_records(&after.ds) || is_lowered(ttl.ds, &after.ds), ttl.ds),
        (are_keys_changed || is_lowered(ttl.keys, &after.keys), ttl.keys),
        (
            before.data.signers() != after.data.signers() || (after.is_whole() && is_lowered(ttl.data, &after.data)),
            ttl.data,
        ),
        (is_move, ttl.delegation.saturating_add(ttl.keys.max(ttl.data))),
        (is_anchor_changed, HOLD_DOWN.saturating_add(ttl.keys)),
    ];
    waits.into_iter().filter(|(is_changed, _)| *is_changed).map(|(_, seconds)| seconds).max().unwrap_or(0)
}

fn safe(zone: &Name, mixes: &Mixes, wait: u32) -> Finding {
    let is_unprotected = |age| mixes.get([age; 3]).is_some_and(|mix| mix.entry.is_unprotected());
    let mut message = match (is_unprotected(Age::Old), is_unprotected(Age::New)) {
        _ if mixes.recovery_seconds > 0 => format!(
            "This change repairs {zone:#}. Caches may keep the old failure for up to {}.",
            span_at_least(mixes.recovery_seconds)
        ),
        (true, true) => {
            format!("This change breaks nobody as long as {zone:#} has no DS, since no resolver checks it.")
        }
        (false, true) => format!("This change breaks nobody, and leaves {zone:#} unprotected."),
        _ => format!("This change breaks nobody: every mix of old and new records of {zone:#} works."),
    };
    if wait > 0 {
        message += &format!(" Wait {} before the next step.", span_at_least(wait));
    }
    Finding::new(&rules::CHANGE_SAFE, message)
}

/// Why a change cannot be judged from these states.
fn obstacle(zone: &Name, [before, given]: [&State; 2]) -> Option<String> {
    let is_picked = |state: &&State| {
        state.keys.rrsets.iter().any(|keys| !keys.is_signed() && !state.keys.evidence().is_complete(keys))
    };
    let has_too_many = |state: &&State| state.ds.rrsets.len().max(state.keys.rrsets.len()) > limits::CHANGE_VERSIONS;
    if let Some((_, name)) = before.parts().into_iter().zip(PART_NAMES).find(|(part, _)| !part.is_known()) {
        Some(format!("BEFORE does not show the {name} of {zone:#}, so what caches hold is not known."))
    } else if [before, given].iter().any(has_too_many) {
        Some(format!("One side has more versions of the DS or key set than the limit of {}.", limits::CHANGE_VERSIONS))
    } else if [before, given].iter().any(is_picked) {
        Some("One side has keys without their signature, which may not be all of its keys.".into())
    } else {
        given
            .has_bare_records(zone)
            .then(|| "AFTER has records without signatures, and does not show whether it has any.".into())
    }
}

/// `has_errors` says that a check of AFTER by itself finds some.
pub(super) fn judge<'a>(zone: &Name, before: &State<'a>, given: &State<'a>, has_errors: bool) -> Judgement {
    if let Some(reason) = obstacle(zone, [before, given]) {
        return Judgement::unknown(Test::BothStates, reason);
    }
    let after = &given.clone().or(before);
    let states = [before, after];
    let is_move = !before.name_servers.rrsets.is_empty() && !before.name_servers.beyond(&after.name_servers).is_empty();
    let mut assumptions = caveats::assumptions(zone, [before, given]);
    let ttl = Lifetimes::of(before, zone, is_move, &mut assumptions);
    let mixes = Mixes::of(zone, states, ttl);
    let wait_seconds = wait_seconds(zone, states, ttl, is_move);
    let mut plans = Vec::new();
    let unsafe_change = |message: String| Finding::new(&rules::CHANGE_UNSAFE, message);
    let (finding, at_risk_seconds) = match mixes.worst().map(|mix| (picture::in_words(mix, states), mix.seconds)) {
        Some((why, None)) => (
            unsafe_change(format!("This change breaks {zone:#} until it is corrected. {why}"))
                .fix("Correct AFTER first."),
            None,
        ),
        _ if has_errors => (
            unsafe_change(format!("AFTER has errors of its own, which would break {zone:#}."))
                .fix("Correct AFTER first."),
            None,
        ),
        Some((why, Some(seconds))) => {
            plans = Planner { before, after, mixes: &mixes, ttl, is_move }.plans();
            let longer = format!(
                " Resolvers may ask the old servers for {} more, which adds to that.",
                span_at_least(ttl.delegation)
            );
            let message =
                format!("This change breaks {zone:#} for some people, for up to {}. {why}", span_at_least(seconds));
            (unsafe_change(message + if is_move { &longer } else { "" }), Some(seconds))
        }
        None if mixes.was_down && !before.keys.has_same_records(&after.keys) && !before.keys.rrsets.is_empty() => {
            let why = mixes.get([Age::Old; 3]).map(|mix| picture::in_words(mix, states)).unwrap_or_default();
            let message = format!(
                "BEFORE fails by itself. {why} If {zone:#} is down, this repairs it. If it works, BEFORE is out of date."
            );
            (Finding::new(&rules::CHANGE_UNKNOWN, message), None)
        }
        None if mixes.all.iter().any(|mix| mix.security() == Security::Unknown) => {
            let message = "Whether this change is safe cannot be told: a signature that it needs is not given, or cannot be checked.";
            (Finding::new(&rules::CHANGE_UNKNOWN, message), None)
        }
        None if before.is_whole() && given.may_be_whole() => {
            let message = "AFTER has no chain of NSEC or NSEC3 records. If it is the whole zone, that is a fault. If it is not, give the whole zone.";
            (Finding::new(&rules::CHANGE_UNKNOWN, message), None)
        }
        None => (safe(zone, &mixes, wait_seconds), Some(mixes.recovery_seconds)),
    };
    let change = Change {
        zone: zone.to_string(),
        wait_seconds,
        assumptions,
        plans,
        lanes: picture::lanes(states, ttl),
        mixes: picture::mixes(zone, &mixes.all, states),
    };
    let is_every_mix_sound = mixes.worst().is_none() && mixes.all.iter().all(|mix| mix.security() != Security::Unknown);
    let every_mix = match mixes.worst() {
        Some(_) => FAILED,
        None if is_every_mix_sound => CheckState::Held,
        None => UNSEEN,
    };
    let are_states_in_doubt = is_every_mix_sound && *finding.rule == rules::CHANGE_UNKNOWN;
    let statement = Statement::new(News::ChangeSafe, Subject::Change)
        .with(Test::BothStates, if are_states_in_doubt { UNSEEN } else { CheckState::Held })
        .with(Test::AfterSound, if has_errors { FAILED } else { CheckState::Held })
        .with(Test::EveryMix, every_mix);
    let mut findings = caveats::warnings(&mixes, states, statement.is_made());
    findings.insert(0, finding.in_zone(zone));
    Judgement { findings, statement, at_risk_seconds, change: Some(change) }
}
