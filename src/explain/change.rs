//! What a report says of a change, as plain data.

use serde::Serialize;

use super::picture::Chain;
use crate::rules::Actor;
use crate::validate::Verdict;

/// What caches can make of a change.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Change {
    /// The zone that changes.
    pub zone: String,
    /// How long to wait before a further step, once every server has this one.
    pub wait_seconds: u32,
    /// What the answer rests on.
    pub assumptions: Vec<String>,
    /// The safe ways to make a change that is unsafe.
    pub plans: Vec<Plan>,
    /// The DS set, the key set and the data.
    pub lanes: Vec<Lane>,
    /// Each choice of old and new.
    pub mixes: Vec<CacheMix>,
}

/// One thing to do.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct PlanStep {
    /// Where it is done.
    pub actor: Actor,
    /// What is done.
    pub action: String,
    /// The records that it publishes.
    pub records: Vec<String>,
    /// How long to wait once every server has it.
    pub wait_seconds: u32,
}

/// A way to make a change that breaks nobody.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Plan {
    /// The kind of change that it is for.
    pub title: String,
    /// In order.
    pub steps: Vec<PlanStep>,
}

/// The DS set, the key set or the data, before and after.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Lane {
    /// Which of the three it is.
    pub name: String,
    /// What it was, in a few words.
    pub old: String,
    /// What it becomes.
    pub new: String,
    /// How long after the change a cache may still hold the old.
    pub old_seconds: u32,
}

/// What one resolver may hold after a change.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct CacheMix {
    /// For each lane, whether it has the old.
    pub is_old: [bool; 3],
    /// What it makes of them, if it trusts the DS.
    pub verdict: Verdict,
    /// How long it can last. `None` for the mix that is all new.
    pub seconds: Option<u32>,
    /// The same in a sentence.
    pub text: String,
    /// The same as a graph.
    pub chain: Chain,
}

impl PlanStep {
    /// "Then wait 2 hours.", unless the next step may follow at once.
    pub fn wait(&self) -> Option<String> {
        (self.wait_seconds > 0).then(|| format!("Then wait {}.", crate::dns::time::span_at_least(self.wait_seconds)))
    }
}
