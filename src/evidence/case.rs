//! What is judged together. A lookup is judged by its own replies, whatever comes beside it. All else is one case, so
//! that a DS in one file meets the key in another.

use std::collections::HashSet;
use std::ops::Range;

use super::own_replies::OwnReplies;
use crate::dns::{Content, Document, ExhibitId, Finding, Message, Name, Record, Stretch, Type, sort};
use crate::dnssec::Rrsig;
use crate::rules::Severity;

/// All by their positions in the document, in rising order.
#[derive(Clone, Default)]
pub(crate) struct Case {
    /// The exhibits whose faults of reading are this case's.
    pub exhibits: Vec<ExhibitId>,
    /// The lookup, check-up or probe that it is.
    pub lookup: Option<ExhibitId>,
    pub records: Vec<Range<usize>>,
    pub messages: Vec<usize>,
    pub log: Vec<usize>,
    pub certificates: Vec<usize>,
}

/// Records that came together, and their message if they came in one.
struct Group<'d> {
    records: Range<usize>,
    message: Option<(usize, &'d Message)>,
}

/// Each message with its records, and each record that is in none.
fn groups<'d>(document: &'d Document, stretch: &Stretch) -> Vec<Group<'d>> {
    let mut groups: Vec<Group> = (stretch.messages.clone())
        .map(|position| Group { records: 0..0, message: Some((position, &document.messages[position])) })
        .collect();
    for index in stretch.records.clone() {
        let position = document.position_of_message(document.records[index].group);
        match position.filter(|position| stretch.messages.contains(position)) {
            Some(position) => {
                let records = &mut groups[position - stretch.messages.start].records;
                *records = if records.start == records.end { index } else { records.start }..index + 1;
            }
            None => groups.push(Group { records: index..index + 1, message: None }),
        }
    }
    groups
}

pub(super) fn is_archive(document: &Document, source: u32) -> bool {
    document
        .sources
        .get(source as usize)
        .is_some_and(|one| matches!(one.content, Content::Archive(_) | Content::Chain(..)))
}

