//! Marks a learner's answer to "which record is the faulty one?".

use super::Item;
use crate::engine::Session;
use crate::explain::ReportedFinding;

impl Session {
    /// Whether an item is a record that a finding is on, one that such a signature covers, or a reply that lacks something.
    pub fn is_at_fault(&self, finding: &ReportedFinding, item: Item) -> bool {
        let evidence = self.evidence();
        let is_covered = |index: usize| {
            let record = self.document.records.get(index);
            let mut signed = finding.records.iter().filter_map(|&signature| evidence.rrset_signed_by(signature));
            record
                .is_some_and(|record| signed.any(|rrset| (&rrset.owner, rrset.rtype) == (&record.owner, record.rtype)))
        };
        let is_at_a_place = finding.places.iter().any(|place| {
            let text = place.text_source.as_deref().zip(place.span);
            text.is_some_and(|(source, (start, _))| self.item_at(source, start) == Some(item))
        });
        is_at_a_place || matches!(item, Item::Record(index) if is_covered(index))
    }
}
