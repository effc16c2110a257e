//! Which unsigned delegations a zone's denial records plainly need not list (RFC 5155 6).
//!
//! This decides only what may be left out of memory. Whenever it is not sure it says no, and the validator judges.

use crate::dns::{Document, Name, Type};
use crate::dnssec::{HashParameters, Nsec3, nsec3_hash};
use crate::limits;

/// The start of a hash, which is quicker to search for. A name whose hash starts as a record's does is kept.
type Hash = u64;

fn shortened(hash: &[u8]) -> Hash {
    crate::dns::encoding::uint(&hash[..size_of::<Hash>()])
}

/// The NSEC3 records of one set of parameters.
struct OptOutChain<'a> {
    parameters: HashParameters<'a>,
    /// Each one's hash, and whether it has the opt-out flag. In rising order, and each hash once.
    spans: Vec<(Hash, bool)>,
    /// The hashes that records name as their next, and that no record has.
    missing: Vec<Hash>,
}

pub(super) struct Unlisted<'a> {
    /// `None` if every name needs a record. Empty for a zone that is not signed.
    chains: Option<Vec<OptOutChain<'a>>>,
}

impl OptOutChain<'_> {
    fn settle(&mut self) {
        // A record without the flag sorts first, and so is the one of its hash that stays.
        self.spans.sort_unstable();
        self.spans.dedup_by_key(|(hash, _)| *hash);
        self.missing.retain(|next| self.spans.binary_search_by_key(next, |(hash, _)| *hash).is_err());
        self.missing.sort_unstable();
    }

    fn allows(&self, name: &Name) -> bool {
        let own = shortened(&nsec3_hash(name, self.parameters.salt, self.parameters.iterations));
        let Err(after) = self.spans.binary_search_by_key(&own, |(hash, _)| *hash) else { return false };
        let before = self.spans[..after].last().or(self.spans.last());
        before.is_some_and(|&(_, is_opt_out)| is_opt_out) && self.missing.binary_search(&own).is_err()
    }
}

/// `None` if the zone has NSEC records, or NSEC3 records that are in any way unusual.
fn chains<'a>(document: &'a Document, apex: &Name) -> Option<Vec<OptOutChain<'a>>> {
    let mut chains: Vec<OptOutChain> = Vec::new();
    for record in document.records.iter().filter(|record| matches!(record.rtype, Type::NSEC | Type::NSEC3)) {
        let is_in_place = record.owner.is_below(apex)
            && record.owner.label_count() == apex.label_count() + 1
            && (record.class, record.group) == (document.records[0].class, 0);
        let nsec3 =
            Nsec3::parse(&record.rdata).filter(|one| record.rtype == Type::NSEC3 && is_in_place && one.is_usable())?;
        if chains.iter().all(|chain| chain.parameters != nsec3.parameters) {
            chains.push(OptOutChain { parameters: nsec3.parameters, spans: Vec::new(), missing: Vec::new() });
        }
        let chain = chains.iter_mut().take(limits::DENIAL_KINDS).find(|chain| chain.parameters == nsec3.parameters)?;
        chain.spans.push((shortened(&Nsec3::owner_hash(&record.owner)?), nsec3.is_opt_out()));
        chain.missing.push(shortened(nsec3.next));
    }
    chains.iter_mut().for_each(OptOutChain::settle);
    Some(chains)
}

impl<'a> Unlisted<'a> {
    /// `names` is how many will be asked about.
    pub fn of(document: &'a Document, apex: &Name, names: usize) -> Self {
        let is_settled = |chains: &Vec<OptOutChain>| {
            let is_accounted_for = document.records.iter().all(|record| match record.rtype {
                Type::RRSIG => !chains.is_empty(),
                Type::NSEC3PARAM => HashParameters::parse(&record.rdata)
                    .is_some_and(|(announced, ..)| chains.iter().any(|chain| chain.parameters == announced)),
                _ => true,
            });
            let cost: usize = chains.iter().map(|chain| chain.parameters.cost()).sum();
            is_accounted_for && names.saturating_mul(cost) <= document.grown(limits::NSEC3_ZONE_WORK)
        };
        Self { chains: chains(document, apex).filter(is_settled) }
    }

    pub fn allows(&self, name: &Name) -> bool {
        self.chains.as_ref().is_some_and(|chains| chains.iter().all(|chain| chain.allows(name)))
    }
}
