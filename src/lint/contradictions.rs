//! Denial records in a snippet that deny what the same zone signs. A whole zone has stricter checks.

use crate::dns::encoding::base32;
use crate::dns::{Finding, Findings, Name, Type};
use crate::dnssec::{Nsec, Nsec3, nsec3_hash};
use crate::evidence::{Evidence, Rrset};
use crate::types::bitmap;
use crate::validate::{Budget, spans};
use crate::{limits, rules};

/// Each denial record is compared with each RRset, so only this many are.
const MOST_COMPARED: usize = 300;

pub(crate) fn find(evidence: Evidence, rrsets: &[&Rrset], nsec3_work: &Budget, findings: &mut Findings) {
    let with_signer = |&rrset| Some((rrset, super::signer(evidence, rrset)?));
    let signed: Vec<(&Rrset, Name)> =
        rrsets.iter().filter(|rrset| rrset.has_members()).filter_map(with_signer).take(MOST_COMPARED).collect();
    for (denial, zone) in signed.iter().filter(|(rrset, _)| matches!(rrset.rtype, Type::NSEC | Type::NSEC3)) {
        let [index] = evidence.distinct_members(denial)[..] else { continue };
        for (rrset, _) in signed.iter().filter(|(_, signer)| signer == zone) {
            let Some(denied) = denies(evidence, index, rrset, nsec3_work) else { continue };
            let rule = if rrset.rtype == Type::NSEC3 { &rules::NSEC3_OVERLAP } else { &rules::NSEC_CONTRADICTED };
            let rtype = evidence.registry.name(denial.rtype);
            let message = format!("The {rtype} at {:#} denies {denied}, which {zone:#} also signs.", denial.owner);
            let finding = Finding::new(rule, message).on(index).on(evidence.index.first(rrset));
            findings.push(finding.in_zone(zone).fatal_if(false));
        }
    }
}

/// What a denial record denies of an RRset, if anything.
fn denies(evidence: Evidence, denial: usize, rrset: &Rrset, nsec3_work: &Budget) -> Option<String> {
    let record = evidence.record(denial);
    let lacks_type = |bits| !matches!(rrset.rtype, Type::NSEC | Type::NSEC3) && !bitmap::contains(bits, rrset.rtype);
    if record.rtype == Type::NSEC {
        let nsec = Nsec::parse(&record.rdata)?;
        let is_denied =
            spans(&record.owner, &rrset.owner, &nsec.next) || (record.owner == rrset.owner && lacks_type(nsec.bitmap));
        return is_denied.then(|| evidence.title(rrset));
    }
    let nsec3 = Nsec3::parse(&record.rdata).filter(Nsec3::is_usable)?;
    let parameters = nsec3.parameters;
    let own = Nsec3::owner_hash(&record.owner)?;
    if let Some(other) = Nsec3::owner_hash(&rrset.owner).filter(|_| rrset.rtype == Type::NSEC3) {
        let is_same_chain = Nsec3::parse(&evidence.first_record(rrset).rdata)?.parameters == parameters;
        return (is_same_chain && spans(&own[..], &other, nsec3.next)).then(|| format!("the hash {}", base32(&other)));
    }
    if parameters.iterations > limits::NSEC3_ITERATIONS || !nsec3_work.spend(usize::from(parameters.iterations) + 1) {
        return None;
    }
    let hash = nsec3_hash(&rrset.owner, parameters.salt, parameters.iterations);
    (spans(&own[..], &hash, nsec3.next) || (hash == own && lacks_type(nsec3.bitmap))).then(|| evidence.title(rrset))
}
