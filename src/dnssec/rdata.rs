//! Typed views of the records that DNSSEC logic reads. Each gives `None` for data too short to be one.

use crate::dns::encoding::{from_base32, u16_at, u32_at};
use crate::dns::{Name, Record, Type};

#[derive(Clone, Copy)]
pub struct Dnskey<'a> {
    pub flags: u16,
    pub protocol: u8,
    pub algorithm: u8,
    pub key: &'a [u8],
}

impl<'a> Dnskey<'a> {
    pub const ZONE: u16 = 0x0100;
    pub const REVOKE: u16 = 0x0080;
    pub const ADT: u16 = 0x0002;
    pub const SEP: u16 = 0x0001;

    pub fn parse(rdata: &'a [u8]) -> Option<Self> {
        let (&[high, low, protocol, algorithm], key) = rdata.split_first_chunk()?;
        Some(Self { flags: u16::from_be_bytes([high, low]), protocol, algorithm, key })
    }

    pub fn has(&self, flag: u16) -> bool {
        self.flags & flag != 0
    }

    /// RFC 4034 2.1.1 and 2.1.2.
    pub fn is_zone_key(&self) -> bool {
        self.has(Self::ZONE) && self.protocol == 3
    }

    pub fn role(&self) -> &'static str {
        if self.has(Self::SEP) { "KSK" } else { "ZSK" }
    }

    pub fn rdata(&self) -> Vec<u8> {
        [&self.flags.to_be_bytes(), &[self.protocol, self.algorithm], self.key].concat()
    }
}

#[derive(Clone, Copy)]
pub struct Ds<'a> {
    pub key_tag: u16,
    pub algorithm: u8,
    pub digest_type: u8,
    pub digest: &'a [u8],
}

impl<'a> Ds<'a> {
    pub fn parse(rdata: &'a [u8]) -> Option<Self> {
        let (&[high, low, algorithm, digest_type], digest) = rdata.split_first_chunk()?;
        Some(Self { key_tag: u16::from_be_bytes([high, low]), algorithm, digest_type, digest })
    }

    pub fn rdata(&self) -> Vec<u8> {
        [&self.key_tag.to_be_bytes(), &[self.algorithm, self.digest_type], self.digest].concat()
    }
}

#[derive(Clone)]
pub struct Rrsig<'a> {
    pub covered: Type,
    pub algorithm: u8,
    pub labels: u8,
    pub original_ttl: u32,
    pub expiration: u32,
    pub inception: u32,
    pub key_tag: u16,
    pub signer: Name,
    /// The fields before the signer's name.
    pub fixed: &'a [u8],
    pub signature: &'a [u8],
}

impl<'a> Rrsig<'a> {
    pub const FIXED_LENGTH: usize = 18;

    pub fn parse(rdata: &'a [u8]) -> Option<Self> {
        let (fixed, rest) = rdata.split_at_checked(Self::FIXED_LENGTH)?;
        let (signer, signature) = Name::split(rest)?;
        Some(Self {
            covered: Type(u16_at(fixed, 0)?),
            algorithm: fixed[2],
            labels: fixed[3],
            original_ttl: u32_at(fixed, 4)?,
            expiration: u32_at(fixed, 8)?,
            inception: u32_at(fixed, 12)?,
            key_tag: u16_at(fixed, 16)?,
            signer,
            fixed,
            signature,
        })
    }

    /// `None` for a record of any other type.
    pub fn of(record: &'a Record) -> Option<Self> {
        (record.rtype == Type::RRSIG).then(|| Self::parse(&record.rdata))?
    }

    /// Whether the records at `owner` were made from a wildcard (RFC 4035 5.3.4).
    pub fn is_expanded(&self, owner: &Name) -> bool {
        usize::from(self.labels) < owner.label_count() - usize::from(owner.is_wildcard())
    }
}

pub struct Nsec<'a> {
    pub next: Name,
    pub bitmap: &'a [u8],
}

impl<'a> Nsec<'a> {
    pub fn parse(rdata: &'a [u8]) -> Option<Self> {
        Name::split(rdata).map(|(next, bitmap)| Self { next, bitmap })
    }
}

/// What NSEC3 and NSEC3PARAM share, flags aside.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct HashParameters<'a> {
    pub algorithm: u8,
    pub iterations: u16,
    pub salt: &'a [u8],
}

impl<'a> HashParameters<'a> {
    pub const SHA1: u8 = 1;

    /// The SHA-1 blocks that hashing one name takes.
    pub(crate) fn cost(self) -> usize {
        (usize::from(self.iterations) + 1) * ((self.salt.len() + 20) / 56 + 1)
    }

    /// The parameters, the flags, and the bytes that follow.
    pub fn parse(rdata: &'a [u8]) -> Option<(Self, u8, &'a [u8])> {
        let (&[algorithm, flags, high, low, salt_length], rest) = rdata.split_first_chunk()?;
        let (salt, rest) = rest.split_at_checked(salt_length.into())?;
        Some((Self { algorithm, iterations: u16::from_be_bytes([high, low]), salt }, flags, rest))
    }
}

pub struct Nsec3<'a> {
    pub parameters: HashParameters<'a>,
    pub flags: u8,
    pub next: &'a [u8],
    pub bitmap: &'a [u8],
}

impl<'a> Nsec3<'a> {
    pub fn parse(rdata: &'a [u8]) -> Option<Self> {
        let (parameters, flags, rest) = HashParameters::parse(rdata)?;
        let (&length, rest) = rest.split_first()?;
        let (next, bitmap) = rest.split_at_checked(length.into())?;
        Some(Self { parameters, flags, next, bitmap })
    }

    pub fn is_opt_out(&self) -> bool {
        self.flags & 1 != 0
    }

    /// Whether validators use the record at all (RFC 5155 8.1, 8.2).
    pub fn is_usable(&self) -> bool {
        self.parameters.algorithm == HashParameters::SHA1 && self.flags <= 1 && self.next.len() == 20
    }

    /// The SHA-1 hash that an NSEC3's first label spells.
    pub fn owner_hash(owner: &Name) -> Option<[u8; 20]> {
        from_base32(std::str::from_utf8(owner.labels().next()?).ok()?).ok()?.try_into().ok()
    }
}

pub struct Soa {
    pub serial: u32,
    pub expire: u32,
    pub minimum: u32,
    pub serial_offset: usize,
}

impl Soa {
    pub fn parse(rdata: &[u8]) -> Option<Self> {
        let at = rdata.len().checked_sub(20)?;
        let number = |index: usize| u32_at(rdata, at + 4 * index);
        Some(Self { serial: number(0)?, expire: number(3)?, minimum: number(4)?, serial_offset: at })
    }
}
