//! Whether a parent's NS records and glue agree with the zone's own, and lead to addresses that can be asked.

use std::net::IpAddr;

use crate::dns::words::{list, list_names, shell_word};
use crate::dns::{Finding, Findings, Name, Section, Type, value};
use crate::evidence::{Delegation, Delegations, Evidence, Replies, Served};
use crate::rules::{self, Rule};

struct Inspector<'i, 'a> {
    evidence: Evidence<'a>,
    replies: &'i Replies<'a>,
    delegations: &'i Delegations<'a>,
    zone: &'i Name,
    delegation: &'i Delegation<'a>,
    /// The command that shows the parent's referral.
    dig: Option<String>,
}

impl Inspector<'_, '_> {
    fn report(&self, finding: Finding, addresses: &[IpAddr], findings: &mut Findings) {
        let mut finding = finding.in_zone(self.zone);
        finding.places.extend(self.delegation.referrals.first().map(|referral| referral.place));
        findings.push_from(self.dig.iter().fold(finding, |finding, dig| finding.with(value::DIG, dig)), addresses);
    }

    fn about_hosts(
        &self,
        rule: &'static Rule,
        hosts: &[&Name],
        words: impl Fn(String) -> String,
        findings: &mut Findings,
    ) {
        if !hosts.is_empty() {
            let addresses: Vec<IpAddr> =
                hosts.iter().flat_map(|host| self.delegations.addresses_of_host(host)).collect();
            self.report(Finding::new(rule, words(list_names(hosts.iter().copied()))), &addresses, findings);
        }
    }

    fn name_servers(&self, findings: &mut Findings) {
        let (Delegation { in_parent, in_child, .. }, zone) = (self.delegation, self.zone);
        if in_parent.is_empty() || in_child.is_empty() || zone.is_root() {
            return;
        }
        let only_parent: Vec<&Name> = in_parent.iter().filter(|host| !in_child.contains(host)).collect();
        let only_child: Vec<&Name> = in_child.iter().filter(|host| !in_parent.contains(host)).collect();
        self.about_hosts(
            &rules::NS_DIFFERS,
            &only_parent,
            |hosts| format!("The parent lists {hosts} for {zone:#}, and the zone itself does not."),
            findings,
        );
        self.about_hosts(
            &rules::NS_DIFFERS,
            &only_child,
            |hosts| format!("{zone:#} lists {hosts} for itself, and its parent does not."),
            findings,
        );
    }

    fn glue(&self, findings: &mut Findings) {
        let (delegations, zone) = (self.delegations, self.zone);
        // A tool may have left the additional section out.
        let shows_glue = |referral: &&crate::dns::Message| {
            self.evidence.probe().is_some() || self.replies.section(referral, Section::Additional).next().is_some()
        };
        if !self.delegation.referrals.iter().any(shows_glue) {
            return;
        }
        let inside = || self.delegation.in_parent.iter().filter(|host| host.is_within(zone));
        let bare: Vec<&Name> = inside().filter(|host| delegations.glue(host).is_empty()).collect();
        self.about_hosts(
            &rules::GLUE_MISSING,
            &bare,
            |hosts| format!("The parent has no glue for {hosts}, which lies inside {zone:#}."),
            findings,
        );
        for host in self.delegation.in_parent.iter().filter(|host| !delegations.glue(host).is_empty()) {
            let (glue, own) = (delegations.glue(host), delegations.answered(host));
            let is_known =
                |address: &&IpAddr| delegations.is_resolved(host, if address.is_ipv4() { Type::A } else { Type::AAAA });
            let mut wrong: Vec<IpAddr> =
                glue.iter().filter(is_known).filter(|address| !own.contains(address)).copied().collect();
            // Glue for a host in another zone is a courtesy, and need not be whole.
            if wrong.is_empty() && host.is_within(zone) {
                wrong.extend(own.iter().filter(|address| !glue.contains(address)));
            }
            if !wrong.is_empty() {
                let message = format!("The glue for {host:#} is {}, and its own zone gives {}.", list(glue), list(own));
                self.report(Finding::new(&rules::GLUE_DIFFERS, message), &wrong, findings);
            }
        }
    }

    fn addresses(&self, findings: &mut Findings) {
        let Some(probe) = self.evidence.probe() else { return };
        let (delegations, zone) = (self.delegations, self.zone);
        let (public, private): (Vec<IpAddr>, Vec<IpAddr>) =
            delegations.addresses(zone).into_iter().partition(|&address| probe.may_contact(address));
        if !private.is_empty() {
            let message = format!(
                "{zone:#} has servers at {}, which is not on the public Internet and was not contacted.",
                list(&private)
            );
            self.report(Finding::new(&rules::SERVER_PRIVATE_ADDRESS, message), &private, findings);
        }
        let unknown: Vec<&Name> =
            delegations.hosts(zone).into_iter().filter(|host| delegations.addresses_of_host(host).is_empty()).collect();
        if let Some(first) = unknown.first() {
            let finding = Finding::new(
                &rules::SERVER_NO_ADDRESS,
                format!(
                    "No address was found for {}, which should serve {zone:#}.",
                    list_names(unknown.iter().copied())
                ),
            );
            let dig = format!("dig +trace {} A", shell_word(&first.to_string()));
            findings
                .push(finding.fatal_if(public.is_empty() && private.is_empty()).in_zone(zone).with(value::DIG, &dig));
        }
    }
}

pub(super) fn inspect(
    evidence: Evidence,
    replies: &Replies,
    served: &[Served],
    delegations: &Delegations,
    findings: &mut Findings,
) {
    // With no server heard, nothing is known of any delegation.
    for zone in delegations.zones().into_iter().filter(|_| !served.is_empty()).take(crate::limits::QUERIES) {
        let Some(delegation) = delegations.of(zone) else { continue };
        let referral = delegation
            .referrals
            .first()
            .and_then(|referral| served.iter().find(|one| one.reply.group == referral.group));
        let inspector =
            Inspector { evidence, replies, delegations, zone, delegation, dig: referral.map(|one| one.dig(evidence)) };
        inspector.name_servers(findings);
        inspector.glue(findings);
        inspector.addresses(findings);
    }
}
