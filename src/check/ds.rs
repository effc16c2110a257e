//! Compares DS records with a zone's keys (RFC 4035 5.2).

use super::checker::{Checker, Key};
use crate::dns::encoding::{decimal, from_hex};
use crate::dns::{Finding, Findings, Name, Owner, Record, Type};
use crate::dnssec::{Digest, Dnskey, Ds, Rrsig, algorithm, ds_input};
use crate::limits;
use crate::rules::{self, Rule};

/// One DS and what became of it.
pub struct DsLink<'k> {
    pub record: usize,
    pub ds: Ds<'k>,
    /// The key whose digest it holds.
    pub key: Option<&'k Key<'k>>,
    /// Whether validators look at it at all: they drop unsupported ones, and SHA-1 beside something better.
    pub is_considered: bool,
    /// Whether it leads to a usable key that, as far as can be seen, signs the key set.
    pub works: bool,
}

/// The keys that these DS records lead to, by record index.
pub fn working_keys(links: &[DsLink]) -> Vec<usize> {
    links.iter().filter(|link| link.works).filter_map(|link| Some(link.key?.index)).collect()
}

pub fn matches(ds: &Ds, owner: &Name, key: &Key) -> bool {
    (ds.key_tag, ds.algorithm) == (key.tag, key.dnskey.algorithm)
        && Digest::from_number(ds.digest_type).is_some_and(|d| d.of(&ds_input(owner, &key.record.rdata)) == ds.digest)
}

pub fn about_ds(rule: &'static Rule, index: usize, record: &Record, ds: &Ds, message: String) -> Finding {
    Finding::new(rule, message).on(index).value("zone", &record.owner).value("key_tag", ds.key_tag)
}

/// "The DS 12345 for example.".
pub fn ds_title(record: &Record, ds: &Ds) -> String {
    match record.owner_state {
        Owner::Missing => format!("The DS {}", ds.key_tag),
        _ => format!("The DS {} for {}", ds.key_tag, record.owner),
    }
}

