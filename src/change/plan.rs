//! The safe way from one state to another: the steps that are missing, in order (RFC 6781 4.1 to 4.3, RFC 7583 3).

use super::lifetimes::Lifetimes;
use super::mixes::Age::{New, Old};
use super::mixes::Mixes;
use super::state::{State, key_id};
use crate::dns::Record;
use crate::dns::words::list;
use crate::dnssec::{Digest, Ds, make_ds};
use crate::explain::{Plan, PlanStep};
use crate::rules::Actor::{self, DnsHost, Registrar};
use crate::types::Registry;

pub(super) struct Planner<'p, 'a> {
    pub before: &'p State<'a>,
    pub after: &'p State<'a>,
    pub mixes: &'p Mixes,
    pub ttl: Lifetimes,
    pub is_move: bool,
}

fn step(actor: Actor, action: impl Into<String>, records: &[&Record], wait_seconds: u32) -> PlanStep {
    let records = records.iter().map(|record| Registry::built_in().print(record)).collect();
    PlanStep { actor, action: action.into(), records, wait_seconds }
}

/// "key 1", or "keys 1 and 2".
pub(super) fn name_keys(ids: impl IntoIterator<Item = (u16, u8)>) -> String {
    let mut tags: Vec<u16> = ids.into_iter().map(|(tag, _)| tag).collect();
    crate::dns::sort::ascending(&mut tags);
    tags.dedup();
    format!("{} {}", if tags.len() == 1 { "key" } else { "keys" }, list(tags))
}

fn keys_of(records: &[&Record]) -> String {
    name_keys(records.iter().filter_map(|record| key_id(record)))
}

/// Nothing follows the last step, so it needs no wait.
fn plan(title: &str, mut steps: Vec<PlanStep>) -> Plan {
    steps.last_mut().into_iter().for_each(|last| last.wait_seconds = 0);
    Plan { title: title.into(), steps }
}

impl Planner<'_, '_> {
    pub fn plans(&self) -> Vec<Plan> {
        let (before, after) = (self.before, self.after);
        let is_protected = |age| self.mixes.get([age; 3]).is_some_and(|mix| !mix.entry.is_unprotected());
        let has_only_new_keys = after.keys.beyond(&before.keys).len() == after.keys.records().len();
        match (is_protected(Old), is_protected(New)) {
            (false, _) => vec![self.turning_on()],
            (true, false) => vec![self.turning_off()],
            _ => {
                let may_be_move = self.is_move || has_only_new_keys;
                // RFC 6781 4.3.5.1: each host must be able to serve the other's key.
                let can_cooperate = may_be_move && before.algorithms() == after.algorithms();
                let plans = [
                    (!self.is_move).then(|| self.rollover()),
                    can_cooperate.then(|| self.move_with_help()),
                    may_be_move.then(|| self.move_without_help()),
                ];
                plans.into_iter().flatten().collect()
            }
        }
    }

    /// Until the last answer of the zone as it was has left all caches.
    fn until_old_zone_is_gone(&self, is_move: bool) -> u32 {
        self.ttl.keys.max(self.ttl.data).saturating_add(if is_move { self.ttl.delegation } else { 0 })
    }

    fn publish_ds(&self) -> PlanStep {
        step(Registrar, "Make these the only DS records.", &self.after.ds.records(), self.ttl.ds)
    }

    fn remove_ds(&self) -> PlanStep {
        step(Registrar, "Remove every DS record, and keep the zone signed.", &[], self.ttl.ds)
    }

    fn turning_on(&self) -> Plan {
        let action = "Serve the signed zone, with no DS at the parent yet.";
        let sign = step(DnsHost, action, &self.after.keys.records(), self.until_old_zone_is_gone(false));
        let moving = if self.is_move {
            vec![PlanStep { wait_seconds: 0, ..sign }, self.change_name_servers()]
        } else {
            vec![sign]
        };
        plan("Turn DNSSEC on", [moving, vec![self.publish_ds()]].concat())
    }

    fn turning_off(&self) -> Plan {
        plan("Turn DNSSEC off", vec![self.remove_ds(), step(DnsHost, "Change the zone as planned.", &[], 0)])
    }

