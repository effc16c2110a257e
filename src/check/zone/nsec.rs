//! The NSEC chain (RFC 4035 2.3).

use super::ring::{Ring, RingLink};
use super::{Node, Zone};
use crate::check::checker::Checker;
use crate::dns::words::list;
use crate::dns::{Finding, Findings, Type};
use crate::dnssec::Nsec;
use crate::rules::{self, Rule};
use crate::types::bitmap;

impl Checker<'_> {
    /// How a record's bitmap, which ends its data, differs from the types that are there.
    pub(super) fn compare_bitmap(
        &self,
        zone: &Zone,
        rule: &'static Rule,
        index: usize,
        subject: impl Fn() -> String,
        bits: &[u8],
        present: &[Type],
    ) -> Option<Finding> {
        // RFC 4034 4.1.2: bits for pseudo-types are ignored when read.
        let listed: Vec<Type> = bitmap::types(bits).filter(|rtype| !rtype.is_pseudo()).collect();
        if listed == present {
            return None;
        }
        let only_in = |these: &[Type], those: &[Type]| {
            self.registry.names(these.iter().copied().filter(|rtype| those.binary_search(rtype).is_err()))
        };
        let (absent, unlisted) = (only_in(&listed, present), only_in(present, &listed));
        let mut parts = Vec::from_iter(
            (!absent.is_empty()).then(|| format!("lists {}, which the name does not have", list(absent))),
        );
        parts.extend((!unlisted.is_empty()).then(|| format!("leaves out {}", list(unlisted))));
        let (record, right) = (self.record(index), bitmap::encode(present.iter().copied()));
        let corrected = record.with_rdata([&record.rdata[..record.rdata.len() - bits.len()], &right].concat());
        let finding = zone.finding(rule, format!("{} {}.", subject(), parts.join(", and "))).on(index);
        Some(finding.comparing("The bitmap", &right, bits).replacement(self.registry.print(&corrected)))
    }

    pub(super) fn check_nsec_chain(&self, zone: &Zone, findings: &mut Findings) -> Ring {
        let nodes: Vec<&Node> = zone.nodes.iter().filter(|node| node.is_in_chain()).collect();
        let own_nsec =
            |node: &Node| node.get(Type::NSEC).map(|set| self.distinct(self.index.members(set).iter().copied()));
        let mut check = |at: usize| {
            let (node, name) = (nodes[at], nodes[at].name());
            let Some(records) = own_nsec(node) else {
                let first = self.index.first(node.sets().next()?);
                findings.push(
                    zone.finding(&rules::NSEC_MISSING, format!("{name} has no NSEC.")).on(first).caused_by(zone.apex),
                );
                return Some("no NSEC");
            };
            if records.len() > 1 {
                findings.push(Finding {
                    records,
                    ..zone.finding(&rules::NSEC_UNEXPECTED, format!("{name} has more than one NSEC."))
                });
                return Some("more than one NSEC");
            }
            let (index, record) = (records[0], self.record(records[0]));
            let nsec = Nsec::parse(&record.rdata)?;
            let subject = || format!("The NSEC at {name}");
            let mismatch = self.compare_bitmap(
                zone,
                &rules::NSEC_BITMAP_MISMATCH,
                index,
                subject,
                nsec.bitmap,
                &node.listed_types(),
            );
            let mut problem = mismatch.is_some().then_some("wrong types");
            findings.extend(mismatch);
            // Passing over names that have no NSEC is their mistake, not a second one.
            let later = || (1..=nodes.len().min(64)).map(|step| nodes[(at + step) % nodes.len()]);
            let stop = later().find(|later| *later.name() == nsec.next || later.get(Type::NSEC).is_some());
            if stop.is_some_and(|stop| *stop.name() != nsec.next) {
                let right = later().next()?.name();
                let corrected = record.with_rdata([right.wire(), nsec.bitmap].concat());
                let finding = zone.finding(
                    &rules::NSEC_WRONG_NEXT,
                    format!("{} names {}, but the next name is {right}", subject(), nsec.next),
                );
                findings.push(
                    finding
                        .on(index)
                        .caused_by(index)
                        .value("next", right)
                        .replacement(self.registry.print(&corrected)),
                );
                problem = Some("wrong next name");
            }
            problem
        };
        let problems: Vec<_> = (0..nodes.len()).map(&mut check).collect();
        Ring::new(zone.apex.to_string(), "NSEC", &problems, |at| RingLink {
            name: nodes[at].name().to_string(),
            hash: None,
            types: self.registry.names(nodes[at].listed_types()).join(" "),
            problem: None,
            skipped: 0,
            record: nodes[at].get(Type::NSEC).or(nodes[at].sets().next()).map(|set| self.index.first(set)),
        })
    }
}
