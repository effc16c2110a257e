use dnssec_lens::rules::Severity::{Error, Info, Warning};

use crate::Case;
use crate::common::check;
use crate::common::rollover::*;

pub fn cases() -> Vec<Case> {
    vec![
        ("change-unsafe", Error, change("A/Aa/a", "A/Ab/b")),
        ("change-safe", Info, change("A/Aa/a", "A/Aab/a")),
        ("change-in-doubt", Warning, change("/Aa/a", "/Ab/b")),
        ("change-unknown", Warning, change_of(&stage("A/Aa/a").ds_records(), &stage("A/Aa/a").text())),
        ("rollover-under-way", Info, check(stage("A/Aab/a").text())),
    ]
}
