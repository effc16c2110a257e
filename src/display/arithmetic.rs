//! The working of the small calculations: key tags, bitmaps, NSEC3 hashes and canonical form.

use serde::Serialize;

use super::working::Working;
use crate::dns::encoding::{base32, from_hex, hex};
use crate::dns::words::{cite, count};
use crate::dns::{Name, Record};
use crate::dnssec::{algorithm, key_tag, key_tag_sum, nsec3_hash, nsec3_rounds};
use crate::types::{Kind, Registry, bitmap};

/// Long calculations show their first and last steps.
fn is_shown(step: usize, steps: usize) -> bool {
    steps <= 14 || step < 8 || step + 3 >= steps
}

impl Working {
    fn leave_out(&mut self, step: usize, steps: usize) {
        if step == 8 {
            self.steps.push(vec![format!("… {} more", steps - 11)]);
        }
    }
}

pub fn key_tag_working(rdata: &[u8]) -> Working {
    let tag = key_tag(rdata);
    if rdata.get(3) == Some(&algorithm::RSAMD5) {
        let mut working = Working::new(
            "Key tag",
            "Algorithm 1 is the exception: its tag is two bytes from the end of the modulus.",
            &["Step", "Value"],
        );
        working.step(["The last three bytes", &hex(&rdata[rdata.len() - 3..])]);
        working.step(["Without the very last", &format!("{tag:04X}")]);
        return working.concluding(format!("The key tag is {tag}."));
    }
    let introduction = "Read the record's data two bytes at a time, add those numbers up, and fold what overflows 16 bits back in, once.";
    let mut working = Working::new("Key tag", introduction, &["Bytes", "Hex", "Adds", "Running sum"]);
    let words = rdata.len().div_ceil(2);
    for (index, word) in rdata.chunks(2).enumerate() {
        if is_shown(index, words) {
            let what = ["flags", "protocol, algorithm"]
                .get(index)
                .map_or(format!("key {}", 2 * index.saturating_sub(2)), |&what| what.into());
            working.step([
                &what,
                &format!("{:0<4}", hex(word)),
                &key_tag_sum(word).to_string(),
                &key_tag_sum(&rdata[..2 * index + word.len()]).to_string(),
            ]);
        } else {
            working.leave_out(index, words);
        }
    }
    let sum = key_tag_sum(rdata);
    working.step(["the sum", &format!("{:X} {:04X}", sum >> 16, sum & 0xFFFF), "", &sum.to_string()]);
    working.step([
        "add the carry",
        &format!("{:X}", sum >> 16),
        &(sum >> 16).to_string(),
        &(sum + (sum >> 16)).to_string(),
    ]);
    working.step(["keep the low 16 bits", &format!("{tag:04X}"), "", &tag.to_string()]);
    working.concluding(format!("The key tag is {tag}."))
}

pub fn bitmap_working(registry: &Registry, record: &Record) -> Option<Working> {
    let mut bits = None;
    let visit = |part: crate::types::Part| {
        bits = (part.field.shape.kind == Kind::TypeBitmap).then_some(part.range).or(bits.take())
    };
    registry.layout(record.rtype, record.class)?.walk(&record.rdata, 0, false, visit).ok()?;
    let bits = &record.rdata[bits?];
    let introduction = "A type's upper byte picks the window. Its lower byte, divided by 8, gives the byte, and the remainder gives the bit.";
    let mut working = Working::new("Type bitmap", introduction, &["Type", "Number", "Window", "Byte", "Bit", "Adds"]);
    for rtype in bitmap::types(bits).take(256) {
        let (window, octet, bit) = bitmap::position(rtype);
        working.step([
            &registry.name(rtype),
            &rtype.0.to_string(),
            &window.to_string(),
            &octet.to_string(),
            &bit.to_string(),
            &format!("{:08b}", 0x80 >> bit),
        ]);
    }
    Some(working.concluding(format!(
        "{} in {}.",
        count(bitmap::types(bits).count(), "type"),
        count(bits.len(), "byte")
    )))
}

pub fn nsec3_working(name: &Name, salt: &[u8], iterations: u16) -> Working {
    let introduction = "Hash the lower-cased name and the salt with SHA-1. Each extra iteration hashes the last result and the salt again.";
    let mut working = Working::new("NSEC3 hash", introduction, &["Round", "Input", "SHA-1"]);
    let (rounds, mut input) = (usize::from(iterations) + 1, name.to_lowercase().wire().to_vec());
    for (round, hash) in nsec3_rounds(name, salt).take(rounds).enumerate() {
        if is_shown(round, rounds) {
            working.step([&round.to_string(), format!("{} {}", hex(&input), hex(salt)).trim_end(), &hex(&hash)]);
        } else {
            working.leave_out(round, rounds);
        }
        input = hash.into();
    }
    working.concluding(format!("In base32hex, {name} hashes to {}.", base32(&input)))
}

/// Each rule of RFC 4034 6.2, as it applies to this record.
pub fn canonical_steps(registry: &Registry, record: &Record) -> Working {
    let introduction =
        "Signer and validator must hash the very same bytes, so each record is first put in one agreed form.";
    let mut working = Working::new("Canonical form", introduction, &["Rule", "Here"]);
    let lowered = |name: &Name| match name.to_lowercase() {
        lower if lower.wire() == name.wire() => format!("{name} is lower case already"),
        lower => format!("{name} becomes {lower}"),
    };
    working.step(["Names are written in full", "No compression pointers"]);
    working.step(["The owner is lower-cased", &lowered(&record.owner)]);
    let _ = registry.layout(record.rtype, record.class).map(|definition| {
        definition.walk(&record.rdata, 0, false, |part| {
            if let (Kind::Name { lowercased, .. }, Some((name, _))) =
                (part.field.shape.kind, Name::split(&record.rdata[part.range]))
            {
                let rule = format!(
                    "In {}, \"{}\" {}",
                    definition.name,
                    part.field.label(),
                    if lowercased { "is lower-cased" } else { "keeps its case" }
                );
                working.step([&rule, &if lowercased { lowered(&name) } else { format!("{name} stays as it is") }]);
            }
        })
    });
    working.step([
        "A wildcard owner stays unexpanded",
        if record.owner.is_wildcard() { "The * is signed as it is" } else { "The signature's label count tells" },
    ]);
    working.step(["The TTL is the signature's Original TTL", "Put in when the signed data is assembled"]);
    let is_same = crate::dnssec::canonical::form(registry, record).wire() == record.wire();
    working.concluding(if is_same {
        "This record is in canonical form already."
    } else {
        "The bytes that change are marked below."
    })
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Nsec3Hash {
    pub name: String,
    /// In base32hex, as it stands in an NSEC3's owner.
    pub hash: String,
    pub working: Working,
}

/// `salt` is hex, or `-` or nothing for none.
pub fn hash_name(name: &str, salt: &str, iterations: u16) -> Result<Nsec3Hash, String> {
    let parsed =
        Name::parse(name.trim()).map_err(|reason| format!("{} is not a domain name: {reason}.", cite(name)))?;
    let salt = from_hex(if salt.trim() == "-" { "" } else { salt.trim() })
        .map_err(|reason| format!("The salt is not hex: {reason}."))?;
    if salt.len() > 255 {
        return Err("A salt has at most 255 bytes.".into());
    }
    let hash = base32(&nsec3_hash(&parsed, &salt, iterations));
    Ok(Nsec3Hash { name: parsed.to_string(), hash, working: nsec3_working(&parsed, &salt, iterations) })
}
