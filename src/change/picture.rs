//! A change as data to draw: a lane for each part, and for each mix its words and its chain.

use super::lifetimes::Lifetimes;
use super::mixes::{Age, Mix};
use super::plan::name_keys;
use super::state::{CachedSet, State, key_id};
use crate::dns::Name;
use crate::explain::{CacheMix, Chain, ChainEdge, ChainNode, Lane, Link, NodeKind};
use crate::validate::Security;

fn word(age: Age) -> &'static str {
    if age == Age::Old { "old" } else { "new" }
}

/// The DS set, the key set and the data, in a few words each.
fn captions(state: &State) -> [String; 3] {
    let ids = |part: &CachedSet| part.records().into_iter().filter_map(key_id).collect::<Vec<_>>();
    let caption = |ids: Vec<(u16, u8)>, lead: &str, none: &str| {
        if ids.is_empty() { none.into() } else { format!("{lead}{}", name_keys(ids)) }
    };
    [
        caption(ids(&state.ds), "for ", "none"),
        caption(ids(&state.keys), "", "none"),
        caption(state.data.signers(), "signed by ", "unsigned"),
    ]
}

pub(super) fn lanes([before, after]: [&State; 2], ttl: Lifetimes) -> Vec<Lane> {
    let names = [("DS", ttl.ds), ("Keys", ttl.keys), ("Data", ttl.data)].into_iter();
    let lane = |(((name, old_seconds), old), new): (((&str, u32), String), String)| Lane {
        name: name.into(),
        old,
        new,
        old_seconds,
    };
    names.zip(captions(before)).zip(captions(after)).map(lane).collect()
}

/// Why a mix fails, or that it does not.
pub(super) fn in_words(mix: &Mix, states: [&State; 2]) -> String {
    let has_keys = !states[mix.keys as usize].keys.rrsets.is_empty();
    let is_signed = states[mix.data as usize].data.rrsets.iter().any(|rrset| rrset.is_signed());
    let example = mix.vouched.longest.as_ref().map_or("", |(_, title)| title);

    match mix.security() {
        Security::Secure => "The resolver validates every answer.".into(),
        Security::Insecure | Security::SeemsInsecure => {
            "The resolver has no DS, and accepts the answers unchecked.".into()
        }
        Security::Unknown => "What the resolver makes of these records cannot be told.".into(),
        _ if mix.entry.is_broken() => match (mix.ds, mix.keys) {
            (Age::Old, Age::New) if has_keys => {
                "A resolver that still has the old DS cannot trust the new keys.".into()
            }
            (Age::Old, Age::New) => "A resolver that still has the old DS finds no keys for it.".into(),
            (Age::New, Age::Old) if has_keys => {
                "A resolver that still has the old keys cannot trust them with the new DS.".into()
            }
            (Age::New, Age::Old) => {
                "A resolver that still remembers that there were no keys finds none for the new DS.".into()
            }
            _ => "The DS leads to no key that validly signs the key set.".into(),
        },
        _ => match (mix.keys, mix.data) {
            (Age::Old, Age::New) if is_signed => {
                "A resolver that still has the old keys cannot verify the new signatures.".into()
            }
            (Age::Old, Age::New) => {
                "A resolver that still has the old DS and keys refuses the unsigned answers.".into()
            }
            (Age::New, Age::Old) if is_signed => {
                format!(
                    "A resolver that still has old signatures, such as that on {example}, cannot verify them with the new keys."
                )
            }
            (Age::New, Age::Old) => format!(
                "A resolver that still has unsigned answers, such as {example}, refuses them once it sees the DS."
            ),
            _ => format!("{example} has no signature that the keys verify."),
        },
    }
}

fn chain(zone: &Name, mix: &Mix, [ds, keys, data]: [String; 3]) -> Chain {
    let mut chain = Chain::of_one_zone(zone, mix.entry.verdict());
    let node = |kind, title: String, detail, security: Security| ChainNode {
        zone: chain.zones[0].name.clone(),
        kind,
        title,
        detail,
        verdict: security.verdict(),
        is_culprit: false,
        record: None,
    };
    let of_ds = if mix.entry.is_unprotected() { mix.entry } else { Security::Secure };
    chain.nodes = vec![
        node(NodeKind::Anchor, format!("The {} DS", word(mix.ds)), ds, of_ds),
        node(NodeKind::Zsk, format!("The {} keys", word(mix.keys)), keys, mix.entry),
        node(NodeKind::Data, format!("The {} data", word(mix.data)), data, mix.security()),
    ];
    let edge = |from: usize, security: Security, [valid, broken]: [&str; 2]| {
        let (link, label) = match security {
            Security::Secure => (Link::Valid, valid),
            _ if security.is_broken() => (Link::Broken, broken),
            _ => (Link::Unused, "not checked"),
        };
        ChainEdge { from, to: from + 1, link, label: label.into(), record: None }
    };
    let of_data = if mix.entry.is_open() { mix.vouched.security } else { Security::Unknown };
    chain.edges = vec![
        edge(0, mix.entry, ["leads to a key", "leads to no key"]),
        edge(1, of_data, ["verifies", "does not verify"]),
    ];
    chain
}

pub(super) fn mixes(zone: &Name, mixes: &[Mix], states: [&State; 2]) -> Vec<CacheMix> {
    let captions = states.map(captions);
    let shown = |mix: &Mix| {
        let ages = [mix.ds, mix.keys, mix.data];
        CacheMix {
            is_old: ages.map(|age| age == Age::Old),
            verdict: mix.security().verdict(),
            seconds: mix.seconds,
            text: in_words(mix, states),
            chain: chain(zone, mix, [0, 1, 2].map(|lane| captions[ages[lane] as usize][lane].clone())),
        }
    };
    mixes.iter().map(shown).collect()
}
