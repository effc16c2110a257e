//! A zone at any step of a rollover, named by which of a few keys do what.

use dnssec_lens::{File, Options, Report};

use super::NOW;
use super::signer::Signer;

pub const DS_TTL: u32 = 9_000;
pub const KEY_TTL: u32 = 7_200;
pub const DATA_TTL: u32 = 3_600;

/// Capital letters are KSKs, and small ones ZSKs.
pub fn key(letter: char) -> Signer {
    Signer::new("example.", letter as u8).with_flags(if letter.is_uppercase() { 257 } else { 256 })
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stage {
    pub ds: String,
    /// Each KSK among them signs the key set.
    pub keys: String,
    pub data_signers: String,
}

/// From its three parts with slashes between them, such as `A/Aa/a`.
pub fn stage(text: &str) -> Stage {
    let [ds, keys, data_signers] = text.split('/').map(String::from).collect::<Vec<_>>().try_into().unwrap();
    Stage { ds, keys, data_signers }
}

impl Stage {
    pub fn ds_records(&self) -> String {
        self.ds.chars().map(|letter| key(letter).ds().replace(" 300 ", &format!(" {DS_TTL} "))).collect()
    }

    pub fn text(&self) -> String {
        let signed = |rrset: String, signers: &str| {
            signers.chars().map(|letter| key(letter).rrsig(&rrset)).collect::<String>() + &rrset
        };
        let keys: String =
            self.keys.chars().map(|letter| key(letter).dnskey().replace(" 300 ", &format!(" {KEY_TTL} "))).collect();
        let mut rrsets = vec![
            "example. 300 IN SOA ns.other. a.other. 1 1 1 3600 300\n".into(),
            "example. 300 IN NS ns.other.\n".into(),
            format!("example. {DATA_TTL} IN A 192.0.2.1\n"),
        ];
        rrsets.extend((!keys.is_empty()).then(|| "example. 300 IN NSEC example. A NS SOA RRSIG NSEC DNSKEY\n".into()));
        let data: String = rrsets.into_iter().map(|rrset| signed(rrset, &self.data_signers)).collect();
        format!(
            "$ORIGIN example.\n{data}{}{}",
            signed(keys, &self.keys.replace(char::is_lowercase, "")),
            self.ds_records()
        )
    }
}

pub fn change_of(before: &str, after: &str) -> Report {
    let files = |text: &str| vec![File { name: "input".into(), bytes: text.into() }];
    dnssec_lens::change(files(before), files(after), &Options::default(), NOW).unwrap()
}

pub fn change(before: &str, after: &str) -> Report {
    change_of(&stage(before).text(), &stage(after).text())
}
