use dnssec_lens::{Actor, Report, ReportedFinding};

use crate::common::signer::{DAY, Signer};
use crate::common::world::{Denial, World, Zone, key_of, question};
use crate::common::{NOW, check, check_with};

fn cause(report: Report) -> ReportedFinding {
    report.findings[0].clone()
}

fn expired(zone: &'static str, data: &str) -> Zone {
    Zone::new(&key_of(zone).during(-40 * DAY, -DAY), Denial::Nsec, data)
}

fn delegation(ds: String) -> String {
    format!("shop NS ns.other.\n{ds}")
}

#[test]
fn a_fault_in_the_parent_gets_a_message_and_no_commands() {
    let world = World::new().with(expired("test.", &delegation(key_of("shop.test.").ds())));
    let look_up = |asked| world.look_up(&question(asked), &[], &World::options());
    let pasted: String =
        look_up("www.shop.test. A").1.iter().map(|reply| reply.dig("192.0.2.53", "rd ra cd")).collect();
    let reports = [
        world.health("shop.test", |_| {}),
        look_up("www.shop.test. A").0.report(NOW).unwrap(),
        look_up("nope.test. A").0.report(NOW).unwrap(),
        check_with(pasted, &World::options()),
    ];
    for finding in reports.map(cause) {
        assert_eq!((finding.actor, finding.commands.len()), (Actor::Parent, 0), "{}", finding.message);
        assert!(finding.message_to_send.unwrap().contains("a fault in test,"));
    }
}

#[test]
fn the_parents_operator_gets_the_commands() {
    let zone = expired("test.", &delegation(key_of("shop.test.").ds()));
    let finding = cause(check(zone.text()));
    assert_eq!((finding.actor, finding.message_to_send), (Actor::DnsHost, None));
    assert!(!finding.commands.is_empty() && !finding.message.contains("parent"));
}

#[test]
fn a_fault_at_a_provider_gets_a_message() {
    let world = World::new().with(expired("hashed.test.", "www A 192.0.2.1"));
    let finding = cause(world.look_up(&question("away.shop.test. A"), &[], &World::options()).0.report(NOW).unwrap());
    assert_eq!((finding.actor, finding.commands.len()), (Actor::DnsHost, 0));
    assert!(finding.message_to_send.unwrap().contains("a fault in hashed.test,"));
}

#[test]
fn a_wrong_ds_gets_the_registrars_four_fields() {
    let parent = Zone::new(&key_of("test."), Denial::Nsec, &delegation(Signer::new("shop.test.", 9).ds()));
    let finding = cause(World::new().with(parent).health("shop.test", |_| {}));
    let values = finding.registrar_fields.unwrap().labelled().map(|(_, value)| value).join(" ");
    assert_eq!(finding.actor, Actor::Registrar);
    assert!(key_of("shop.test.").ds().to_uppercase().trim_end().ends_with(&values));
}

#[test]
fn the_input_and_the_resolver_are_actors_too() {
    assert_eq!(cause(check("a.example. 300 IN A 1.2.3")).actor, Actor::Input);
    assert_eq!(cause(check("[dnssec] validation failure: . DNSKEY")).actor, Actor::Resolver);
}
