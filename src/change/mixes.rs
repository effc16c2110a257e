//! What becomes of each mix of old and new DS set, key set and data.

use super::lifetimes::{ASSUMED_TTL, Lifetimes};
use super::state::{CachedSet, State, ttl_of};
use crate::dns::Name;
use crate::validate::{Security, enter, vouch};

/// Also a position in the arrays that have something for each.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Age {
    Old,
    New,
}

const AGES: [Age; 2] = [Age::Old, Age::New];

/// One side's data, for a resolver that trusts one key set.
#[derive(Clone)]
pub(super) struct Vouched {
    pub security: Security,
    /// Of the RRsets that fail, the one that is cached longest: its TTL and its title.
    pub longest: Option<(u32, String)>,
}

pub(super) struct Mix {
    pub ds: Age,
    pub keys: Age,
    pub data: Age,
    /// That of the key set.
    pub entry: Security,
    pub vouched: Vouched,
    /// Until the first of its old parts expires. `None` if it has none.
    pub seconds: Option<u32>,
}

impl Mix {
    pub fn security(&self) -> Security {
        self.vouched.security.under(self.entry)
    }

    pub fn fails(&self) -> bool {
        self.security().is_broken()
    }

    pub fn old_parts(&self) -> usize {
        [self.ds, self.keys, self.data].into_iter().filter(|&age| age == Age::Old).count()
    }
}

pub(super) struct Mixes {
    /// The worst for each of the eight choices of age, from all old to all new.
    pub all: Vec<Mix>,
    /// Whether nothing validated before, so that nobody is left to break.
    pub was_down: bool,
    /// For how long caches may keep failures that were there before.
    pub recovery_seconds: u32,
}

/// For each version of the keys, the security of each RRset.
fn vouch_for(zone: &Name, keys: &CachedSet, data: &CachedSet) -> Vec<Vec<Security>> {
    let evidence = keys.evidence();
    let records = |version: Option<_>| evidence.records(version.map_or(&[], |rrset| evidence.index.members(rrset)));
    keys.versions().into_iter().map(|version| vouch(zone, &records(version), data.context, &data.rrsets)).collect()
}

/// Leaves out the RRsets for which `is_excused` holds.
fn sum_up(data: &CachedSet, securities: &[Security], is_excused: impl Fn(usize) -> bool) -> Vouched {
    let counted = || securities.iter().enumerate().filter(|&(position, _)| !is_excused(position));
    let failing = counted().filter(|(_, security)| security.is_broken()).map(|(position, _)| data.rrsets[position]);
    let longest =
        failing.map(|rrset| (ttl_of(data.evidence(), rrset).unwrap_or(ASSUMED_TTL), rrset)).max_by_key(|(ttl, _)| *ttl);
    Vouched {
        security: counted().map(|(_, &security)| security).max().unwrap_or(Security::Secure),
        longest: longest.map(|(ttl, rrset)| (ttl, data.evidence().title(rrset))),
    }
}

/// For each version of the keys, the worst that any version of the DS set makes of it.
fn entries<'a>(zone: &Name, ds: &CachedSet<'a>, keys: &CachedSet<'a>) -> Vec<Security> {
    let worst = |version| {
        let each = ds
            .versions()
            .into_iter()
            .map(|records| enter(zone, (&ds.context.checker, records), (keys.context, version)));
        // A parent's server that has a DS asks more than one that has none.
        each.max_by_key(|&security| (security != Security::Insecure, security)).unwrap_or(Security::Unknown)
    };
    keys.versions().into_iter().map(worst).collect()
}

impl Mixes {
    pub fn of(zone: &Name, states: [&State; 2], old: Lifetimes) -> Self {
        let state = |age: Age| states[age as usize];
        let before = state(Age::Old);
        let entries = AGES.map(|ds| AGES.map(|keys| entries(zone, &state(ds).ds, &state(keys).keys)));
        let old_entries = &entries[Age::Old as usize][Age::Old as usize];
        let was_down = old_entries.iter().all(|entry| entry.is_broken());
        let old_data = vouch_for(zone, &before.keys, &before.data);
        let has_failed_before = |position: usize| {
            old_entries
                .iter()
                .zip(&old_data)
                .all(|(&entry, data)| entry == Security::Secure && data[position].is_broken())
        };
        let failed_before = old_data
            .first()
            .and_then(|data| sum_up(&before.data, data, |position| !has_failed_before(position)).longest);
        let mut all = Vec::new();
        for (keys, data) in AGES.into_iter().flat_map(|keys| AGES.map(|data| (keys, data))) {
            let securities = if [keys, data] == [Age::Old; 2] {
                old_data.clone()
            } else {
                vouch_for(zone, &state(keys).keys, &state(data).data)
            };
            let is_excused = |position| data == Age::Old && has_failed_before(position);
            let vouched: Vec<Vouched> =
                securities.iter().map(|one| sum_up(&state(data).data, one, is_excused)).collect();
            for ds in AGES {
                let versions = entries[ds as usize][keys as usize].iter().copied().zip(vouched.clone());
                let mixes = versions.map(|(entry, vouched)| {
                    let data_ttl =
                        vouched.longest.as_ref().filter(|_| entry.is_open()).map_or(old.data, |(ttl, _)| *ttl);
                    let parts = [(ds, old.ds), (keys, old.keys), (data, data_ttl)].into_iter();
                    let seconds = parts.filter(|(age, _)| *age == Age::Old).map(|(_, ttl)| ttl).min();
                    Mix { ds, keys, data, entry, vouched, seconds }
                });
                all.extend(mixes.max_by_key(|mix| (mix.security(), mix.seconds)));
            }
        }
        let while_down = all.iter().filter(|mix| was_down && mix.fails()).filter_map(|mix| mix.seconds);
        let recovery_seconds = while_down.chain(failed_before.map(|(ttl, _)| ttl)).max().unwrap_or(0);
        Self { all, was_down, recovery_seconds }
    }

    pub fn get(&self, ages: [Age; 3]) -> Option<&Mix> {
        self.all.iter().find(|mix| [mix.ds, mix.keys, mix.data] == ages)
    }

    /// The failing mix that lasts longest, and of those the simplest.
    pub fn worst(&self) -> Option<&Mix> {
        let failing = self.all.iter().filter(|mix| mix.fails() && (!self.was_down || mix.seconds.is_none()));
        failing.max_by_key(|mix| (mix.seconds.is_none(), mix.seconds, std::cmp::Reverse(mix.old_parts())))
    }

    /// Whether a DS set of one age leads to the keys of the other.
    pub fn does_ds_fit(&self, ds: Age, keys: Age) -> bool {
        self.get([ds, keys, keys]).is_some_and(|mix| !mix.entry.is_broken())
    }

    /// Whether keys of one age verify the data of the other.
    pub fn do_keys_fit(&self, keys: Age, data: Age) -> bool {
        self.get([keys, keys, data]).is_some_and(|mix| !mix.vouched.security.is_broken())
    }
}
