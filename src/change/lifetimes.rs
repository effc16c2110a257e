//! How long caches keep each part of a state, and what had to be assumed about that.

use super::state::State;
use crate::dns::time::span;

/// Where the input gives no TTL. Few zones use more.
pub(super) const ASSUMED_TTL: u32 = 86_400;
/// That of the NS records in com, the longest in common use.
const ASSUMED_DELEGATION_TTL: u32 = 172_800;

#[derive(Clone, Copy)]
pub(super) struct Lifetimes {
    pub ds: u32,
    pub keys: u32,
    /// The longest of any RRset.
    pub data: u32,
    /// How long resolvers go on asking the old servers after a move.
    pub delegation: u32,
}

impl Lifetimes {
    /// Adds a sentence to `assumptions` for each TTL that is not known.
    pub fn of(state: &State, zone: &crate::dns::Name, is_move: bool, assumptions: &mut Vec<String>) -> Self {
        let mut known = |ttl: Option<u32>, assumed: u32, what: &str| {
            ttl.unwrap_or_else(|| {
                assumptions
                    .push(format!("How long caches keep {what} is not known, so {} is assumed.", span(assumed.into())));
                assumed
            })
        };
        let (has_ds, has_keys) = (!state.ds.rrsets.is_empty(), !state.keys.rrsets.is_empty());
        let own_ns = state.name_servers.ttl().unwrap_or(0);
        Self {
            ds: known(
                state.ds.ttl().or((!has_ds && state.is_anchored(zone)).then_some(0)),
                ASSUMED_TTL,
                if has_ds { "the DS records" } else { "the absence of a DS" },
            ),
            keys: known(if has_keys { state.keys.ttl() } else { state.negative_ttl }, ASSUMED_TTL, "the key set"),
            data: known(state.data.ttl(), ASSUMED_TTL, "the zone's data"),
            delegation: own_ns.max(known(
                (!is_move).then_some(ASSUMED_DELEGATION_TTL),
                ASSUMED_DELEGATION_TTL,
                "the parent's NS records",
            )),
        }
    }
}
