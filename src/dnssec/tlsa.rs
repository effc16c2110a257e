//! The data of a TLSA record, and how it is made from a certificate (RFC 6698 2.1).

use sha2::{Digest, Sha256, Sha512};

use crate::dns::Certificate;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Tlsa<'a> {
    pub usage: u8,
    pub selector: u8,
    pub matching_type: u8,
    pub data: &'a [u8],
}

impl<'a> Tlsa<'a> {
    pub const PKIX_ISSUER: u8 = 0;
    pub const PKIX_SERVER: u8 = 1;
    pub const DANE_ISSUER: u8 = 2;
    pub const DANE_SERVER: u8 = 3;
    pub const WHOLE_CERTIFICATE: u8 = 0;
    pub const PUBLIC_KEY: u8 = 1;
    pub const EXACT: u8 = 0;
    pub const SHA256: u8 = 1;
    pub const SHA512: u8 = 2;

    pub fn parse(rdata: &'a [u8]) -> Option<Self> {
        let (&[usage, selector, matching_type], data) = rdata.split_first_chunk()?;
        Some(Self { usage, selector, matching_type, data })
    }

    pub fn rdata(&self) -> Vec<u8> {
        [&[self.usage, self.selector, self.matching_type], self.data].concat()
    }

    /// "3 1 1".
    pub fn parameters(&self) -> String {
        format!("{} {} {}", self.usage, self.selector, self.matching_type)
    }

    /// Whether it names the server's own certificate, and not an issuer's.
    pub fn is_for_server(&self) -> bool {
        matches!(self.usage, Self::PKIX_SERVER | Self::DANE_SERVER)
    }

    /// The bytes of a certificate that its selector takes.
    pub fn selected<'c>(&self, certificate: &'c Certificate) -> Option<&'c [u8]> {
        match self.selector {
            Self::WHOLE_CERTIFICATE => Some(&certificate.der),
            Self::PUBLIC_KEY => Some(&certificate.public_key),
            _ => None,
        }
    }

    /// The data that a record with this selector and matching type has for a certificate.
    pub fn data_for(&self, certificate: &Certificate) -> Option<Vec<u8>> {
        let selected = self.selected(certificate)?;
        match self.matching_type {
            Self::EXACT => Some(selected.into()),
            Self::SHA256 => Some(Sha256::digest(selected).to_vec()),
            Self::SHA512 => Some(Sha512::digest(selected).to_vec()),
            _ => None,
        }
    }

    pub fn matches(&self, certificate: &Certificate) -> bool {
        self.data_for(certificate).is_some_and(|data| data == self.data)
    }

    /// Why clients cannot use it, if they cannot (RFC 6698 4.1).
    pub fn defect(&self) -> Option<String> {
        let length = match self.matching_type {
            Self::EXACT => self.data.len(),
            Self::SHA256 => Sha256::output_size(),
            Self::SHA512 => Sha512::output_size(),
            other => return Some(format!("has the unknown matching type {other}")),
        };
        if self.usage > Self::DANE_SERVER {
            Some(format!("has the unknown usage {}", self.usage))
        } else if self.selector > Self::PUBLIC_KEY {
            Some(format!("has the unknown selector {}", self.selector))
        } else {
            (length != self.data.len())
                .then(|| format!("has {} hex digits, and needs {}", 2 * self.data.len(), 2 * length))
        }
    }
}
