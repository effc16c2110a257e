//! What can be said of one NSEC, NSEC3 or NSEC3PARAM record by itself.

use crate::dns::encoding::hex;
use crate::dns::words::{count, list};
use crate::dns::{Finding, Findings, Name, Owner, Type};
use crate::dnssec::{HashParameters, Nsec, Nsec3};
use crate::evidence::{Evidence, Rrset};
use crate::types::bitmap;
use crate::{limits, rules};

/// Zones and parameters that get advice on hashing.
const MOST_ADVISED: usize = 64;
/// The iterations at which the strictest of today's validators stop.
const STRICT_ITERATIONS: u16 = 50;

/// `advised` holds the zones and parameters that have had their advice, so that a chain gets it once.
pub(crate) fn inspect<'a>(
    evidence: Evidence<'a>,
    rrset: &Rrset,
    index: usize,
    advised: &mut Vec<(Name, HashParameters<'a>)>,
    findings: &mut Findings,
) {
    let record = evidence.record(index);
    if record.rtype == Type::NSEC {
        let Some(nsec) = Nsec::parse(&record.rdata) else { return };
        findings.extend(bad_bits(evidence, index, nsec.bitmap));
        findings.extend(next_astray(evidence, rrset, index, &nsec));
        return;
    }
    let zone = if record.rtype == Type::NSEC3 { record.owner.parent() } else { Some(record.owner.clone()) };
    let Some((zone, (parameters, ..))) = zone.zip(HashParameters::parse(&record.rdata)) else { return };
    if let Some(nsec3) = Nsec3::parse(&record.rdata).filter(|_| record.rtype == Type::NSEC3) {
        findings.extend(bad_bits(evidence, index, nsec3.bitmap));
        findings.extend(unusable(evidence, index, &nsec3).map(|finding| finding.in_zone(&zone)));
    }
    if advised.len() < MOST_ADVISED && !advised.iter().any(|(known, same)| *same == parameters && *known == zone) {
        findings.extend(hashing_advice(&zone, parameters).map(|finding| finding.on(index)));
        advised.push((zone, parameters));
    }
}

fn bad_bits(evidence: Evidence, index: usize, bits: &[u8]) -> Option<Finding> {
    let record = evidence.record(index);
    let pseudo: Vec<Type> = bitmap::types(bits).filter(|&rtype| rtype.is_pseudo() && rtype != Type::NXNAME).collect();
    let lists_itself = bitmap::contains(bits, Type::NSEC) && bitmap::contains(bits, Type::RRSIG);
    let problem = if !pseudo.is_empty() {
        format!("lists {}, which cannot be in a zone", list(evidence.registry.names(pseudo)))
    } else if record.rtype == Type::NSEC && !lists_itself {
        "does not list both NSEC and RRSIG".into()
    } else {
        return None;
    };
    let message = format!("The {} at {:#} {problem}.", evidence.registry.name(record.rtype), record.owner);
    Some(Finding::new(&rules::NSEC_BAD_BITS, message).on(index).merged())
}

fn next_astray(evidence: Evidence, rrset: &Rrset, index: usize, nsec: &Nsec) -> Option<Finding> {
    let record = evidence.record(index);
    let zone = super::signer(evidence, rrset)?;
    let is_astray = !nsec.next.is_within(&zone) || (nsec.next <= record.owner && nsec.next != zone);
    if !is_astray || record.owner_state != Owner::Given {
        return None;
    }
    let message = format!(
        "The NSEC at {:#} names {:#}, which is neither later in {zone:#} nor its apex.",
        record.owner, nsec.next
    );
    Some(Finding::new(&rules::NSEC_WRONG_NEXT, message).on(index).in_zone(&zone).caused_by(index))
}

/// RFC 5155 8.1, 8.2.
fn unusable(evidence: Evidence, index: usize, nsec3: &Nsec3) -> Option<Finding> {
    let record = evidence.record(index);
    let problem = if nsec3.parameters.algorithm != HashParameters::SHA1 {
        format!("has hash algorithm {}", nsec3.parameters.algorithm)
    } else if nsec3.flags > 1 {
        format!("has flags {}", nsec3.flags)
    } else if !nsec3.is_usable() {
        format!("has a next hash of {}, not 20", count(nsec3.next.len(), "byte"))
    } else if Nsec3::owner_hash(&record.owner).is_none() && record.owner_state == Owner::Given {
        "has an owner that is not a hash".into()
    } else {
        return None;
    };
    let message = format!("The NSEC3 at {:#} {problem}.", record.owner);
    Some(Finding::new(&rules::NSEC3_UNUSABLE, message).caused_by(problem).on(index))
}

/// RFC 9276 3.1.
fn hashing_advice(zone: &Name, parameters: HashParameters) -> Option<Finding> {
    let iterations = parameters.iterations;
    let finding = if iterations > 0 {
        let effect = if iterations <= STRICT_ITERATIONS {
            "which must be 0"
        } else if iterations <= limits::NSEC3_ITERATIONS {
            "so BIND 9.20, Knot Resolver and PowerDNS, which stop at 50, treat its denials as insecure"
        } else {
            "so validators treat its denials as insecure"
        };
        let used = count(iterations.into(), "extra iteration");
        Finding::new(&rules::NSEC3_ITERATIONS, format!("{zone:#} uses NSEC3 with {used}, {effect}."))
    } else if !parameters.salt.is_empty() {
        Finding::new(&rules::NSEC3_SALT, format!("{zone:#} uses NSEC3 with the salt {}.", hex(parameters.salt)))
    } else {
        return None;
    };
    Some(finding.in_zone(zone).value("iterations", iterations))
}
