//! Records whose data is given field by field, as zdns and Technitium DNS Server give it.

use serde_json::Value;

use super::walk::{Object, items, member, scalar};
use crate::dns::encoding::quote;
use crate::dns::{Type, time};
use crate::input::form::{self, Label};
use crate::types::Registry;

/// How a field's value is spelled.
#[derive(Clone, Copy)]
enum Spelling {
    Plain,
    Name,
    Quoted,
    /// Nothing stands for `-`.
    Salt,
    Time,
    Types,
    /// A number, or its name.
    Code(Label),
    /// A number, or a list of the names of its bits.
    Bits,
}

use Spelling::{Bits, Code, Name, Plain, Quoted, Salt, Time, Types};

type Field = (Spelling, &'static [&'static str]);

const ALGORITHM: Field = (Code(Label::Algorithm), &["algorithm"]);
const KEY: &[Field] = &[(Bits, &["flags"]), (Plain, &["protocol"]), ALGORITHM, (Plain, &["publickey"])];
const DS: &[Field] =
    &[(Plain, &["keytag"]), ALGORITHM, (Code(Label::DigestType), &["digesttype"]), (Plain, &["digest"])];
const TYPE_LIST: Field = (Types, &["typebitmap", "types"]);
const HASH: Field = (Code(Label::DigestType), &["hashalgorithm"]);

#[rustfmt::skip]
const LAYOUTS: [(&[&str], &[Field]); 13] = [
    (&["A", "AAAA"], &[(Plain, &["ipaddress"])]),
    (&["NS", "CNAME", "DNAME", "PTR"], &[(Name, &["nameserver", "domain", "cname", "dname", "ptrname"])]),
    (&["TXT"], &[(Plain, &["text"])]),
    (&["MX"], &[(Plain, &["preference"]), (Name, &["exchange", "answer"])]),
    (&["SRV"], &[(Plain, &["priority"]), (Plain, &["weight"]), (Plain, &["port"]), (Name, &["target"])]),
    (&["CAA"], &[(Plain, &["flags", "flag"]), (Plain, &["tag"]), (Quoted, &["value"])]),
    (&["SOA"], &[(Name, &["primarynameserver", "ns"]), (Name, &["responsibleperson", "mbox"]), (Plain, &["serial"]),
        (Plain, &["refresh"]), (Plain, &["retry"]), (Plain, &["expire"]), (Plain, &["minimum", "minttl"])]),
    (&["DNSKEY", "CDNSKEY"], KEY),
    (&["DS", "CDS"], DS),
    (&["RRSIG"], &[(Types, &["typecovered"]), ALGORITHM, (Plain, &["labels"]), (Plain, &["originalttl"]),
        (Time, &["expiration", "signatureexpiration"]), (Time, &["inception", "signatureinception"]), (Plain, &["keytag"]),
        (Name, &["signername", "signersname"]), (Plain, &["signature"])]),
    (&["NSEC"], &[(Name, &["nextdomain", "nextdomainname"]), TYPE_LIST]),
    (&["NSEC3"], &[HASH, (Bits, &["flags"]), (Plain, &["iterations"]), (Salt, &["salt"]),
        (Plain, &["nextdomain", "nexthashedownername"]), TYPE_LIST]),
    (&["NSEC3PARAM"], &[HASH, (Bits, &["flags"]), (Plain, &["iterations"]), (Salt, &["salt"])]),
];

const BITS: [(&str, u16); 5] = [("None", 0), ("SecureEntryPoint", 1), ("OptOut", 1), ("Revoke", 128), ("ZoneKey", 256)];

fn bits(text: &str) -> Option<String> {
    let bit =
        |name: &str| BITS.iter().find(|(known, _)| *known == name.trim()).map(|(_, bit)| *bit).or(name.parse().ok());
    text.split(',').try_fold(0, |all: u16, name| Some(all | bit(name)?)).map(|all| all.to_string())
}

fn spell(registry: &Registry, spelling: Spelling, value: &Value) -> Option<String> {
    if let Types = spelling {
        let words: Vec<String> = items(value).iter().map(scalar).collect::<Option<_>>()?;
        let types = words.iter().flat_map(|words| words.split([' ', ','])).filter(|word| !word.is_empty());
        let names: Option<Vec<String>> =
            types.map(|word| Some(format!("TYPE{}", registry.type_argument(word).ok()?.0))).collect();
        return Some(names?.join(" "));
    }
    let text = scalar(value)?;
    Some(match spelling {
        // A mailbox may be written as an address.
        Name => format!(
            "{}.",
            text.trim_end_matches('.').split_once('@').map_or(
                text.trim_end_matches('.').into(),
                |(user, host)| format!("{}.{host}", user.replace('.', "\\."))
            )
        ),
        Quoted => quote(text.as_bytes()),
        Salt if text.is_empty() => "-".into(),
        Time if text.contains('-') => time::compact(time::parse_date(&text)?),
        Code(label) => form::number(label, &text)?.0.to_string(),
        Bits => bits(&text)?,
        Plain if text.starts_with(|c: char| c.is_ascii_digit()) && text.ends_with(')') => {
            text.split(" (").next()?.into()
        }
        _ => text,
    })
}

/// The data as a zone file has it, if the object has every field.
pub fn data(registry: &Registry, rtype: Type, object: &Object) -> Option<String> {
    let (_, fields) = LAYOUTS.iter().find(|(names, _)| names.contains(&&*registry.name(rtype)))?;
    let values: Option<Vec<String>> =
        fields.iter().map(|(spelling, names)| spell(registry, *spelling, member(object, names)?)).collect();
    Some(values?.join(" "))
}
