//! The working for a signature that does not verify: what it shows of the key that made it.

use super::detail::Dump;
use super::working::Working;
use crate::dns::Field;
use crate::dns::encoding::{base64, hex};
use crate::dnssec::algorithm::signed_digest;
use crate::dnssec::{Dnskey, Rrsig, RsaBlock, key_tag, recover_keys};
use crate::explain::Status;
use crate::validate::{Key, SignatureResult};

fn of_rsa(signature: &Rrsig, data: &[u8], key: &Key) -> Option<Working> {
    let block = RsaBlock::open(signature.algorithm, key.dnskey.key, signature.signature)?;
    let (function, digest) = signed_digest(signature.algorithm, data)?;
    let introduction = "An RSA signature is undone by the public key. If that key's owner made it, padding and a hash come out. This is what comes out here.";
    let mut working = Working::new("Who made it", introduction, &["Step", "Value"]);
    let (end, hash) = (block.bytes.len(), block.hash(digest.len()));
    let fields = match block.padding_end.zip(hash) {
        Some((padding, hash)) => vec![
            Field::new("Padding", 0..padding, "00 01 FF … FF 00"),
            Field::new("Hash function", padding..end - hash.len(), function),
            Field::new("Signed hash", end - hash.len()..end, hex(hash)),
        ],
        None => vec![Field::new("Block", 0..end, "no padding with such a hash")],
    };
    working.input = Some(Dump::new(&block.bytes, fields));
    working.step(["The hash that was signed", &hash.map_or("none".into(), hex)]);
    working.step([&format!("The {function} of the data as it is now"), &hex(&digest)]);
    Some(working.concluding(match (hash, block.padding_end) {
        (Some(_), _) => format!("Key {} made this signature, over other data.", key.tag),
        (None, Some(_)) => format!("Key {} made this signature, with another hash function.", key.tag),
        (None, None) => format!("Key {} did not make these bytes. Another key did, or they are damaged.", key.tag),
    }))
}

fn of_ecdsa(signature: &Rrsig, data: &[u8]) -> Option<Working> {
    let keys = Some(recover_keys(signature.algorithm, data, signature.signature)).filter(|keys| !keys.is_empty())?;
    let introduction = "An ECDSA signature and its data give two points on the curve. If the data is unchanged, one is the public key that made it.";
    let mut working = Working::new("Who made it", introduction, &["Point", "Part", "Value"]);
    let mut with_named_tag = None;
    for (name, key) in ["First", "Second"].into_iter().zip(&keys) {
        let (x, y) = key.split_at(key.len() / 2);
        let tags = [Dnskey::ZONE, Dnskey::ZONE | Dnskey::SEP]
            .map(|flags| key_tag(&Dnskey { flags, protocol: 3, algorithm: signature.algorithm, key }.rdata()));
        working.step([name, "x", &hex(x)]);
        working.step([name, "y", &hex(y)]);
        working.step([name, "As a key", &base64(key)]);
        working.step([name, "Tag as ZSK, as KSK", &format!("{}, {}", tags[0], tags[1])]);
        with_named_tag = with_named_tag.or(tags.contains(&signature.key_tag).then_some(name));
    }
    Some(working.concluding(match with_named_tag {
        Some(name) => format!("The {} point has tag {}, which the signature names.", name.to_lowercase(), signature.key_tag),
        None => "Neither has the tag that the signature names. A point is a real key only if other signatures give it too.".into(),
    }))
}

pub(super) fn working(signature: &Rrsig, data: &[u8], outcome: &SignatureResult) -> Option<Working> {
    let working = match outcome {
        SignatureResult::Failed(key) => of_rsa(signature, data, key).or_else(|| of_ecdsa(signature, data)),
        SignatureResult::NoKey | SignatureResult::Unchecked(crate::validate::Obstacle::NoKeys) => {
            of_ecdsa(signature, data)
        }
        _ => None,
    };
    Some(Working { status: matches!(outcome, SignatureResult::Failed(_)).then_some(Status::Error), ..working? })
}
