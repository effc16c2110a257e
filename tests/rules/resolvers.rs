use dnssec_lens::rules::Severity::{Error, Info, Warning};

use crate::Case;
use crate::common::check;
use crate::common::signer::reply;

pub fn cases() -> Vec<Case> {
    vec![
        ("resolver-fails-all", Error, check("[dnssec] validation failure: . DNSKEY")),
        ("resolver-reports-bogus", Error, check("[dnssec] validation failure: a.example. DNSKEY")),
        ("resolver-failed", Warning, check(reply("a.example. A", "SERVFAIL", "", ""))),
        ("extended-error", Warning, check(reply("a.example. A", "NXDOMAIN", "", "") + "; EDE: 15 (Blocked)")),
        ("resolver-accepts", Info, check("dnsmasq[1]: validation a.example is SECURE")),
    ]
}