impl Checker<'_> {
    /// Whether a signature on the zone's key set names this key. `None` if the input cannot tell.
    pub fn signs_key_set(&self, key: &Key, is_complete: bool) -> Option<bool> {
        let versions = self.index.find(&key.record.owner, Type::DNSKEY);
        let signatures = versions.iter().flat_map(|set| self.index.signatures(set));
        let signatures: Vec<Rrsig> =
            signatures.take(1024).filter_map(|&index| Rrsig::parse(&self.record(index).rdata)).collect();
        if signatures.iter().any(|one| (one.key_tag, one.algorithm) == (key.tag, key.dnskey.algorithm)) {
            return Some(true);
        }
        // In a hand-picked snippet a KSK's signature may just have been left out, unless another KSK's is there.
        let by_a_ksk =
            signatures.iter().flat_map(|one| self.named_keys(one)).any(|other| other.dnskey.has(Dnskey::SEP));
        (is_complete || by_a_ksk || versions.iter().any(|set| self.expects_signatures(set))).then_some(false)
    }

    pub fn link_ds<'k>(&'k self, records: &[usize], keys: &'k [Key<'k>], is_complete: bool) -> Vec<DsLink<'k>> {
        let records = self.distinct(records.iter().copied());
        let parsed = records.into_iter().filter_map(|index| Some((index, Ds::parse(&self.record(index).rdata)?)));
        let parsed: Vec<(usize, Ds)> = parsed.take(limits::KEYS_PER_NAME).collect();
        let is_supported = |ds: &Ds| Digest::from_number(ds.digest_type).is_some() && self.counts(ds.algorithm);
        let is_sha1 = |ds: &Ds| ds.digest_type == Digest::Sha1 as u8;
        let has_better_than_sha1 = parsed.iter().any(|(_, ds)| is_supported(ds) && !is_sha1(ds));
        let link = |&(record, ds): &(usize, Ds<'k>)| {
            let key = keys.iter().find(|key| matches(&ds, &self.record(record).owner, key));
            let is_considered = is_supported(&ds) && !(is_sha1(&ds) && has_better_than_sha1);
            let is_usable = |key: &Key| {
                key.defect().is_none() && !key.is_revoked() && self.signs_key_set(key, is_complete) != Some(false)
            };
            DsLink { record, ds, key, is_considered, works: is_considered && key.is_some_and(is_usable) }
        };
        parsed.iter().map(link).collect()
    }

    /// Reports on each DS of one name, whose keys were given.
    pub fn report_ds(&self, links: &[DsLink], keys: &[Key], is_complete: bool, findings: &mut Findings) {
        let some_work = links.iter().any(|link| link.works);
        let any_considered = links.iter().any(|link| link.is_considered);
        for link in links {
            let (record, ds) = (self.record(link.record), &link.ds);
            let about = |rule, rest: String| {
                about_ds(rule, link.record, record, ds, format!("{} {rest}.", ds_title(record, ds)))
            };
            let Some(key) = link.key else {
                // A mistyped algorithm or digest type leaves no DS to consider, and is still not what was meant.
                let diagnosis = self.diagnose_ds(link.record, ds, keys);
                let fatal = !some_work && (link.is_considered || !any_considered);
                // Beside a DS that works, one with no key is as likely to be early as late.
                let advise = |finding: Finding| match some_work && finding.rule.code == rules::DS_NO_KEY.code {
                    true => Finding { replacement: None, ..finding }.fix(
                        "Another DS works. Remove this one, unless it is for a key that is about to be published.",
                    ),
                    false => finding,
                };
                findings.extend(diagnosis.map(|finding| advise(finding).fatal_if(fatal)));
                continue;
            };
            findings.push(about(&rules::DS_MATCH, format!("matches key {}", key.tag)).on(key.index));
            let problem = match key.defect() {
                _ if key.is_revoked() => Some(about(&rules::DS_KEY_REVOKED, "is for a key that is revoked".into())),
                Some(defect) => Some(about(&rules::DS_KEY_UNUSABLE, format!("is for a key that {defect}"))),
                None if self.signs_key_set(key, is_complete) == Some(false) => {
                    Some(about(&rules::DS_KEY_NOT_SIGNING, "is for a key that does not sign the DNSKEY set".into()))
                }
                None => None,
            };
            findings
                .extend(problem.map(|f| self.suggest_ds(f, record, keys).fatal_if(!some_work && link.is_considered)));
            if !link.is_considered && self.counts(ds.algorithm) && !some_work {
                findings.push(about(&rules::DS_SHA1_IGNORED, "uses SHA-1, and is ignored beside a stronger DS".into()));
            }
            if !key.dnskey.has(Dnskey::SEP) {
                findings.push(about(
                    &rules::DS_KEY_NOT_SEP,
                    format!("is for a key with flags {}, not 257", key.dnskey.flags),
                ));
            }
        }
        let is_stranded = |link: &&DsLink| {
            some_work
                && link.is_considered
                && !links.iter().any(|other| other.works && other.ds.algorithm == link.ds.algorithm)
        };
        for link in links.iter().filter(is_stranded) {
            let record = self.record(link.record);
            let message = format!(
                "No DS of algorithm {} for {} leads to a working key.",
                algorithm::describe(link.ds.algorithm),
                record.owner
            );
            findings.push(about_ds(&rules::DS_ALGORITHM_UNMATCHED, link.record, record, &link.ds, message));
        }
    }

    /// People put a DS into a TXT record where their control panel offers no DS.
    pub fn ds_in_text(&self, index: usize) -> Option<Finding> {
        let record = self.record(index);
        let text =
            str::from_utf8(record.rdata.get(1..).filter(|text| text.first().is_some_and(u8::is_ascii_digit))?).ok()?;
        let [tag, algorithm, digest_type, digest] = text.splitn(4, ' ').collect::<Vec<_>>()[..] else { return None };
        let (tag, _, length) =
            (decimal::<u16>(tag)?, decimal::<u8>(algorithm)?, Digest::from_number(decimal(digest_type)?)?.length());
        (from_hex(&digest.replace(' ', "")).ok()?.len() == length)
            .then(|| Finding::new(&rules::DS_AS_TXT, format!("The data of DS {tag} is in a TXT record.")).on(index))
    }

    /// What can be said of a DS by itself.
    pub fn inspect_ds(&self, index: usize, findings: &mut Findings) {
        let record = self.record(index);
        let Some(ds) = Ds::parse(&record.rdata) else { return };
        let about =
            |rule, rest: String| about_ds(rule, index, record, &ds, format!("{} {rest}.", ds_title(record, &ds)));
        // GOST and SM3 digests take 32 bytes.
        let length = Digest::from_number(ds.digest_type)
            .map(Digest::length)
            .or(matches!(ds.digest_type, 3 | 5 | 6).then_some(32));
        match Digest::from_number(ds.digest_type) {
            _ if length.is_some_and(|length| length != ds.digest.len()) => {
                let (found, needed) = (ds.digest.len() * 2, length.unwrap_or(0) * 2);
                let rest =
                    format!("has a digest of {found} hex digits, and digest type {} takes {needed}", ds.digest_type);
                findings.push(about(&rules::DS_DIGEST_LENGTH, rest));
            }
            None => {
                let rest = format!("has digest type {}, which cannot be checked", ds.digest_type);
                findings.push(about(&rules::DS_DIGEST_UNSUPPORTED, rest).caused_by(ds.digest_type));
            }
            Some(Digest::Sha1) => findings.push(about(&rules::DS_DIGEST_DEPRECATED, "uses SHA-1".into()).merged()),
            Some(_) => {}
        }
    }
}
