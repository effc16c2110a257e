//! What an answer about a change rests on, and what could make it wrong.

use super::mixes::Mixes;
use super::plan::name_keys;
use super::state::{State, key_id};
use crate::dns::{Finding, Name};
use crate::dnssec::algorithm;
use crate::rules;

pub(super) const PART_NAMES: [&str; 3] = ["DS records", "keys", "signed data"];

/// `given` is AFTER as it was given, with nothing filled in.
pub(super) fn assumptions(zone: &Name, [before, given]: [&State; 2]) -> Vec<String> {
    let mut all = vec!["BEFORE has stood for longer than its TTLs, and all of AFTER is published at once.".to_owned()];
    for (part, name) in given.parts().into_iter().zip(PART_NAMES) {
        all.extend((!part.is_known()).then(|| format!("AFTER shows no {name}, so those of BEFORE stay.")));
    }
    let is_anchored = before.is_anchored(zone);
    for (state, side) in [(before, "BEFORE"), (given, "AFTER")] {
        if state.is_whole() && state.ds.rrsets.is_empty() && !is_anchored {
            all.push(format!("{side} is a whole zone with no DS beside it, so the parent has none."));
        } else if !state.is_whole() && state.data.is_known() {
            all.push(format!(
                "{side} has only some of the zone's records. The others are signed alike, and cached no longer."
            ));
        }
    }
    if !before.name_servers.is_known() && given.name_servers.is_known() {
        all.push("BEFORE shows no NS records, so the name servers stay the same.".into());
    }
    if is_anchored {
        all.push("Every resolver has these trust anchors already. Those that follow RFC 5011 take a new key only after 30 days.".into());
    }
    all
}

/// Two zone files are easily given without their DS.
fn without_any_ds(mixes: &Mixes, [before, after]: [&State; 2]) -> Option<String> {
    let are_signed = [before, after].iter().all(|state| state.ds.rrsets.is_empty() && !state.keys.rrsets.is_empty());
    let do_all_fit = mixes.all.iter().all(|mix| !mix.vouched.security.is_broken());
    let is_harmless = do_all_fit && before.keys.signers() == after.keys.signers();
    (are_signed && !is_harmless && mixes.all.iter().all(|mix| mix.entry.is_unprotected())).then(|| {
        format!(
            "Neither side has a DS. If the parent does have one, this change {} unsafe.",
            if do_all_fit { "may be" } else { "is" }
        )
    })
}

/// On the command line, a DS file that follows the old zone's file lands in AFTER.
fn ds_on_the_wrong_side([before, after]: [&State; 2]) -> Option<String> {
    let removed: Vec<(u16, u8)> = before.keys.beyond(&after.keys).into_iter().filter_map(key_id).collect();
    let is_for_old_key = after.ds.records().into_iter().filter_map(key_id).any(|id| removed.contains(&id));
    (before.ds.rrsets.is_empty() && is_for_old_key).then(|| {
        "BEFORE has no DS, and AFTER has one for a key that only BEFORE has. If it is the parent's present DS, it belongs in BEFORE: the command takes it with --old-ds.".into()
    })
}

/// A signer may replace signatures bit by bit, so a few answers do not show that a key is out of use.
fn key_removed_unseen([before, after]: [&State; 2]) -> Option<String> {
    let (removed, signers) = (before.keys.beyond(&after.keys), before.keys.signers());
    let zsks: Vec<(u16, u8)> = removed.into_iter().filter_map(key_id).filter(|id| !signers.contains(id)).collect();
    (!before.is_whole() && !before.ds.rrsets.is_empty() && !zsks.is_empty()).then(|| {
        format!(
            "That holds only if nothing is still signed by {}, which only the whole zone can show.",
            name_keys(zsks)
        )
    })
}

/// RFC 6781 4.1.4.
fn algorithm_left_early([before, after]: [&State; 2]) -> Option<String> {
    let (had, has) = (before.algorithms(), after.algorithms());
    let (_, gone) = before
        .ds
        .records()
        .into_iter()
        .filter_map(key_id)
        .find(|(_, number)| had.contains(number) && !has.contains(number))?;
    Some(format!(
        "Resolvers that support only algorithm {} fail while they have its DS. Remove that DS first.",
        algorithm::describe(gone)
    ))
}

pub(super) fn warnings(mixes: &Mixes, states: [&State; 2], is_safe: bool) -> Vec<Finding> {
    let [before, after] = states;
    let has_lost_its_ds = !before.ds.rrsets.is_empty() && after.ds.rrsets.is_empty() && !after.keys.rrsets.is_empty();
    let doubts =
        if is_safe {
            vec![without_any_ds(mixes, states), key_removed_unseen(states), algorithm_left_early(states)]
        } else {
            vec![has_lost_its_ds.then(|| {
                "AFTER is signed and has no DS, which turns DNSSEC off. If that is not meant, add the DS.".into()
            })]
        };
    doubts
        .into_iter()
        .chain([ds_on_the_wrong_side(states)])
        .flatten()
        .map(|message| Finding::new(&rules::CHANGE_IN_DOUBT, message))
        .collect()
}
