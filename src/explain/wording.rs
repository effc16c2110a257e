//! A finding's last wording: its own sentence, and what has been learnt about it since.

use super::remedy::ReportedCommand;
use crate::diagnose::MANY;
use crate::dns::encoding::base64;
use crate::dns::{Finding, Found, Name, Remark, Share, value};
use crate::limits;

/// "it", "them", "3 of them" or "3 of the 200 examined".
fn share_in_words(&Share { count, examined, total }: &Share) -> String {
    match examined {
        _ if total > limits::CAUSE_SAMPLES => format!("{count} of the {examined} examined"),
        _ if examined == count && total < MANY => "it".into(),
        _ if examined == count => "them".into(),
        _ => format!("{count} of them"),
    }
}

fn zone_title(zone: &Name) -> String {
    if zone.is_root() { "the root zone".into() } else { format!("{zone:#}") }
}

fn remark_in_words(finding: &Finding, remark: &Remark) -> Option<String> {
    let key = finding.get(value::KEY_TAG).map_or("That key".into(), |tag| format!("Key {tag}"));
    Some(match remark {
        Remark::DataChanged(share) => {
            format!("{key} did make {}, over other data: something was changed after signing.", share_in_words(share))
        }
        Remark::OtherKey(share) => format!(
            "{key} did not make {}: another key signed under its tag. Damaged signatures look the same.",
            share_in_words(share)
        ),
        Remark::OtherHash(share) => {
            format!("{key} made {} with another hash function than its algorithm has.", share_in_words(share))
        }
        Remark::UnpublishedKey { share, of_zone, key } => {
            let of_zone = of_zone.map(|part| format!(", about {:.0}% of all the zone's signatures", 100.0 * part));
            let (share, of_zone) = (share_in_words(share), of_zone.unwrap_or_default());
            format!("A key that is not published made {share}{of_zone}: {}.", base64(key))
        }
        Remark::KeyRecovered => "The missing key can be worked out from what it signed.".into(),
        Remark::InOthersZone { .. } => return None,
    })
}

/// The finding's own sentence, and those of its values.
pub(super) fn own_message(finding: &Finding) -> String {
    let undelegated = finding.get(value::UNDELEGATED_CHILD).zip(finding.get(value::ZONE)).map(|(child, zone)| {
        format!("{child:#} is served as an unsigned zone of its own, but {zone:#} does not delegate it.")
    });
    let other_version = finding
        .get(value::IN_OTHER_VERSION)
        .map(|_| "It is the other version of the zone that lacks it, and a resolver may mix the two.".into());
    let likely_bug = finding.get(value::LIKELY_BUG).map(|rule| {
        let code = rule.code;
        format!(
            "The search for mistakes stopped at its limit, so the one in the finding {code} may be the cause here too."
        )
    });
    [Some(finding.message.clone()), undelegated, other_version, likely_bug]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" ")
}

impl Found {
    /// Someone else's zone that the fault is in, and the user's name that relies on it.
    fn others_zone(&self) -> Option<(&Name, &Name)> {
        self.about.remarks.iter().find_map(|remark| match remark {
            Remark::InOthersZone { zone, relying } => Some((zone, relying)),
            _ => None,
        })
    }

    pub(super) fn is_in_others_zone(&self) -> bool {
        self.others_zone().is_some()
    }

    /// What was found, for whoever can fix it.
    fn facts(&self) -> String {
        let remarks = self.about.remarks.iter().filter_map(|remark| remark_in_words(&self.finding, remark));
        [own_message(&self.finding)].into_iter().chain(remarks).collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn message(&self) -> String {
        let Some((zone, relying)) = self.others_zone().filter(|_| self.is_error()) else { return self.facts() };
        let role = match relying.ancestors().find(|name| name.parent().as_ref() == Some(zone)) {
            Some(child) => format!("the parent of {child:#}"),
            None => format!("on which {relying:#} relies"),
        };
        format!("{} The fault is in {}, {role}, and only its operator can fix it.", self.facts(), zone_title(zone))
    }

    fn own_fix(&self) -> Option<&str> {
        self.finding.fix.as_deref().or(Some(self.finding.rule.fix)).filter(|fix| !fix.is_empty())
    }

    pub(super) fn fix(&self) -> Option<String> {
        let tell = |(zone, _)| {
            format!(
                "Nothing in your own zone is wrong. Tell the operator of {}: the message to send is ready.",
                zone_title(zone)
            )
        };
        self.others_zone().map(tell).or(self.own_fix().map(String::from))
    }

    pub(super) fn replacement(&self) -> Option<String> {
        self.finding.replacement.clone().filter(|_| !self.is_in_others_zone())
    }

    pub(super) fn message_to_send(&self) -> Option<String> {
        let (zone, relying) = self.others_zone()?;
        let harm = if self.is_error() { "fails" } else { "is at risk of failing" };
        let record = self.finding.replacement.as_ref().map(|record| format!(" The right record is: {record}"));
        Some(format!(
            "DNSSEC validation of {relying:#} {harm} because of a fault in {}, which you operate. {} ({}) Suggested fix: {}{}",
            zone_title(zone),
            self.facts(),
            self.finding.rule.rfc,
            self.own_fix().unwrap_or_default(),
            record.unwrap_or_default()
        ))
    }

    pub(super) fn commands(&self) -> Vec<ReportedCommand> {
        ReportedCommand::list(&self.finding, self.about.has_remedies)
    }

    /// A finding by itself, with all its words in it.
    pub(crate) fn into_worded(self) -> Finding {
        let commands = self.commands().into_iter().map(Into::into).collect();
        Finding { message: self.message(), fix: self.fix(), replacement: self.replacement(), commands, ..self.finding }
    }
}
