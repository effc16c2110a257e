//! Turns the outcome of each signature into findings.

use crate::diagnose::{Diagnoser, about_signature};
use crate::dns::time::{self, DAY};
use crate::dns::{Finding, Name, value};
use crate::dnssec::algorithm;
use crate::evidence::{Evidence, Rrset, SourceId};
use crate::limits;
use crate::rules::{self, Rule, Severity};
use crate::validate::{Examined, Obstacle, RrsetCheck, SignatureResult, Support};

/// A validator with a slow clock rejects a signature younger than this.
const CLOCK_ERROR_SECONDS: i64 = 300;

/// One signature on an RRset, to speak of.
struct Signature<'s> {
    diagnoser: &'s Diagnoser<'s>,
    rrset: &'s Rrset,
    one: &'s Examined<'s>,
}

/// What is wrong or risky about an RRset's signatures. `accepts` says which of them can count, and `zone` is the zone
/// that has a key to sign it with.
pub(crate) fn explain(
    diagnoser: &Diagnoser,
    rrset: &Rrset,
    examined: &[Examined],
    accepts: impl Fn(&Examined) -> bool,
    support: Support,
    zone: Option<&Name>,
) -> Vec<Finding> {
    let is_sound = matches!(support, Support::Valid { .. });
    let is_broken = support.security().is_broken();
    let mut findings = Vec::new();
    for one in examined {
        let signature = Signature { diagnoser, rrset, one };
        let is_fatal = is_broken && diagnoser.checker.counts(one.signature.algorithm);
        let fault =
            signature.early_in_rollover().filter(|_| is_sound).or_else(|| Some(signature.fault()?.fatal_if(is_fatal)));
        findings.extend(fault);
        findings.extend(signature.out_of_period().map(|finding| finding.fatal_if(is_fatal)));
        if let SignatureResult::Unchecked(obstacle) = one.outcome {
            findings.push(signature.unchecked(obstacle).fatal_if(!is_sound));
            if obstacle == Obstacle::OwnerUnknown && !is_sound && signature.is_in_zone_file() {
                findings.push(signature.misread_or_bad());
            }
        }
    }
    let is_explained = findings.iter().any(|finding| finding.severity == Severity::Error);
    if let Some(zone) = zone.filter(|_| is_broken && !is_explained) {
        findings.push(missing(diagnoser.checker.evidence, rrset, zone));
    }
    if let Some(one) = examined.iter().filter(|one| one.is_valid() && accepts(one)).max_by_key(|one| one.expiration) {
        let longest = Signature { diagnoser, rrset, one };
        findings
            .extend([longest.ends_soon(), longest.just_started(examined), longest.wrong_ttl()].into_iter().flatten());
    }
    findings
}

/// A key that is in one version of a zone may be missing from another.
pub(super) fn note_other_version(check: &RrsetCheck, findings: &mut [Finding]) {
    let is_crossed = check
        .keys
        .rrset
        .and_then(Rrset::zone_file)
        .zip(check.rrset.zone_file())
        .is_some_and(|(keys, data)| keys != data);
    for finding in findings.iter_mut().filter(|finding| is_crossed && *finding.rule == rules::RRSIG_NO_KEY) {
        finding.set(value::IN_OTHER_VERSION, &true);
    }
}

pub(super) fn missing(evidence: Evidence, rrset: &Rrset, zone: &Name) -> Finding {
    let title = evidence.title(rrset);
    let message = if rrset.is_signed() {
        format!("{title} has no signature by a key of {zone:#} that counts.")
    } else {
        format!("{title} has no signature, though {zone:#} is signed.")
    };
    Finding::new(&rules::RRSIG_MISSING, message).on(evidence.index.first(rrset)).in_zone(zone).caused_by(zone)
}

pub(super) fn not_given(evidence: Evidence, check: &RrsetCheck) -> Option<Finding> {
    if check.support != Support::NotGiven {
        return None;
    }
    let message = format!("The input has no signature for {}.", evidence.title(check.rrset));
    Some(Finding::new(&rules::CHAIN_INCOMPLETE, message).on(evidence.index.first(check.rrset)).in_zone(&check.zone))
}

pub(crate) fn valid(evidence: Evidence, rrset: &Rrset, one: &Examined) -> Finding {
    about_signature(evidence, &rules::RRSIG_VALID, rrset, one, "is valid")
}

