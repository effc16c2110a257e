//! Which servers are at fault for a finding.
//!
//! Where two sources do not fit together, the one to blame is the one that the other works without.

use std::collections::HashSet;
use std::net::IpAddr;

use crate::dns::{Finding, Message, flag};
use crate::evidence::Rrset;
use crate::rules;
use crate::validate::{Fault, Step, Trace, ValidationContext};

pub(super) struct Blame<'a> {
    context: ValidationContext<'a>,
    /// The RRsets that hold in some view, by position.
    sound: HashSet<usize>,
    /// Whether the subject at hand holds in some views and not in others.
    do_sources_differ: bool,
}

impl<'a> Blame<'a> {
    pub fn new(context: ValidationContext<'a>) -> Self {
        Self { context, sound: HashSet::new(), do_sources_differ: false }
    }

    fn position(&self, rrset: &Rrset) -> usize {
        self.context.checker.evidence.index.position(rrset)
    }

    fn was_served(&self, rrset: &Rrset) -> bool {
        !self.context.checker.evidence.first_record(rrset).is_loose()
    }

    pub fn learn(&mut self, traces: &[Trace]) {
        self.do_sources_differ = traces.windows(2).any(|pair| pair[0].security != pair[1].security);
        for step in traces.iter().flat_map(|trace| &trace.steps) {
            match step {
                Step::Rrset(check)
                    if self.was_served(check.rrset) && !check.security.is_broken() && !is_ds(check.rrset) =>
                {
                    self.sound.insert(self.position(check.rrset));
                }
                Step::Delegation { ds, links, .. } if links.iter().any(|link| link.works) => {
                    self.sound.insert(self.position(ds));
                }
                _ => {}
            }
        }
    }

    fn is_sound(&self, rrset: &Rrset) -> bool {
        self.sound.contains(&self.position(rrset))
    }

    pub fn servers(&self, step: &Step<'a>, finding: &Finding) -> Vec<IpAddr> {
        let Some(reply) = self.reply_at_fault(step, finding) else { return Vec::new() };
        // A resolver only passes on what it was given, unless others have something better.
        let is_resolver = reply.has(flag::RA) && !reply.has(flag::AA);
        if is_resolver && !self.do_sources_differ { Vec::new() } else { self.context.versions.servers_behind(reply) }
    }

    fn reply_at_fault(&self, step: &Step<'a>, finding: &Finding) -> Option<&'a Message> {
        let rrset = match step {
            Step::Rrset(check) if *finding.rule == rules::RRSIG_NO_KEY && self.is_sound(check.rrset) => {
                check.keys.rrset?
            }
            Step::Rrset(check) => check.rrset,
            Step::Anchor { keys, .. } => keys.rrset?,
            Step::Delegation { ds, keys, links, .. } if !links.iter().any(|link| link.works) => {
                let keys = keys.rrset?;
                match (self.is_sound(ds), self.is_sound(keys)) {
                    (true, _) => keys,
                    (false, true) => ds,
                    // All servers agree, and the fault is in what was given to the registrar.
                    (false, false) => return None,
                }
            }
            Step::Denial(denial) => return denial.reply,
            Step::Fault(_, fault) => match *fault {
                Fault::Unanswered(_, reply)
                | Fault::UnprovedOnTheWay(_, reply)
                | Fault::SoaMissing(_, reply)
                | Fault::AnswerDenied(_, reply) => {
                    return Some(reply);
                }
                Fault::KeysMissing { reply, .. } | Fault::WrongRcode { reply, .. } => return reply,
                Fault::UnsignedUnlessDelegated { rrset, .. } | Fault::DnameFromWildcard(rrset) => rrset,
                Fault::DnameMismatch { cname, .. } => cname,
                _ => return None,
            },
            _ => return None,
        };
        // By its first record, since a transferred zone is no single reply.
        let evidence = self.context.checker.evidence;
        evidence.document.message(evidence.first_record(rrset).group)
    }
}

/// A DS is sound by leading to a key, whatever its own signature.
fn is_ds(rrset: &Rrset) -> bool {
    rrset.rtype == crate::dns::Type::DS
}
