//! What is judged together. A lookup is judged by its own replies, whatever comes beside it. All else is one case, so
//! that a DS in one file meets the key in another.

use std::collections::HashSet;
use std::ops::Range;

use super::lending::Borrower;
use super::own_replies::OwnReplies;
use crate::dns::{Content, Document, ExhibitId, Finding, Message, Name, Record, Stretch, Type, sort};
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
        rest.hand_over_proposals(document, &mut cases);
        let zones = Borrower::new(document, &rest).zones;
        for archive in archives {
            if archive.has_keys_of(document, &zones) { rest.absorb(archive) } else { cases.push(archive) }
        }
        rest.share_certificates(document, &mut cases);
        let is_problem = |finding: &&Finding| finding.severity > Severity::Info;
        if rest.has_data() || document.findings.iter().filter(is_problem).any(|one| rest.owns(document, one)) {
            rest.borrow_chains(document, &cases);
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

    /// A DS beside the lookup of a zone's SOA asks whether it is safe to publish. Each such lookup tries it.
    fn hand_over_proposals(&mut self, document: &Document, lookups: &mut [Self]) {
        let mut taken = HashSet::new();
        for lookup in lookups {
            let proposed = self.proposals_for(document, lookup);
            lookup.records.extend(proposed.iter().map(|&index| index..index + 1));
            lookup.tidy();
            taken.extend(proposed);
        }
        if !taken.is_empty() {
            self.records = self.record_indices().filter(|index| !taken.contains(index)).map(|at| at..at + 1).collect();
            self.tidy();
        }
    }

    fn proposals_for(&self, document: &Document, lookup: &Self) -> Vec<usize> {
        let exhibit = lookup.lookup.map(|id| document.exhibit(id)).filter(|one| one.probe.is_none());
        let Some(question) = exhibit.and_then(|one| one.question.as_ref()).filter(|one| one.rtype == Type::SOA) else {
            return Vec::new();
        };
        // Beside keys, a zone or its own signature, the DS is there to be compared with those.
        if self.each_record(document).any(|record| record.rtype != Type::DS && record.owner == question.name) {
            return Vec::new();
        }
        let is_proposal = |record: &Record| record.owner == question.name && document.message(record.group).is_none();
        self.record_indices().filter(|&index| is_proposal(&document.records[index])).collect()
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

    /// Takes in the DS and DNSKEY replies of the lookups, as far as they lead to its zones.
    fn borrow_chains(&mut self, document: &Document, lookups: &[Self]) {
        let borrower = Borrower::new(document, self);
        let lenders: HashSet<ExhibitId> = lookups
            .iter()
            .filter(|one| one.has_keys_of(document, &borrower.zones))
            .flat_map(|one| one.lookup)
            .collect();
        for stretch in document.stretches().filter(|stretch| lenders.contains(&stretch.exhibit)) {
            let mut groups = groups(document, &stretch);
            groups.retain(|group| group.message.is_some());
            let replies: Vec<(&Message, &[Record])> = (groups.iter())
                .filter_map(|group| Some((group.message?.1, &document.records[group.records.clone()])))
                .collect();
            let lent = groups.iter().zip(borrower.choose(&replies)).filter(|(_, is_lent)| *is_lent);
            lent.for_each(|(group, _)| self.add_group(group));
        }
        self.tidy();
    }
}