impl Case {
    pub fn record_indices(&self) -> impl Iterator<Item = usize> + use<'_> {
        self.records.iter().flat_map(Range::clone)
    }

    fn each_record<'d>(&self, document: &'d Document) -> impl Iterator<Item = &'d Record> {
        self.record_indices().map(|index| &document.records[index])
    }

    /// Whether it has anything to judge.
    pub fn has_data(&self) -> bool {
        !(self.records.is_empty() && self.messages.is_empty() && self.log.is_empty() && self.certificates.is_empty())
    }

    /// Whether a finding about reading is about one of its exhibits.
    pub fn owns(&self, document: &Document, finding: &Finding) -> bool {
        document.exhibits_with(finding).iter().any(|id| self.exhibits.binary_search(id).is_ok())
    }

    fn add_group(&mut self, group: &Group) {
        self.records.push(group.records.clone());
        self.messages.extend(group.message.map(|(position, _)| position));
    }

    fn add_stretch(&mut self, document: &Document, stretch: &Stretch) {
        self.exhibits.push(stretch.exhibit);
        self.records.push(stretch.records.clone());
        self.messages.extend(stretch.messages.clone());
        self.log.extend(stretch.log.clone());
        self.certificates.extend(&document.exhibit(stretch.exhibit).certificates);
    }

    fn absorb(&mut self, other: Self) {
        self.exhibits.extend(other.exhibits);
        self.records.extend(other.records);
        self.messages.extend(other.messages);
        self.log.extend(other.log);
        self.certificates.extend(other.certificates);
        self.tidy();
    }

    fn tidy(&mut self) {
        self.records.retain(|range| !range.is_empty());
        sort::by_key(&mut self.records, |range| range.start);
        self.records.dedup_by(|next, last| {
            let is_joined = next.start <= last.end;
            last.end = if is_joined { last.end.max(next.end) } else { last.end };
            is_joined
        });
        sort::ascending(&mut self.exhibits);
        self.exhibits.dedup();
        for list in [&mut self.messages, &mut self.log, &mut self.certificates] {
            sort::ascending(list);
            list.dedup();
        }
    }

    /// The whole document as one case, with no question.
    pub fn everything(document: &Document) -> Self {
        let mut case = Self::default();
        document.stretches().for_each(|stretch| case.add_stretch(document, &stretch));
        case.tidy();
        case
    }

    /// At least one case. That of the loose material comes last.
    pub fn divide(document: &Document) -> Vec<Self> {
        let (mut cases, mut archives, mut rest) = (Vec::new(), Vec::new(), Self::default());
        for stretch in document.stretches() {
            if document.exhibit(stretch.exhibit).is_lookup() {
                cases.push(Self::of_lookup(document, &stretch, &mut rest));
            } else if let Some(archive) = Self::of_archive(document, &stretch) {
                archives.push(archive);
            } else {
                rest.add_stretch(document, &stretch);
            }
        }
        rest.tidy();
        if cases.is_empty() && archives.is_empty() {
            return vec![rest];
        }
        cases.iter_mut().for_each(|lookup| lookup.take_proposal(document, &mut rest));
        let zones = rest.zones(document);
        for archive in archives {
            if archive.has_keys_of(document, &zones) { rest.absorb(archive) } else { cases.push(archive) }
        }
        rest.share_certificates(document, &mut cases);
        let is_problem = |finding: &&Finding| finding.severity > Severity::Info;
        if rest.has_data() || document.findings.iter().filter(is_problem).any(|one| rest.owns(document, one)) {
            rest.borrow_chains(document, &cases, &zones);
            cases.push(rest);
        } else {
            cases[0].absorb(rest);
        }
        cases
    }

    /// What stands among a saved lookup's replies, and is none of them, goes to the `rest`.
    fn of_lookup(document: &Document, stretch: &Stretch, rest: &mut Self) -> Self {
        let exhibit = document.exhibit(stretch.exhibit);
        let mut case = Self { lookup: Some(stretch.exhibit), ..Self::default() };
        case.add_stretch(document, stretch);
        if !exhibit.is_live {
            (case.records, case.messages) = (Vec::new(), Vec::new());
            let own = OwnReplies::new(exhibit, &document.records[stretch.records.clone()]);
            for group in groups(document, stretch) {
                let is_own = match group.message {
                    Some((_, message)) => own.has_reply(message),
                    None => own.is_proposal(&document.records[group.records.start]),
                };
                if is_own { case.add_group(&group) } else { rest.add_group(&group) }
            }
            rest.log.append(&mut case.log);
        }
        case.tidy();
        case
    }

    /// A binary archive or a chain whose records leave no doubt about the question that it answers.
    fn of_archive(document: &Document, stretch: &Stretch) -> Option<Self> {
        let first = document.records[stretch.records.clone()].first()?;
        let mut case = Self::default();
        case.add_stretch(document, stretch);
        let is_archive = first.place.source == document.exhibit(stretch.exhibit).place.source
            && is_archive(document, first.place.source);
        (is_archive && crate::detached::question_implied_by(case.each_record(document)).is_some()).then_some(case)
    }

    /// A DS beside the lookup of a zone's SOA asks whether it is safe to publish.
    fn take_proposal(&mut self, document: &Document, rest: &mut Self) {
        let Some(exhibit) = self.lookup.map(|id| document.exhibit(id)).filter(|one| one.probe.is_none()) else {
            return;
        };
        let Some(zone) = exhibit.question.as_ref().filter(|one| one.rtype == Type::SOA).map(|one| &one.name) else {
            return;
        };
        let is_at_apex = |index: usize, rtype| {
            let record = &document.records[index];
            record.rtype == rtype && record.owner == *zone && document.message(record.group).is_none()
        };
        let proposed: Vec<usize> = rest.record_indices().filter(|&index| is_at_apex(index, Type::DS)).collect();
        // Beside keys, a zone or its own signature, the DS is there to be compared with those.
        let has_other_use = |record: &Record| record.rtype != Type::DS && record.owner == *zone;
        if proposed.is_empty() || rest.each_record(document).any(has_other_use) {
            return;
        }
        self.records.extend(proposed.iter().map(|&index| index..index + 1));
        rest.records =
            rest.record_indices().filter(|&index| !is_at_apex(index, Type::DS)).map(|at| at..at + 1).collect();
        self.tidy();
        rest.tidy();
    }

    /// The zones whose keys would bear on its records and replies.
    fn zones(&self, document: &Document) -> HashSet<Name> {
        let zone = |record: &Record| match record.rtype {
            Type::DS | Type::DNSKEY | Type::SOA => Some(record.owner.clone()),
            _ => Rrsig::of(record).map(|signature| signature.signer),
        };
        let asked = self.messages.iter().filter_map(|&position| document.messages[position].question.as_ref());
        // A reply whose signatures were stripped names no signer. Every name is under the root and some top-level domain.
        let above = asked.flat_map(|question| question.name.ancestors().filter(|name| name.label_count() > 1));
        self.each_record(document).filter_map(zone).chain(above).collect()
    }

    fn has_keys_of(&self, document: &Document, zones: &HashSet<Name>) -> bool {
        self.each_record(document).any(|record| record.rtype == Type::DNSKEY && zones.contains(&record.owner))
    }

    /// Loose certificates are compared with the TLSA records of every case that has some.
    fn share_certificates(&mut self, document: &Document, others: &mut [Self]) {
        let has_tlsa = |case: &Self| case.each_record(document).any(|record| record.rtype == Type::TLSA);
        let mut is_taken = false;
        for other in others.iter_mut().filter(|other| !self.certificates.is_empty() && has_tlsa(other)) {
            other.certificates.extend(&self.certificates);
            other.tidy();
            is_taken = true;
        }
        if is_taken && !has_tlsa(self) {
            self.certificates.clear();
        }
    }

    /// Takes in the DS and DNSKEY replies of the lookups, as far as they lead to these zones.
    fn borrow_chains(&mut self, document: &Document, lookups: &[Self], zones: &HashSet<Name>) {
        let on_the_way: HashSet<Name> = zones.iter().flat_map(Name::ancestors).collect();
        let is_link = |message: &Message| {
            let question = message.question.as_ref().filter(|_| message.is_conclusive() && !message.witness);
            question.is_some_and(|one| matches!(one.rtype, Type::DS | Type::DNSKEY) && on_the_way.contains(&one.name))
        };
        let lenders: HashSet<ExhibitId> =
            lookups.iter().filter(|one| one.has_keys_of(document, zones)).filter_map(|one| one.lookup).collect();
        for stretch in document.stretches().filter(|stretch| lenders.contains(&stretch.exhibit)) {
            let links = groups(document, &stretch).into_iter();
            links
                .filter(|group| group.message.is_some_and(|(_, one)| is_link(one)))
                .for_each(|one| self.add_group(&one));
        }
        self.tidy();
    }
}
