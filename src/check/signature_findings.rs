//! Turns the outcome of each signature into findings.

use super::checker::Checker;
use super::index::Set;
use super::signature::{Examined, Obstacle, Outcome};
use crate::dns::time::{self, DAY};
use crate::dns::{Finding, Findings, Name, Type};
use crate::dnssec::algorithm;
use crate::limits;
use crate::rules::{self, Rule, Severity};

/// What is known about the surroundings of an RRset.
#[derive(Clone, Copy, PartialEq)]
pub enum Context {
    /// Anything may have been left out.
    Snippet,
    /// Keys and signatures are complete, but a cache may have counted TTLs down.
    Chain,
    /// Everything is here, as the zone has it.
    Zone,
}

impl Checker<'_> {
    /// Reports what is wrong with the signatures of a set, and says whether those that `accept` takes vouch for it.
    /// `zone` is the zone that must have signed it, where that is known.
    pub fn judge(
        &self,
        set: &Set,
        examined: &[Examined],
        accept: impl Fn(&Examined) -> bool,
        context: Context,
        zone: Option<&Name>,
        findings: &mut Findings,
    ) -> bool {
        let is_sound = self.is_vouched_for(set, examined, &accept);
        let obstacle = |one: &Examined| self.obstacle(one, context);
        // A signature that could not be checked may well be the good one.
        let is_in_doubt = |one: &Examined| match obstacle(one) {
            Some(Obstacle::StringsJoined | Obstacle::OwnerUnknown | Obstacle::OverLimit) => true,
            other => other.is_some() && context == Context::Snippet,
        };
        let is_broken = !is_sound && !examined.iter().any(|one| one.is_current && is_in_doubt(one));
        let mut is_explained = false;
        for one in examined {
            let unchecked = obstacle(one).map(|obstacle| self.unchecked(set, one, obstacle).fatal_if(!is_sound));
            let fault = if unchecked.is_none() { self.fault(set, one) } else { None };
            for finding in fault.into_iter().chain(self.out_of_period(set, one)) {
                let finding = finding.fatal_if(is_broken && self.counts(one.signature.algorithm));
                is_explained |= finding.severity == Severity::Error;
                findings.push(finding);
            }
            findings.extend(unchecked);
            if context == Context::Zone && !is_sound && matches!(obstacle(one), Some(Obstacle::OwnerUnknown)) {
                let message = format!(
                    "The signature on {} does not verify. Either it is bad, or names without a final dot were misread.",
                    self.title(set)
                );
                findings.push(Finding::new(&rules::OWNER_UNKNOWN, message).on(one.record).merged());
            }
        }
        if let Some(zone) = zone.filter(|zone| is_broken && !is_explained && self.has_counting_key(zone)) {
            let message = format!("{} has no signature by a key of {zone} that counts.", self.title(set));
            findings.push(
                Finding::new(&rules::RRSIG_MISSING, message)
                    .on(self.index.first(set))
                    .value("zone", zone)
                    .caused_by(zone),
            );
        }
        if let Some(longest) =
            examined.iter().filter(|one| one.is_valid() && accept(one)).max_by_key(|one| one.expiration)
        {
            findings.extend(self.risks(set, longest, examined, context));
        }
        self.timeline.borrow_mut().add(examined, accept, || self.title(set));
        is_sound
    }

    pub fn about_signature(&self, rule: &'static Rule, set: &Set, one: &Examined, predicate: &str) -> Finding {
        let (title, signature) = (self.title(set), &one.signature);
        Finding::new(rule, format!("The signature on {title} by key {} {predicate}.", signature.key_tag))
            .on(one.record)
            .value("zone", &signature.signer)
            .value("owner", &set.owner)
            .value("type", self.registry.name(set.rtype))
            .value("key_tag", signature.key_tag)
    }

    /// Whether the DNSKEY records at hand are known to be all that the zone has.
    fn has_all_keys(&self, one: &Examined) -> bool {
        let versions = self.index.find(&one.signature.signer, Type::DNSKEY);

        versions.iter().take(4).filter(|set| set.has_members()).any(|set| {
            self.document.message(set.message).is_some_and(|message| message.is_conclusive())
                || self.examine(set).iter().any(|one| matches!(one.outcome, Outcome::Verified { .. }))
        })
    }

    fn obstacle(&self, one: &Examined, context: Context) -> Option<Obstacle> {
        match one.outcome {
            Outcome::Unchecked(Obstacle::NoKeys) if context == Context::Zone => None,
            Outcome::Unchecked(obstacle) => Some(obstacle),
            Outcome::NoKey if context == Context::Snippet && !self.has_all_keys(one) => Some(Obstacle::NoKeys),
            _ => None,
        }
    }

    fn unchecked(&self, set: &Set, one: &Examined, obstacle: Obstacle) -> Finding {
        let reason = match obstacle {
            Obstacle::NoKeys => format!("that key of {} was not given", one.signature.signer),
            Obstacle::NoRecords => "the records that it covers were not given".into(),
            Obstacle::OwnerUnknown => "the full names of the records are not known".into(),
            Obstacle::StringsJoined => "Google's JSON runs the strings of a TXT record together".into(),
            Obstacle::Unsupported => {
                format!("algorithm {} is not supported", algorithm::describe(one.signature.algorithm))
            }
            Obstacle::OverLimit => format!(
                "the limits are {} signatures per RRset, {} keys per tag and {} GiB hashed",
                limits::SIGNATURES_PER_RRSET,
                limits::KEYS_PER_TAG,
                limits::SIGNED_BYTES >> 30
            ),
        };
        let rule = match obstacle {
            Obstacle::OverLimit => &rules::LIMIT_EXCEEDED,
            Obstacle::StringsJoined => &rules::EVIDENCE_DESTROYED,
            _ => &rules::RRSIG_UNCHECKED,
        };
        self.about_signature(rule, set, one, &format!("was not checked: {reason}")).caused_by(reason)
    }

    fn fault(&self, set: &Set, one: &Examined) -> Option<Finding> {
        let signature = &one.signature;
        let about = |rule, predicate: &str| self.about_signature(rule, set, one, predicate);
        let by_key = |finding: Finding| finding.caused_by(format!("{} {}", signature.signer, signature.key_tag));
        Some(match one.outcome {
            Outcome::Verified { der: true, .. } => {
                by_key(about(&rules::RRSIG_DER_ENCODED, "is DER-encoded, as old DSA signers wrote it")).fatal_if(false)
            }
            Outcome::Verified { .. } => return None,
            Outcome::Failed(key) => self.diagnose_signature(set, one, key),
            Outcome::UnusableKey(_, defect) => {
                by_key(about(&rules::RRSIG_KEY_UNUSABLE, &format!("cannot count: that key {defect}")))
            }
            Outcome::NoKey | Outcome::Unchecked(_) => self.diagnose_key_tag(set, one).unwrap_or_else(|| {
                let predicate = format!("cannot be verified: {} publishes no such key", signature.signer);
                by_key(about(&rules::RRSIG_NO_KEY, &predicate))
            }),
            Outcome::WrongSigner => {
                let predicate = format!("names {} as its signer, which cannot hold these records", signature.signer);
                by_key(about(&rules::RRSIG_WRONG_SIGNER, &predicate))
            }
            Outcome::WrongLabels => {
                let (least, most) = (signature.signer.label_count(), set.owner.label_count());
                let predicate = format!("counts {} labels, where {least} to {most} are possible", signature.labels);
                by_key(about(&rules::RRSIG_WRONG_LABELS, &predicate))
            }
        })
    }

    fn out_of_period(&self, set: &Set, one: &Examined) -> Option<Finding> {
        let when = |moment| format!("{}, at {}", time::relative(moment, self.now), time::readable(moment));
        let (rule, predicate) = match one.is_current {
            true => return None,
            _ if one.expiration < one.inception => (&rules::RRSIG_PERIOD_INVERTED, "expires before it starts".into()),
            _ if one.expiration < self.now => (&rules::RRSIG_EXPIRED, format!("expired {}", when(one.expiration))),
            _ => (&rules::RRSIG_NOT_YET_VALID, format!("is not valid yet: it starts {}", when(one.inception))),
        };
        Some(self.timed(self.about_signature(rule, set, one, &predicate), one))
    }

    fn timed(&self, finding: Finding, one: &Examined) -> Finding {
        finding
            .value("inception", time::rfc3339(one.inception))
            .value("expiration", time::rfc3339(one.expiration))
            .caused_by(&one.signature.signer)
    }

    /// What is risky about a set that validates, given the signature that lasts longest.
    fn risks(&self, set: &Set, one: &Examined, all: &[Examined], context: Context) -> Vec<Finding> {
        let mut risks = Vec::new();
        let mut note = |rule, predicate: String, severity: Severity| {
            risks.push(self.timed(self.about_signature(rule, set, one, &predicate), one).severity(severity));
        };
        let given = one.vouches_for().iter().map(|&index| self.record(index)).filter(|record| record.ttl_given);
        let ttl = given.map(|record| record.ttl).max();
        let (left, original) = (one.expiration - self.now, one.signature.original_ttl);
        if left < 3 * DAY && left * 4 < one.expiration - one.inception {
            let when = format!("{}, at {}", time::relative(one.expiration, self.now), time::readable(one.expiration));
            note(&rules::RRSIG_EXPIRES_SOON, format!("expires {when}"), Severity::Warning);
        } else if let Some(ttl) = ttl.filter(|&ttl| i64::from(ttl) > left) {
            let predicate =
                format!("expires in {}, before its TTL of {} runs out", time::span(left), time::span(ttl.into()));
            note(&rules::RRSIG_TTL_BEYOND_EXPIRY, predicate, Severity::Warning);
        }
        if all.iter().filter(|one| one.is_valid()).all(|one| self.now - one.inception < 300) {
            note(
                &rules::RRSIG_JUST_STARTED,
                format!("started {}", time::relative(one.inception, self.now)),
                Severity::Warning,
            );
        }
        let own_ttl = self.record(one.record).ttl;
        match ttl {
            Some(ttl) if ttl.max(own_ttl) > original => {
                let predicate = format!("was made for TTL {original}, and is served with {}", ttl.max(own_ttl));
                let severity =
                    if context == Context::Zone && ttl > original { Severity::Error } else { Severity::Warning };
                note(&rules::RRSIG_TTL_EXCEEDS_ORIGINAL, predicate, severity);
            }
            Some(ttl) if context == Context::Zone && (ttl != original || own_ttl != ttl) => {
                let predicate = format!("has TTL {own_ttl} and Original TTL {original}, and the records have {ttl}");
                note(&rules::RRSIG_TTL_MISMATCH, predicate, Severity::Warning);
            }
            _ => {}
        }
        risks
    }

    /// One finding for all the signatures that are valid, `first` among them.
    pub fn valid_signatures(&self, first: Finding, records: Vec<usize>) -> Finding {
        match records.len() {
            1 => first,
            count => Finding { records, ..Finding::new(&rules::RRSIG_VALID, format!("{count} signatures are valid.")) },
        }
    }
}
