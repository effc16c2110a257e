//! What can be said of NSEC and NSEC3 records without the whole zone.

use super::checker::Checker;
use super::index::Set;
use crate::dns::encoding::{base32, hex};
use crate::dns::words::{count, list};
use crate::dns::{Finding, Findings, Name, Owner, Type};
use crate::dnssec::{HashParameters, Nsec, Nsec3, Rrsig, nsec3_hash};
use crate::types::bitmap;
use crate::{limits, rules};

/// Whether `point` lies strictly between two neighbours on a ring, where the last wraps round to the first.
pub fn spans<T: Ord + ?Sized>(from: &T, point: &T, to: &T) -> bool {
    if from < to { from < point && point < to } else { from < point || point < to }
}

impl Checker<'_> {
    /// The zone that claims to have signed a set, unless a wildcard made it.
    pub fn signer(&self, set: &Set) -> Option<Name> {
        let signature = Rrsig::parse(&self.record(*self.index.signatures(set).first()?).rdata)?;
        (!signature.is_expanded(&set.owner) && set.owner.is_within(&signature.signer)).then_some(signature.signer)
    }

    fn bad_bits(&self, index: usize, bits: &[u8]) -> Option<Finding> {
        let record = self.record(index);
        let pseudo: Vec<Type> =
            bitmap::types(bits).filter(|&rtype| rtype.is_pseudo() && rtype != Type::NXNAME).collect();
        let lacks_own =
            record.rtype == Type::NSEC && !(bitmap::contains(bits, Type::NSEC) && bitmap::contains(bits, Type::RRSIG));
        let problem = match (pseudo.is_empty(), lacks_own) {
            (false, _) => format!("lists {}, which cannot be in a zone", list(self.registry.names(pseudo))),
            (_, true) => "does not list both NSEC and RRSIG".into(),
            _ => return None,
        };
        Some(
            Finding::new(
                &rules::NSEC_BAD_BITS,
                format!("The {} at {} {problem}.", self.registry.name(record.rtype), record.owner),
            )
            .on(index)
            .merged(),
        )
    }

    fn advise_on_hashing(&self, index: usize, zone: &Name, parameters: HashParameters, findings: &mut Findings) {
        let mut note = |rule, message: String| {
            findings.push(
                Finding::new(rule, message).on(index).value("zone", zone).value("iterations", parameters.iterations),
            )
        };
        let effect = match parameters.iterations {
            0 => None,
            1..=50 => Some("which must be 0"),
            51..=limits::NSEC3_ITERATIONS => {
                Some("so BIND 9.20, Knot Resolver and PowerDNS, which stop at 50, treat its denials as insecure")
            }
            _ => Some("so validators treat its denials as insecure"),
        };
        if let Some(effect) = effect {
            note(
                &rules::NSEC3_ITERATIONS,
                format!("{zone} uses NSEC3 with {}, {effect}.", count(parameters.iterations.into(), "extra iteration")),
            );
        } else if !parameters.salt.is_empty() {
            note(&rules::NSEC3_SALT, format!("{zone} uses NSEC3 with the salt {}.", hex(parameters.salt)));
        }
    }

    /// `advised` holds the zones and parameters that have had their advice, so that a chain gets it once.
    pub fn inspect_denial_record<'s>(
        &'s self,
        set: &Set,
        index: usize,
        advised: &mut Vec<(Name, HashParameters<'s>)>,
        findings: &mut Findings,
    ) {
        let record = self.record(index);
        let zone = if record.rtype == Type::NSEC3 { record.owner.parent() } else { Some(record.owner.clone()) };
        if let Some(nsec) = Nsec::parse(&record.rdata).filter(|_| record.rtype == Type::NSEC) {
            findings.extend(self.bad_bits(index, nsec.bitmap));
            let is_last = nsec.next <= record.owner;
            let is_astray = |zone: &Name| !nsec.next.is_within(zone) || (is_last && nsec.next != *zone);
            // At a zone cut one set may hold the parent's NSEC and the child's, each with its own signer.
            let is_mixed = self
                .index
                .members(set)
                .iter()
                .take(8)
                .any(|&other| self.is_apex_nsec(other) != self.is_apex_nsec(index));
            if let Some(zone) =
                self.signer(set).filter(|zone| !is_mixed && is_astray(zone) && record.owner_state == Owner::Given)
            {
                let message = format!(
                    "The NSEC at {} names {}, which is neither later in {zone} nor its apex.",
                    record.owner, nsec.next
                );
                findings.push(
                    Finding::new(&rules::NSEC_WRONG_NEXT, message).on(index).value("zone", zone).caused_by(index),
                );
            }
        } else if let Some((zone, (parameters, flags, _))) = zone.zip(HashParameters::parse(&record.rdata)) {
            if let Some(nsec3) = Nsec3::parse(&record.rdata).filter(|_| record.rtype == Type::NSEC3) {
                findings.extend(self.bad_bits(index, nsec3.bitmap));
                let problem = match () {
                    _ if parameters.algorithm != HashParameters::SHA1 => {
                        Some(format!("has hash algorithm {}", parameters.algorithm))
                    }
                    _ if flags > 1 => Some(format!("has flags {flags}")),
                    _ if !nsec3.is_usable() => {
                        Some(format!("has a next hash of {}, not 20", count(nsec3.next.len(), "byte")))
                    }
                    _ if Nsec3::owner_hash(&record.owner).is_none() && record.owner_state == Owner::Given => {
                        Some("has an owner that is not a hash".into())
                    }
                    _ => None,
                };
                let unusable = |problem| {
                    Finding::new(&rules::NSEC3_UNUSABLE, format!("The NSEC3 at {} {problem}.", record.owner))
                        .caused_by(problem)
                };
                findings.extend(problem.map(|problem| unusable(problem).on(index).value("zone", &zone)));
            }
            if advised.len() < 64 && !advised.iter().any(|(known, same)| *same == parameters && *known == zone) {
                self.advise_on_hashing(index, &zone, parameters, findings);
                advised.push((zone, parameters));
            }
        }
    }

    /// How a denial record of `zone` denies a set that the zone also signs, if it does.
    fn denies(&self, denial: usize, zone: &Name, set: &Set) -> Option<String> {
        let record = self.record(denial);
        let (is_match, is_covered, bits) = if record.rtype == Type::NSEC {
            let nsec = Nsec::parse(&record.rdata)?;
            (record.owner == set.owner, spans(&record.owner, &set.owner, &nsec.next), nsec.bitmap)
        } else {
            let nsec3 = Nsec3::parse(&record.rdata)
                .filter(|nsec3| nsec3.is_usable() && nsec3.parameters.iterations <= limits::NSEC3_ITERATIONS)?;
            let own = Nsec3::owner_hash(&record.owner)?;
            if let Some(other) = Nsec3::owner_hash(&set.owner).filter(|_| set.rtype == Type::NSEC3) {
                let is_same_chain =
                    Nsec3::parse(&self.record(self.index.first(set)).rdata)?.parameters == nsec3.parameters;
                return (is_same_chain && spans(&own[..], &other, nsec3.next))
                    .then(|| format!("the hash {}", base32(&other)));
            }
            self.nsec3_work.spend(usize::from(nsec3.parameters.iterations) + 1).then_some(())?;
            let hash = nsec3_hash(&set.owner, nsec3.parameters.salt, nsec3.parameters.iterations);
            (hash == own, spans(&own[..], &hash, nsec3.next), nsec3.bitmap)
        };
        let lacks_type =
            is_match && !matches!(set.rtype, Type::NSEC | Type::NSEC3) && !bitmap::contains(bits, set.rtype);
        (set.owner.is_within(zone) && (is_covered || lacks_type)).then(|| self.title(set))
    }

    /// Compares the denials in a snippet with its other signed records. A whole zone has stricter checks.
    pub fn find_contradictions(&self, sets: &[&Set], findings: &mut Findings) {
        let signed: Vec<(&Set, Name)> = sets
            .iter()
            .filter(|set| set.has_members())
            .filter_map(|&set| Some((set, self.signer(set)?)))
            .take(300)
            .collect();
        for (denial, zone) in signed.iter().filter(|(set, _)| matches!(set.rtype, Type::NSEC | Type::NSEC3)) {
            // At a zone cut the parent's and the child's NSEC share a set, and only one is the signer's.
            let [index] = self.distinct(self.index.members(denial).iter().copied())[..] else { continue };
            for (set, _) in signed.iter().filter(|(_, signer)| signer == zone) {
                if let Some(denied) = self.denies(index, zone, set) {
                    let overlaps = set.rtype == Type::NSEC3;
                    let message = format!(
                        "The {} at {} denies {denied}, which {zone} also signs.",
                        self.registry.name(denial.rtype),
                        denial.owner
                    );
                    let rule = if overlaps { &rules::NSEC3_OVERLAP } else { &rules::NSEC_CONTRADICTED };
                    findings.push(
                        Finding::new(rule, message)
                            .on(index)
                            .on(self.index.first(set))
                            .value("zone", zone)
                            .fatal_if(false),
                    );
                }
            }
        }
    }
}
