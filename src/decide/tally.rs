//! What the validator's traces show, kept as evidence for checks.

use foldhash::HashMap;

use crate::dns::Name;
use crate::evidence::{SourceId, ZoneFileId};
use crate::validate::{Fault, RrsetCheck, Step, Support, Trace};

/// What came of the signed RRsets of one zone.
#[derive(Clone, Copy, Default)]
pub(super) struct Signatures {
    pub has_valid: bool,
    pub has_broken: bool,
    pub has_unchecked: bool,
    /// Some records have no signature, which fails unless they are below a delegation that was not shown.
    pub has_unexplained: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct ZoneTally {
    pub signatures: Signatures,
    /// Whether its chains of denial records were all right. `None` if none was compared.
    pub are_denials_right: Option<bool>,
}

#[derive(Default)]
pub(crate) struct Tally {
    pub(super) whole_zones: HashMap<ZoneFileId, ZoneTally>,
    /// For records in replies and loose text, by their zone.
    pub(super) others: HashMap<Name, Signatures>,
    /// For each zone whose keys met a DS or an anchor: whether one led to a key, in every view.
    pub(super) entered: HashMap<Name, bool>,
}

impl Tally {
    pub fn hear(&mut self, traces: &[Trace]) {
        for trace in traces {
            trace.steps.iter().for_each(|step| self.note(step, !trace.security.is_broken()));
        }
    }

    pub fn has_valid_signature(&self) -> bool {
        self.whole_zones.values().map(|zone| &zone.signatures).chain(self.others.values()).any(|one| one.has_valid)
    }

    fn note(&mut self, step: &Step, is_trace_sound: bool) {
        match step {
            Step::Rrset(check) => self.note_signatures(check),
            Step::DenialChain(zone, chain) => {
                let known = &mut self.whole_zones.entry(zone.file).or_default().are_denials_right;
                *known = Some(known.unwrap_or(true) && chain.faults.is_empty());
            }
            Step::Fault(_, Fault::Nsec3NotAnnounced(zone)) => {
                self.whole_zones.entry(zone.file).or_default().are_denials_right = Some(false);
            }
            Step::Fault(zone, Fault::UnsignedUnlessDelegated { .. }) => {
                self.others.entry(zone.clone()).or_default().has_unexplained = true;
            }
            Step::Anchor { zone, entry_keys, .. } => self.note_entry(zone, !entry_keys.is_empty(), is_trace_sound),
            Step::Delegation { zone, links, .. } => {
                self.note_entry(zone, links.iter().any(|link| link.works), is_trace_sound)
            }
            _ => {}
        }
    }

    /// One path in a trace will do (RFC 6840 5.10), so a dead end beside it counts for nothing.
    fn note_entry(&mut self, zone: &Name, works: bool, is_trace_sound: bool) {
        let known = self.entered.entry(zone.clone()).or_insert(works);
        *known = if is_trace_sound { *known || works } else { *known && works };
    }

    fn note_signatures(&mut self, check: &RrsetCheck) {
        let (signatures, must_be_signed) = match check.rrset.source {
            SourceId::Zone(file) => (&mut self.whole_zones.entry(file).or_default().signatures, true),
            _ => (self.others.entry(check.zone.clone()).or_default(), check.rrset.is_signed()),
        };
        match check.support {
            Support::Valid { .. } => signatures.has_valid = true,
            Support::Failed | Support::Missing => signatures.has_broken = true,
            Support::InDoubt | Support::NotGiven => signatures.has_unchecked |= must_be_signed,
            Support::NotNeeded => {}
        }
    }
}
