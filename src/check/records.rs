//! The checks that any set of records gets, whether a snippet or a whole zone.

use std::collections::HashMap;

use super::checker::Checker;
use super::ds::{DsLink, about_ds, ds_title, working_keys};
use super::index::Set;
use super::parts::Part;
use super::signature::Examined;
use super::signature_findings::Context;
use crate::dns::{Class, Finding, Findings, Name, Owner, Type, flag, sort};
use crate::dnssec::Ds;
use crate::rules;

/// For each zone whose DS or anchor matches, the keys through which trust enters, by record index.
pub type EntryKeys = HashMap<Name, Vec<usize>>;

/// The deepest whole zone that holds a name. `apexes` are in canonical order.
fn apex_of<'n>(apexes: &[&'n Name], name: &Name) -> Option<&'n Name> {
    let before = apexes[..apexes.partition_point(|&apex| apex <= name)].last()?;
    if name.is_within(before) {
        Some(before)
    } else {
        name.ancestors().find_map(|above| Some(apexes[apexes.binary_search(&&above).ok()?]))
    }
}

impl Checker<'_> {
    /// Checks every DS, against its keys where they are given. `apexes` are the zones that are here whole.
    pub fn check_ds_records(&self, apexes: &[&Name], findings: &mut Findings) -> EntryKeys {
        let mut entry_keys = EntryKeys::new();
        let mut owners: Vec<&Name> =
            self.index.sets.iter().filter(|set| set.rtype == Type::DS).map(|set| &set.owner).collect();
        owners.dedup();
        for owner in owners {
            let (records, out_of_date): (Vec<usize>, _) =
                self.index.records(owner, Type::DS).partition(|&ds| self.document.is_in_force(ds, self.now));
            for index in out_of_date {
                let tag = Ds::parse(&self.record(index).rdata).map_or(0, |ds| ds.key_tag);
                findings.push(
                    Finding::new(&rules::ANCHOR_OUT_OF_DATE, format!("Anchor {tag} is outside its dates.")).on(index),
                );
            }
            let (keys, is_complete) = (self.keys(owner), apexes.binary_search(&owner).is_ok());
            let links = self.link_ds(&records, keys, is_complete);
            let mut own = Findings::default();
            if keys.is_empty() {
                self.report_lone_ds(&links, apex_of(apexes, owner).is_some(), &mut own);
            } else if records.iter().any(|&ds| self.record(ds).owner_state == Owner::Missing) {
                let message = "The DS cannot be checked without the domain name, which its digest covers too.";
                own.push(Finding { records: records.clone(), ..Finding::new(&rules::OWNER_UNKNOWN, message) });
            } else {
                self.report_ds(&links, keys, is_complete, &mut own);

                entry_keys.extend(Some((owner.clone(), working_keys(&links))).filter(|(_, keys)| !keys.is_empty()));
            }
            self.inspect_undiagnosed(&links, &mut own);
            findings.extend(own.into_vec());
        }
        entry_keys
    }

    /// A diagnosis already says what is wrong with a digest, so its length is not a second mistake.
    pub fn inspect_undiagnosed(&self, links: &[DsLink], findings: &mut Findings) {
        for link in links {
            let is_about_it =
                |finding: &Finding| finding.comparison.is_some() && finding.records.contains(&link.record);
            if !findings.iter().any(is_about_it) {
                let mut own = Findings::default();
                self.inspect_ds(link.record, &mut own);
                findings.extend(own.into_vec().into_iter().map(|f| f.fatal_if(!links.iter().any(|link| link.works))));
            }
        }
    }

    fn report_lone_ds(&self, links: &[DsLink], is_in_zone: bool, findings: &mut Findings) {
        for link in links {
            let record = self.record(link.record);
            let message =
                format!("{} was not compared with a key: none was given for that name.", ds_title(record, &link.ds));
            // A zone never holds its children's keys, so their absence is not worth a word.
            let unchecked =
                (!is_in_zone).then(|| about_ds(&rules::DS_UNCHECKED, link.record, record, &link.ds, message).merged());
            findings.extend(self.diagnose_misplaced_ds(link.record, &link.ds).or(unchecked));
        }
    }

    /// Whether signatures that `accept` takes vouch for every record of the set.
    pub fn is_vouched_for(&self, set: &Set, examined: &[Examined], accept: impl Fn(&Examined) -> bool) -> bool {
        let good: Vec<&[usize]> =
            examined.iter().filter(|one| one.is_valid() && accept(one)).map(Examined::vouches_for).collect();
        let members = self.index.members(set);
        if good.iter().any(|covered| covered.len() >= members.len()) {
            return true;
        }
        let covered = self.distinct(good.concat());
        // The NSEC on the other side of a zone cut is another RRset.
        let side = |index: usize| set.rtype == Type::NSEC && self.is_apex_nsec(index);
        let own =
            members.iter().copied().filter(|&member| covered.iter().take(2).any(|&one| side(one) == side(member)));
        !good.is_empty() && covered.len() == self.distinct(own).len()
    }

    /// The keys in a zone's own DNSKEY set. A reply or a key file beside the zone may hold others.
    fn own_keys(&self, apex: &Name) -> Vec<usize> {
        let sets = self
            .index
            .find(apex, Type::DNSKEY)
            .iter()
            .filter(|set| (set.message, set.part) == (0, self.part_of_zone(apex)));
        let own: Vec<&[u8]> =
            sets.flat_map(|set| self.index.members(set)).map(|&key| &self.record(key).rdata[..]).collect();
        self.keys(apex).iter().map(|key| key.index).filter(|&key| own.contains(&&self.record(key).rdata[..])).collect()
    }

    /// Checks every signature. `contexts` has an entry for each set: `None` where its signatures mean nothing.
    /// Returns, in order, the zones with a set that its signatures were not shown to vouch for.
    pub fn check_signatures<'n>(
        &self,
        entry_keys: &EntryKeys,
        contexts: &[Option<Context>],
        apexes: &[&'n Name],
        findings: &mut Findings,
    ) -> Vec<&'n Name> {
        let (mut first, mut valid, mut unproved) = (None, Vec::new(), Vec::new());
        let own_keys: EntryKeys = apexes.iter().map(|&apex| (apex.clone(), self.own_keys(apex))).collect();
        for (set, &context) in self.index.sets.iter().zip(contexts).filter(|(set, _)| set.is_signed()) {
            let Some(context) = context else { continue };
            let examined = self.examine(set);
            let entry = (set.rtype == Type::DNSKEY).then(|| entry_keys.get(&set.owner)).flatten();
            let apex = match apex_of(apexes, &set.owner).filter(|_| context == Context::Zone) {
                // At a cut the parent has sets of its own.
                Some(apex) if set.part != self.part_of_zone(apex) => {
                    apex.parent().and_then(|above| apex_of(apexes, &above))
                }
                apex => apex,
            };
            let allowed = [entry, apex.and_then(|apex| own_keys.get(apex))];
            let accept = |one: &Examined| {
                (self.counts(one.signature.algorithm) || !self.has_counting_key(&one.signature.signer))
                    && apex.is_none_or(|apex| one.signature.signer == *apex)
                    && one.key().is_some_and(|key| {
                        !key.is_revoked() && allowed.iter().flatten().all(|keys| keys.contains(&key.index))
                    })
            };
            if !self.judge(set, &examined, accept, context, apex, findings) {
                unproved.extend(apex.filter(|apex| unproved.last() != Some(apex)));
            }
            for one in examined.iter().filter(|one| one.is_valid()) {
                first.get_or_insert_with(|| self.about_signature(&rules::RRSIG_VALID, set, one, "is valid"));
                valid.push(one.record);
            }
        }
        findings.extend(first.map(|first| self.valid_signatures(first, valid)));
        sort::ascending(&mut unproved);
        unproved
    }

    pub fn part_of_zone(&self, apex: &Name) -> Part {
        let soa = || self.index.find(apex, Type::SOA).iter().find(|set| set.message == 0);
        self.index.has_parts().then(soa).flatten().map_or(0, |soa| soa.part)
    }

    /// Notes on the types and messages that the input uses.
    pub fn check_usage(&self, findings: &mut Findings) {
        let mut seen = std::collections::HashSet::new();
        for set in self.index.sets.iter().filter(|set| set.has_members() && seen.insert((set.rtype, set.class))) {
            let name = self.registry.name(set.rtype);
            let mut note = |rule, message: String| findings.push(Finding::new(rule, message).on(self.index.first(set)));
            let Some(definition) = self.registry.get(set.rtype) else {
                note(&rules::TYPE_UNKNOWN, format!("{name} has no definition here."));
                continue;
            };
            if definition.has_option('I') && set.class != Class::IN {
                note(
                    &rules::TYPE_WRONG_CLASS,
                    format!("{name} is defined for class IN, and is used in {}.", set.class),
                );
            }
            if definition.has_option('O') {
                note(&rules::TYPE_OBSOLETE, format!("{name} is obsolete."));
            } else if definition.has_option('E') {
                note(&rules::TYPE_EXPERIMENTAL, format!("{name} is experimental."));
            }
            if definition.has_option('X') && definition.user_defined {
                note(&rules::TYPE_NEEDS_SUPPORT, format!("{name} needs extra processing by servers."));
            }
        }
        for message in self.document.messages.iter().filter(|message| message.has(flag::TC)) {
            findings.push(Finding::new(&rules::MESSAGE_TRUNCATED, "A reply is marked as truncated.").at(message.place));
        }
    }
}
