//! What many failing signatures have in common, and the others do not.

use crate::dns::{Name, Type, time};
use crate::dnssec::Rrsig;
use crate::evidence::{Evidence, Index};

/// What is compared of a signature.
#[derive(Clone, Copy)]
struct Traits {
    key_tag: u16,
    covered: Type,
    inception: u32,
    /// The group of its reply.
    reply: u32,
}

/// The signatures of one zone, parted into those of one finding and the rest.
pub(super) struct Census {
    failing: Vec<Traits>,
    others: Vec<Traits>,
}

impl Census {
    /// `failing` are signature records, in rising order.
    pub fn of(evidence: Evidence, zone: &Name, failing: &[usize]) -> Self {
        let mut census = Self { failing: Vec::new(), others: Vec::new() };
        for node in Index::nodes(evidence.index.within(zone)) {
            let signatures = || node.iter().flat_map(|rrset| evidence.index.signatures(rrset));
            // A reply that says the same as a failing one is not validated again, and fails too.
            let failing_here = signatures().filter(|index| failing.binary_search(index).is_ok());
            let failing_here: foldhash::HashSet<&[u8]> =
                failing_here.map(|&index| &*evidence.record(index).rdata).collect();
            for record in signatures().map(|&index| evidence.record(index)) {
                if let Some(Rrsig { key_tag, covered, inception, .. }) =
                    Rrsig::of(record).filter(|one| one.signer == *zone)
                {
                    let side =
                        if failing_here.contains(&*record.rdata) { &mut census.failing } else { &mut census.others };
                    side.push(Traits { key_tag, covered, inception, reply: record.group });
                }
            }
        }
        census
    }

    pub fn failing(&self) -> usize {
        self.failing.len()
    }

    pub fn total(&self) -> usize {
        self.failing.len() + self.others.len()
    }

    /// A value that all failing signatures have, and some other one lacks.
    fn shared<T: PartialEq>(&self, value: impl Fn(&Traits) -> T) -> Option<T> {
        let first = value(self.failing.first()?);
        (self.failing.iter().all(|one| value(one) == first) && self.others.iter().any(|one| value(one) != first))
            .then_some(first)
    }

    /// Each pattern that holds, by its name and in words. A type or a time counts only against the same key's other signatures.
    pub fn patterns(mut self, evidence: Evidence, now: i64) -> Vec<(&'static str, String)> {
        let Some(tag) = self.failing.first().map(|one| one.key_tag) else { return Vec::new() };
        let server = self.shared(|one| evidence.document.server(one.reply).map(|server| server.address)).flatten();
        self.others.retain(|one| one.key_tag == tag);
        let of_key = match self.others.len() {
            0 => "No other names that key.".into(),
            others => {
                format!("That key is named by {others} more.")
            }
        };
        let inceptions = || self.failing.iter().map(|one| one.inception);
        let span = inceptions().min().zip(inceptions().max());
        let span = span.filter(|(first, last)| {
            !self.others.is_empty() && self.others.iter().all(|one| !(first..=last).contains(&&one.inception))
        });
        let moment = |inception| time::readable(time::nearest(inception, now));
        let patterns = [
            ("key", Some(of_key)),
            (
                "type",
                self.shared(|one| one.covered)
                    .map(|rtype| format!("All are on {} records.", evidence.registry.name(rtype))),
            ),
            (
                "time",
                span.map(|(first, last)| {
                    format!("All start between {} and {}, and none of the others does.", moment(first), moment(last))
                }),
            ),
            ("server", server.map(|address| format!("All come from {address}."))),
        ];
        patterns.into_iter().filter_map(|(name, words)| Some((name, words?))).collect()
    }
}