/// One finding for all the signatures that are valid, `first` among them.
pub(crate) fn all_valid(first: Finding, records: Vec<usize>) -> Finding {
    match records.len() {
        1 => first,
        count => Finding::new(&rules::RRSIG_VALID, format!("{count} signatures are valid.")).on_all(records),
    }
}

impl Signature<'_> {
    fn evidence(&self) -> Evidence<'_> {
        self.diagnoser.checker.evidence
    }

    fn now(&self) -> i64 {
        self.diagnoser.checker.time_of(self.rrset)
    }

    fn is_in_zone_file(&self) -> bool {
        matches!(self.rrset.source, SourceId::Zone(_))
    }

    fn finding(&self, rule: &'static Rule, predicate: &str) -> Finding {
        about_signature(self.evidence(), rule, self.rrset, self.one, predicate)
    }

    /// A finding that is one for all that this key signs.
    fn by_key(&self, rule: &'static Rule, predicate: &str) -> Finding {
        let signature = &self.one.signature;
        self.finding(rule, predicate).caused_by(format!("{:#} {}", signature.signer, signature.key_tag))
    }

    /// A finding about its dates or TTL, which is one for the whole zone.
    fn timed(&self, rule: &'static Rule, predicate: &str) -> Finding {
        self.finding(rule, predicate)
            .value("inception", time::rfc3339(self.one.inception))
            .value("expiration", time::rfc3339(self.one.expiration))
            .caused_by(&self.one.signature.signer)
    }

    fn when(&self, moment: i64) -> String {
        format!("{}, at {}", time::relative(moment, self.now()), time::readable(moment))
    }

    fn unchecked(&self, obstacle: Obstacle) -> Finding {
        let signature = &self.one.signature;
        let reason = match obstacle {
            Obstacle::NoKeys => format!("that key of {:#} was not given", signature.signer),
            Obstacle::NoRecords => "the records that it covers were not given".into(),
            Obstacle::OwnerUnknown => "the full names of the records are not known".into(),
            Obstacle::StringsJoined => "Google's JSON runs the strings of a TXT record together".into(),
            Obstacle::Unsupported => format!("algorithm {} is not supported", algorithm::describe(signature.algorithm)),
            Obstacle::OverLimit => format!(
                "the limits are {} signatures per RRset, {} keys per tag, {} keys per name and {} GiB hashed",
                limits::SIGNATURES_PER_RRSET,
                limits::KEYS_PER_TAG,
                limits::KEYS_PER_NAME,
                limits::SIGNED_BYTES >> 30
            ),
        };
        let rule = match obstacle {
            Obstacle::OverLimit => &rules::LIMIT_EXCEEDED,
            Obstacle::StringsJoined => &rules::EVIDENCE_DESTROYED,
            _ => &rules::RRSIG_UNCHECKED,
        };
        self.finding(rule, &format!("was not checked: {reason}")).caused_by(reason)
    }

    fn misread_or_bad(&self) -> Finding {
        let message = format!(
            "The signature on {} does not verify. Either it is bad, or names without a final dot were misread.",
            self.evidence().title(self.rrset)
        );
        Finding::new(&rules::OWNER_UNKNOWN, message).on(self.one.record).merged()
    }

    /// A new algorithm's signatures are published before its key, and an old one's are removed after it (RFC 6781 4.1.4).
    fn early_in_rollover(&self) -> Option<Finding> {
        let signature = &self.one.signature;
        let keys = self.diagnoser.checker.keys(&signature.signer);
        if !matches!(self.one.outcome, SignatureResult::NoKey)
            || keys.iter().any(|key| key.dnskey.algorithm == signature.algorithm)
        {
            return None;
        }
        let predicate = format!(
            "has algorithm {}, of which no key is published. That is the first or last step of an algorithm rollover, and another signature holds",
            algorithm::describe(signature.algorithm)
        );
        let finding = self.by_key(&rules::RRSIG_NO_KEY, &predicate).severity(Severity::Info);
        Some(finding.fix("Nothing needs doing now. Go on with the rollover once the old records have left all caches."))
    }

    fn fault(&self) -> Option<Finding> {
        let signature = &self.one.signature;
        Some(match self.one.outcome {
            SignatureResult::Verified { der: false, .. } | SignatureResult::Unchecked(_) => return None,
            SignatureResult::Verified { der: true, .. } => {
                self.by_key(&rules::RRSIG_DER_ENCODED, "is DER-encoded, as old DSA signers wrote it").fatal_if(false)
            }
            SignatureResult::Failed(key) => self.diagnoser.signature(self.rrset, self.one, key),
            SignatureResult::UnusableKey(_, defect) => {
                self.by_key(&rules::RRSIG_KEY_UNUSABLE, &format!("cannot count: that key {defect}"))
            }
            SignatureResult::NoKey => self.diagnoser.key_tag(self.rrset, self.one).unwrap_or_else(|| {
                self.by_key(
                    &rules::RRSIG_NO_KEY,
                    &format!("cannot be verified: {:#} publishes no such key", signature.signer),
                )
            }),
            SignatureResult::WrongSigner => {
                let predicate = format!("names {:#} as its signer, which cannot hold these records", signature.signer);
                self.by_key(&rules::RRSIG_WRONG_SIGNER, &predicate)
            }
            SignatureResult::WrongLabels => {
                let owner = &self.rrset.owner;
                let possible = if self.is_in_zone_file() {
                    format!("it must count {}", owner.label_count() - usize::from(owner.is_wildcard()))
                } else {
                    format!("{} to {} are possible", signature.signer.label_count(), owner.label_count())
                };
                self.by_key(
                    &rules::RRSIG_WRONG_LABELS,
                    &format!("counts {} labels, where {possible}", signature.labels),
                )
            }
        })
    }

    fn out_of_period(&self) -> Option<Finding> {
        let Examined { inception, expiration, is_current, .. } = *self.one;
        if is_current {
            None
        } else if expiration < inception {
            Some(self.timed(&rules::RRSIG_PERIOD_INVERTED, "expires before it starts"))
        } else if expiration < self.now() {
            Some(self.timed(&rules::RRSIG_EXPIRED, &format!("expired {}", self.when(expiration))))
        } else {
            Some(
                self.timed(
                    &rules::RRSIG_NOT_YET_VALID,
                    &format!("is not valid yet: it starts {}", self.when(inception)),
                ),
            )
        }
    }

    /// The highest TTL that the input gives the signed records.
    fn served_ttl(&self) -> Option<u32> {
        let records = self.one.vouches_for().iter().map(|&index| self.evidence().record(index));
        records.filter(|record| record.ttl_given).map(|record| record.ttl).max()
    }

    fn ends_soon(&self) -> Option<Finding> {
        let left = self.one.expiration - self.now();
        if left < 3 * DAY && left * 4 < self.one.expiration - self.one.inception {
            return Some(
                self.timed(&rules::RRSIG_EXPIRES_SOON, &format!("expires {}", self.when(self.one.expiration))),
            );
        }
        let ttl = self.served_ttl().map(i64::from).filter(|&ttl| ttl > left)?;
        let predicate = format!("expires in {}, before its TTL of {} runs out", time::span(left), time::span(ttl));
        Some(self.timed(&rules::RRSIG_TTL_BEYOND_EXPIRY, &predicate))
    }

    fn just_started(&self, all: &[Examined]) -> Option<Finding> {
        let is_young = |one: &Examined| self.now() - one.inception < CLOCK_ERROR_SECONDS;
        all.iter().filter(|one| one.is_valid()).all(is_young).then(|| {
            self.timed(
                &rules::RRSIG_JUST_STARTED,
                &format!("started {}", time::relative(self.one.inception, self.now())),
            )
        })
    }

    fn wrong_ttl(&self) -> Option<Finding> {
        let ttl = self.served_ttl()?;
        let own_ttl = self.evidence().record(self.one.record).ttl;
        let original = self.one.signature.original_ttl;
        if ttl.max(own_ttl) > original {
            let predicate = format!("was made for TTL {original}, and is served with {}", ttl.max(own_ttl));
            // Validators only cut such a TTL down (RFC 4035 5.3.3), but some servers refuse to load the zone.
            let stops_loading = self.is_in_zone_file() && ttl > original;
            return Some(self.timed(&rules::RRSIG_TTL_EXCEEDS_ORIGINAL, &predicate).fatal_if(stops_loading));
        }
        // Anywhere else a cache may have counted it down.
        if !self.is_in_zone_file() || (ttl == original && own_ttl == ttl) {
            return None;
        }
        let predicate = format!("has TTL {own_ttl} and Original TTL {original}, and the records have {ttl}");
        Some(self.timed(&rules::RRSIG_TTL_MISMATCH, &predicate))
    }
}
