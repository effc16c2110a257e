//! Key tags, DS digests and NSEC3 hashes.

use sha1::Sha1;
use sha2::{Digest as _, Sha256, Sha384};

use super::algorithm::RSAMD5;
use super::rdata::{Dnskey, Ds};
use crate::dns::encoding::u16_at;
use crate::dns::{Name, Record, Type};

/// The sum of the data as 16-bit words, before the carry is folded in.
pub fn key_tag_sum(rdata: &[u8]) -> u32 {
    rdata.chunks(2).map(|word| u32::from(word[0]) << 8 | word.get(1).map_or(0, |&low| u32::from(low))).sum()
}

/// RFC 4034 Appendix B, with errata 193 and 4552.
pub fn key_tag(rdata: &[u8]) -> u16 {
    if rdata.get(3) == Some(&RSAMD5) {
        return u16_at(rdata, rdata.len() - 3).unwrap_or(0);
    }
    let sum = key_tag_sum(rdata);
    (sum + (sum >> 16)) as u16
}

/// A DS digest type that we can compute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Digest {
    Sha1 = 1,
    Sha256 = 2,
    Sha384 = 4,
}

impl Digest {
    pub const ALL: [Self; 3] = [Self::Sha256, Self::Sha384, Self::Sha1];

    pub fn from_number(number: u8) -> Option<Self> {
        Self::ALL.into_iter().find(|&digest| digest as u8 == number)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Sha1 => "SHA-1",
            Self::Sha256 => "SHA-256",
            Self::Sha384 => "SHA-384",
        }
    }

    pub fn length(self) -> usize {
        match self {
            Self::Sha1 => 20,
            Self::Sha256 => 32,
            Self::Sha384 => 48,
        }
    }

    pub fn of(self, data: &[u8]) -> Vec<u8> {
        match self {
            Self::Sha1 => Sha1::digest(data).to_vec(),
            Self::Sha256 => Sha256::digest(data).to_vec(),
            Self::Sha384 => Sha384::digest(data).to_vec(),
        }
    }
}

/// What a DS digest is taken over (RFC 4034 5.1.4).
pub fn ds_input(owner: &Name, key_rdata: &[u8]) -> Vec<u8> {
    [owner.to_lowercase().wire(), key_rdata].concat()
}

pub fn make_ds(key: &Record, digest: Digest) -> Option<Record> {
    let ds = Ds {
        key_tag: key_tag(&key.rdata),
        algorithm: Dnskey::parse(&key.rdata)?.algorithm,
        digest_type: digest as u8,
        digest: &digest.of(&ds_input(&key.owner, &key.rdata)),
    };
    Some(Record { rtype: Type::DS, ..key.with_rdata(ds.rdata()) })
}

/// The result of each round of NSEC3 hashing, without end (RFC 5155 5).
pub fn nsec3_rounds(name: &Name, salt: &[u8]) -> impl Iterator<Item = [u8; 20]> {
    let round =
        move |input: &[u8]| -> [u8; 20] { Sha1::new().chain_update(input).chain_update(salt).finalize().into() };
    let name = name.to_lowercase();
    (0..).scan(None, move |previous: &mut Option<[u8; 20]>, _: u32| {
        *previous = Some(round(previous.as_ref().map_or(name.wire(), |hash| hash)));
        *previous
    })
}

pub fn nsec3_hash(name: &Name, salt: &[u8], iterations: u16) -> [u8; 20] {
    nsec3_rounds(name, salt).nth(iterations.into()).unwrap_or_default()
}
