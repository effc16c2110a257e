//! When signatures start and end, and the first moment at which something stops validating.

use litemap::LiteMap;
use serde::Serialize;

use crate::dns::{Finding, Name, Type, time};
use crate::dnssec::Soa;
use crate::evidence::{Evidence, Zone};
use crate::rules;
use crate::validate::{Examined, SignatureResult};

/// The signatures that one key made on key sets, or on everything else. Times are seconds since 1970.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Period {
    /// The zone, the key, and what it signs.
    pub label: String,
    /// How many signatures there are.
    pub count: usize,
    /// The earliest inception.
    pub first_start: i64,
    /// The latest inception.
    pub last_start: i64,
    /// The earliest expiration.
    pub first_end: i64,
    /// The latest expiration.
    pub last_end: i64,
    /// The signature that ends first.
    pub record: usize,
}

/// When an RRset stops validating.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Break {
    /// The first second at which the RRset has no valid signature.
    pub at: String,
    /// The same, in seconds since 1970.
    pub moment: i64,
    /// The RRset's name and type.
    pub what: String,
    /// Its last signature.
    pub record: usize,
}

/// When the input's signatures start and end.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Timeline {
    /// The time checked at.
    pub now: i64,
    /// The signatures, by key.
    pub periods: Vec<Period>,
    /// Among the RRsets that validate at the time checked.
    pub first_break: Option<Break>,
    /// The first and last moment at which all of those validate together. It holds whatever the input claims.
    pub valid_span: Option<(String, String)>,
}

/// Gathers a timeline, RRset by RRset.
#[derive(Default)]
pub struct TimelineBuilder {
    periods: LiteMap<(Name, bool, u16), Period>,
    last_start: i64,
    /// The earliest so far.
    pub first_break: Option<Break>,
}

impl Break {
    /// What breaks, for a sentence.
    pub(super) fn title(&self, evidence: Evidence) -> String {
        evidence.rrset_signed_by(self.record).map_or_else(|| self.what.clone(), |rrset| evidence.title(rrset))
    }
}

impl TimelineBuilder {
    const MOST_PERIODS: usize = 40;

    /// `accept` says which signatures could keep the set valid.
    pub fn add(&mut self, examined: &[Examined], accept: impl Fn(&Examined) -> bool, title: impl FnOnce() -> String) {
        for one in examined {
            let Examined { ref signature, inception: start, expiration: end, .. } = *one;
            let on_data = signature.covered != Type::DNSKEY;
            let period =
                self.periods.entry((signature.signer.clone(), on_data, signature.key_tag)).or_insert_with(|| Period {
                    label: format!(
                        "{:#} key {} on {}",
                        signature.signer,
                        signature.key_tag,
                        if on_data { "data" } else { "keys" }
                    ),
                    count: 0,
                    first_start: start,
                    last_start: start,
                    first_end: end,
                    last_end: end,
                    record: one.record,
                });
            period.count += 1;
            period.record = if end < period.first_end { one.record } else { period.record };
            period.first_start = period.first_start.min(start);
            period.last_start = period.last_start.max(start);
            period.first_end = period.first_end.min(end);
            period.last_end = period.last_end.max(end);
            if let Some(past_the_most) = self.periods.get_indexed(Self::MOST_PERIODS).map(|(key, _)| key.clone()) {
                self.periods.remove(&past_the_most);
            }
        }
        let good =
            || examined.iter().filter(|one| matches!(one.outcome, SignatureResult::Verified { .. }) && accept(one));
        let Some(mut last) = good().filter(|one| one.is_current).max_by_key(|one| one.expiration) else { return };
        let start = good().filter(|one| one.is_current).map(|one| one.inception).min();
        self.last_start = self.last_start.max(start.unwrap_or(0));
        // A signature that is not valid yet may take over in time.
        while let Some(next) =
            good().find(|one| one.inception <= last.expiration + 1 && one.expiration > last.expiration)
        {
            last = next;
        }
        let moment = last.expiration + 1;
        if self.first_break.as_ref().is_none_or(|first| moment < first.moment) {
            self.first_break = Some(Break { at: time::rfc3339(moment), moment, what: title(), record: last.record });
        }
    }

    /// A secondary that loses its primary keeps answering until the SOA's expire time (RFC 6781 4.4.1).
    pub(super) fn outlived_by_secondaries(&self, evidence: Evidence, zone: &Zone, now: i64) -> Option<Finding> {
        let first = self.first_break.as_ref()?;
        let left = first.moment - now;
        let expire = i64::from(Soa::parse(&evidence.record(zone.soa).rdata)?.expire);
        if left >= expire {
            return None;
        }
        let message = format!(
            "The signature on {} has {} left, less than the SOA's expire time of {}.",
            first.title(evidence),
            time::span(left),
            time::span(expire)
        );
        Some(zone.finding(&rules::RRSIG_EXPIRES_BEFORE_ZONE, message).on(first.record))
    }

    /// The timeline as of `now`.
    pub fn finish(self, now: i64) -> Timeline {
        let valid_span =
            self.first_break.as_ref().map(|first| (time::rfc3339(self.last_start), time::rfc3339(first.moment - 1)));
        Timeline {
            now,
            valid_span,
            periods: self.periods.into_iter().map(|(_, period)| period).collect(),
            first_break: self.first_break,
        }
    }
}
