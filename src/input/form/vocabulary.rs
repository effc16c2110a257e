//! The words that forms use for the fields of a DS or a key, and the ways they spell the values.

use crate::dns::encoding::decimal;
use crate::input::text::blob::range_in;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Label {
    Owner,
    KeyTag,
    Algorithm,
    DigestType,
    Digest,
    Flags,
    Protocol,
    PublicKey,
    /// "Key type", which is a role for some and an algorithm for others.
    Kind,
    /// A whole record, or all its data.
    Record,
    ValidFrom,
    ValidUntil,
}

impl Label {
    pub fn is_payload(self) -> bool {
        matches!(self, Self::Digest | Self::PublicKey)
    }
}

/// As `letters_and_digits` leaves them, so "Schlüssel" has lost a letter.
#[rustfmt::skip]
const LABELS: [(Label, &[&str]); 12] = [
    (Label::Owner, &["domain", "domainname", "zone", "zonename", "name", "ldhname", "owner", "ownername", "dnsname", "fqdn", "host", "hostname", "domne", "domaine", "dominio", "domein"]),
    (Label::KeyTag, &["keytag", "tag", "keyid", "keyidentifier", "keytagid", "footprint", "schlsseltag", "schlsselid", "schlsselkennung", "schluesseltag", "sleuteltag"]),
    (Label::Algorithm, &["algorithm", "alg", "algo", "algorithmtype", "keyalgorithm", "keyalg", "signaturealgorithm", "cryptoalgorithm", "algorithmid", "algorithmname", "keyalgo", "securityalgorithm", "securityalgorithmtype", "algorithmus", "schlsselalgorithmus", "algorithme", "algoritmo", "algoritme"]),
    (Label::DigestType, &["digesttype", "digestalgorithm", "digestalgorithmtype", "digestalg", "digestalgo", "digestmethod", "digtype", "hashtype", "hashalgorithm", "hashalg", "hashfunction", "keydigesttype", "fingerprinttype", "digesttypeid", "keydgstt", "digesttyp", "hashtyp", "digestalgorithmus", "hashalgorithmus", "prfsummentyp", "typededigest", "tipodedigest"]),
    (Label::Digest, &["digest", "hash", "keydigest", "fingerprint", "digeststring", "digesthash", "keydgst", "hashwert", "digestwert", "prfsumme", "fingerabdruck", "empreinte"]),
    (Label::Flags, &["flags", "flag", "keyflags", "keyflag"]),
    (Label::Protocol, &["protocol", "proto", "keyprotocol", "protokoll", "protocole", "protocolo"]),
    (Label::PublicKey, &["publickey", "pubkey", "key", "keydata", "publickeydata", "ffentlicherschlssel", "oeffentlicherschluessel", "schlssel", "clpublique", "clavepblica"]),
    (Label::Kind, &["keytype", "type", "role", "keyrole"]),
    (Label::Record, &["ds", "dsdata", "dsrdata", "dnskey", "cds", "cdnskey", "data", "rdata", "content", "delegationsigner", "dsset", "ksk"]),
    (Label::ValidFrom, &["validfrom"]),
    (Label::ValidUntil, &["validuntil"]),
];

/// Words that labels carry without changing their meaning.
const FILLER: [&str; 12] = [
    "dnssec", "secdns", "signing", "records", "record", "value", "number", "mnemonic", "code", "field", "base64", "hex",
];

pub fn letters_and_digits(text: &str) -> String {
    text.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}

/// What a label means, in any case and with any separators: `key_tag`, `secDNS:keyTag`, `DS Key Tag 1`.
pub fn label(text: &str) -> Option<Label> {
    let text = Some(text.split('(').next()?).filter(|text| text.len() <= 48)?;
    let word = Some(letters_and_digits(text))
        .filter(|word| word.len() > 1 && word.starts_with(|c: char| c.is_ascii_alphabetic()))?;
    let word =
        FILLER.iter().fold(word, |word, filler| if word.contains(filler) { word.replace(filler, "") } else { word });
    // Several records may be numbered: "key1-tag", "Key Tag 1".
    let word = word
        .strip_prefix("key")
        .map_or(word.clone(), |rest| format!("key{}", rest.trim_start_matches(|c: char| c.is_ascii_digit())));
    let word = word.trim_end_matches(|c: char| c.is_ascii_digit());
    let find = |word: &str| LABELS.iter().find(|(_, words)| words.contains(&word)).map(|(label, _)| *label);
    find(word).or_else(|| ["dnskey", "ds", "ksk"].iter().find_map(|prefix| find(word.strip_prefix(prefix)?)))
}

