use dnssec_lens::rules::Severity::{Error, Info, Warning};

use crate::Case;
use crate::common::signer::reply;
use crate::common::world::World;
use crate::common::{NOW, check};

fn after_an_http_cache() -> dnssec_lens::Report {
    let mut lookup =
        dnssec_lens::Lookup::start("shop.test", None, "https://resolver.example/", &World::options()).unwrap();
    for query in lookup.next_queries(NOW) {
        lookup.receive_aged(&query, Ok(World::new().resolve(&query.question).wire()), 100, NOW);
    }
    assert!(lookup.session.document.records.iter().all(|record| record.ttl == 200));
    lookup.report(NOW).unwrap()
}

pub fn cases() -> Vec<Case> {
    vec![
        ("resolver-fails-all", Error, check("[dnssec] validation failure: . DNSKEY")),
        ("resolver-reports-bogus", Error, check("[dnssec] validation failure: a.example. DNSKEY")),
        ("resolver-failed", Warning, check(reply("a.example. A", "SERVFAIL", "", ""))),
        ("extended-error", Warning, check(reply("a.example. A", "NXDOMAIN", "", "") + "; EDE: 15 (Blocked)")),
        ("reply-cached", Info, after_an_http_cache()),
        ("resolver-accepts", Info, check("dnsmasq[1]: validation a.example is SECURE")),
    ]
}