    fn rollover_title(&self) -> &'static str {
        let (before, after) = (self.before, self.after);
        let is_data_resigned = before.data.signers() != after.data.signers();
        let is_ds_changed = !before.ds.has_same_records(&after.ds);
        let is_combined =
            after.data_keys().iter().any(|key| after.ds.records().iter().any(|ds| key_id(ds) == key_id(key)));
        match (is_ds_changed, is_data_resigned) {
            _ if before.algorithms() != after.algorithms() => "Roll the algorithm",
            (_, true) if is_combined => "Roll the combined key",
            (true, true) => "Roll the KSK and the ZSK",
            (true, false) => "Roll the KSK",
            (false, _) => "Roll the ZSK",
        }
    }

    /// Both sets of keys at once, so that every old and new part finds its own.
    fn publish_both(&self, is_new_algorithm: bool, needs_both_ksks: bool) -> PlanStep {
        let new_keys = self.after.keys.beyond(&self.before.keys);
        let mut action = match new_keys[..] {
            [] => "Keep the present keys.".into(),
            _ => format!("Publish {} beside the present keys.", keys_of(&new_keys)),
        };
        if needs_both_ksks {
            let signers = self.before.keys.signers().into_iter().chain(self.after.keys.signers());
            action += &format!(" Sign the key set with {}.", name_keys(signers));
        }
        if is_new_algorithm {
            let signers = self.before.data.signers().into_iter().chain(self.after.data.signers());
            action += &format!(" Sign all other records with {}.", name_keys(signers));
        }
        step(
            DnsHost,
            action,
            &new_keys,
            if is_new_algorithm { self.until_old_zone_is_gone(false) } else { self.ttl.keys },
        )
    }

    /// A DS set or data that the new keys would fail must go before them, and what needs them must come after.
    fn rollover(&self) -> Plan {
        let (before, after, mixes) = (self.before, self.after, self.mixes);
        let (must_ds_go, must_data_go) = (!mixes.does_ds_fit(Old, New), !mixes.do_keys_fit(New, Old));
        let (must_ds_wait, must_data_wait) = (!mixes.does_ds_fit(New, Old), !mixes.do_keys_fit(Old, New));
        let needs_both = (must_ds_go && must_ds_wait) || (must_data_go && must_data_wait);
        let is_new_algorithm = after.algorithms().iter().any(|algorithm| !before.algorithms().contains(algorithm));
        let is_ds_changed = !before.ds.has_same_records(&after.ds);
        let is_ds_early = must_ds_go || (needs_both && is_ds_changed);
        // With a new algorithm the first step has signed the data twice already.
        let is_data_early =
            if needs_both { !is_new_algorithm && (must_data_go || must_data_wait) } else { must_data_go };
        let is_data_late = must_data_wait && !needs_both;
        let signing = format!("Sign all records but the key set with {}.", name_keys(after.data.signers()));

        let mut steps =
            Vec::from_iter(needs_both.then(|| self.publish_both(is_new_algorithm, must_ds_go || must_ds_wait)));
        if is_data_early {
            steps.push(step(DnsHost, signing.clone(), &[], self.ttl.data));
        }
        if is_ds_early {
            steps.push(self.publish_ds());
        }
        let mut action = format!("Make these the only keys, and sign them with {}.", name_keys(after.keys.signers()));
        if !is_data_early && !is_data_late && before.data.signers() != after.data.signers() {
            action += &format!(" {signing}");
        }
        let wait = if is_new_algorithm { self.until_old_zone_is_gone(false) } else { self.ttl.keys };
        steps.push(step(DnsHost, action, &after.keys.records(), wait));
        if is_data_late {
            steps.push(step(DnsHost, signing, &[], 0));
        }
        if is_ds_changed && !is_ds_early {
            steps.push(self.publish_ds());
        }
        plan(self.rollover_title(), steps)
    }

    fn change_name_servers(&self) -> PlanStep {
        let records = if self.is_move { self.after.name_servers.records() } else { Vec::new() };
        let action = "Change the name servers to the new host's. The old host must go on serving the zone.";
        step(Registrar, action, &records, self.until_old_zone_is_gone(true))
    }

    /// SHA-256 DS records for the old keys that have only SHA-1 ones, which are ignored beside any other (RFC 4509 3).
    fn stronger_than_sha1(&self) -> Vec<Record> {
        let present = self.before.ds.records();
        let has_only_sha1 = |key: &&Record| {
            let mut own =
                present.iter().filter(|ds| key_id(ds) == key_id(key)).filter_map(|ds| Ds::parse(&ds.rdata)).peekable();
            own.peek().is_some() && own.all(|ds| Digest::from_number(ds.digest_type) == Some(Digest::Sha1))
        };
        self.before
            .keys
            .records()
            .into_iter()
            .filter(has_only_sha1)
            .filter_map(|key| make_ds(key, Digest::Sha256))
            .collect()
    }

    /// RFC 6781 4.3.5.1 and RFC 8901 2.1.2.
    fn move_with_help(&self) -> Plan {
        let (before, after, mixes) = (self.before, self.after, self.mixes);
        let (lends_old_keys, needs_both_ds) = (!mixes.do_keys_fit(New, Old), !mixes.does_ds_fit(Old, New));
        let mut steps = Vec::new();
        if lends_old_keys {
            steps.push(step(
                DnsHost,
                "At the new host, add the old host's signing keys to the key set.",
                &before.data_keys(),
                0,
            ));
        }
        if !mixes.do_keys_fit(Old, New) {
            let action = "At the old host, add the new host's signing keys to the key set.";
            steps.push(step(DnsHost, action, &after.data_keys(), self.ttl.keys));
        }
        if needs_both_ds {
            let stronger = self.stronger_than_sha1();
            let added: Vec<&Record> = stronger.iter().chain(after.ds.beyond(&before.ds)).collect();
            steps.push(step(Registrar, "Add these DS records beside the present ones.", &added, self.ttl.ds));
        }
        steps.extend([self.change_name_servers(), step(DnsHost, "Close the zone at the old host.", &[], 0)]);
        if lends_old_keys {
            steps.push(step(DnsHost, format!("At the new host, remove {}.", keys_of(&before.data_keys())), &[], 0));
        }
        if !before.ds.has_same_records(&after.ds) {
            steps.push(self.publish_ds());
        }
        plan("Move to another host, with the old host's help", steps)
    }

    /// RFC 6781 4.3.5.2: the zone goes without protection for a while.
    fn move_without_help(&self) -> Plan {
        let steps = vec![self.remove_ds(), self.change_name_servers(), self.publish_ds()];
        plan("Move to another host without the old host's help, unprotected meanwhile", steps)
    }
}