fn algorithm_named(word: &str) -> Option<u16> {
    let has = |part: &str| word.contains(part);
    Some(match () {
        _ if has("25519") => 15,
        _ if has("ed448") => 16,
        _ if has("p256") || has("ecdsa256") || (has("ecdsa") && has("sha256")) => 13,
        _ if has("p384") || (has("ecdsa") && has("384")) => 14,
        _ if has("mldsa44") => 18,
        _ if has("sm2") => 17,
        _ if has("gost") => {
            if has("12") {
                23
            } else {
                12
            }
        }
        _ if has("rsa") && has("512") => 10,
        _ if has("rsa") && has("256") => 8,
        _ if has("rsa") && has("nsec3") => 7,
        _ if has("rsa") && has("sha1") => 5,
        _ if has("rsa") && has("md5") => 1,
        _ if word.starts_with("dsa") || word == "nsec3dsa" => {
            if has("nsec3") {
                6
            } else {
                3
            }
        }
        _ => return None,
    })
}

fn named(label: Label, word: &str) -> Option<u16> {
    match (label, word) {
        (Label::Algorithm, _) => algorithm_named(word),
        (Label::DigestType, "sha1") => Some(1),
        (Label::DigestType, "sha256" | "sha2256") => Some(2),
        (Label::DigestType, "sha384" | "sha2384") => Some(4),
        (Label::DigestType, "gost" | "gostr341194") => Some(3),
        (Label::Flags, "ksk" | "csk" | "sep" | "keysigning" | "keysigningkey") => Some(257),
        (Label::Flags, "zsk" | "zonesigning" | "zonesigningkey") => Some(256),
        (Label::Protocol, "dnssec") => Some(3),
        _ => None,
    }
}

/// "55,648" or "55 648", as a spreadsheet shows a key tag. More commas would make it a list.
fn with_thousands_mark(text: &str) -> Option<(u16, usize)> {
    let (thousands, rest) = text.split_once([',', '.', ' ', '\''])?;
    let (group, after) = rest.split_at_checked(3)?;
    let is_flags = text[thousands.len()..].starts_with(' ') && matches!(group, "256" | "257");
    let is_whole = matches!(thousands.len(), 1 | 2) && after.chars().next().is_none_or(char::is_whitespace);
    (is_whole && !is_flags).then_some((decimal(&[thousands, group].concat())?, text.len() - after.len()))
}

/// "5.5648E+04", likewise. `Some(None)` is such a number with too few digits to tell the tag.
fn with_exponent(text: &str) -> Option<Option<(u16, usize)>> {
    let word = text.split([' ', '\t', ';']).next()?;
    let (mantissa, exponent) = word.split_once("E+").or(word.split_once("e+"))?;
    let digits = mantissa.replace(['.', ','], "");
    let is_exact = decimal::<usize>(exponent)? == digits.len().checked_sub(1)?;
    Some(decimal(&digits).filter(|_| is_exact).map(|tag| (tag, word.len())))
}

/// Whether a word that looks like a name refers to a value elsewhere, as Terraform's `var.domain` does.
pub fn is_reference(word: &str) -> bool {
    let labels: Vec<&str> = word.split('.').collect();
    let is_resource = |label: &str| label.trim_start_matches('_').contains('_');
    match labels[..] {
        _ if word.contains("${") => true,
        // data.gov and local.ch are domains.
        ["var" | "local" | "each", name, ..] => name.len() > 3,
        ["module", _, _, ..] => true,
        ["data", resource, _, ..] | [resource, _, _, ..] => is_resource(resource),
        _ => false,
    }
}

/// The number that starts `text`, given as digits, a name or both; and how much of the text says it.
pub fn number(label: Label, text: &str) -> Option<(u16, usize)> {
    if label == Label::KeyTag
        && let Some(tag) = with_thousands_mark(text).map(Some).or_else(|| with_exponent(text))
    {
        return tag;
    }
    let phrase = &text[..text.floor_char_boundary(64)];
    let phrase = &phrase[..phrase.find([',', ';', '|', '"', '\t', '\n', '\r', '<']).unwrap_or(phrase.len())];
    // A remark in parentheses after the value belongs to it.
    let remark = |from: usize| {
        let inner = phrase[from..].trim_start().strip_prefix(['(', '['])?.split_inclusive([')', ']']).next()?;
        Some((inner.trim_end_matches([')', ']']).trim(), range_in(phrase, inner).end))
    };
    let digits = phrase.find(|c: char| !c.is_ascii_digit()).unwrap_or(phrase.len());
    if digits > 0 && !phrase[digits..].starts_with(|c: char| c.is_ascii_alphabetic()) {
        return Some((decimal(&phrase[..digits])?, remark(digits).map_or(digits, |(_, end)| end)));
    }
    let word_ends = phrase.match_indices([' ', '(', '[']).map(|(at, _)| at).chain([phrase.len()]).take(5);
    let (value, end) =
        word_ends.into_iter().find_map(|end| Some((named(label, &letters_and_digits(&phrase[..end]))?, end)))?;
    let stated = phrase[end..]
        .find('(')
        .and_then(|gap| remark(end + gap).filter(|_| !phrase[end..end + gap].contains([':', '='])));
    Some(stated.and_then(|(inner, end)| Some((decimal(inner)?, end))).unwrap_or((value, end)))
}
