//! An X.509 certificate, as far as DANE looks at one (RFC 6698 2.1.2).

use x509_cert::certificate::{CertificateInner, Raw};
use x509_cert::der::{Decode, Encode};
use x509_cert::ext::pkix::name::GeneralName;
use x509_cert::ext::pkix::{BasicConstraints, SubjectAltName};

use super::name::Name;
use super::source::Place;
use super::words::printable;

pub(crate) struct Certificate {
    pub der: Vec<u8>,
    /// Its SubjectPublicKeyInfo, in DER.
    pub public_key: Vec<u8>,
    /// The key itself, without its algorithm.
    pub key_bits: Vec<u8>,
    /// What its issuer signed, how, and the signature.
    pub signed: Vec<u8>,
    pub signature_algorithm: String,
    pub signature: Vec<u8>,
    pub subject: Vec<u8>,
    pub issuer: Vec<u8>,
    /// What to call it: its common name, or else its first host name.
    pub title: String,
    /// The host names that it is for, wildcards included.
    pub hosts: Vec<Name>,
    pub is_authority: bool,
    pub not_before: i64,
    pub not_after: i64,
    pub place: Place,
}

impl Certificate {
    pub fn parse(der: &[u8], place: Place) -> Result<Self, x509_cert::der::Error> {
        // DANE hashes whatever a server sends, so the rules of RFC 5280 for authorities do not apply.
        let certificate = CertificateInner::<Raw>::from_der(der)?;
        let body = certificate.tbs_certificate();
        let common_name = body.subject().common_name().ok().flatten().map(|name| name.value().into_owned());
        let alternatives = body.get_extension::<SubjectAltName>().ok().flatten().map(|(_, names)| names.0);
        let dns_name =
            |name: GeneralName| if let GeneralName::DnsName(name) = name { Some(name.to_string()) } else { None };
        let mut names: Vec<String> = alternatives.into_iter().flatten().filter_map(dns_name).collect();
        // RFC 7672 3.2.3: the common name counts only where there is no other.
        if names.is_empty() {
            names.extend(common_name.clone().filter(|name| name.contains('.') && !name.contains(' ')));
        }
        let constraints = body.get_extension::<BasicConstraints>().ok().flatten();
        let title = common_name.or(names.first().cloned()).unwrap_or("no name".into());
        Ok(Self {
            der: der.into(),
            public_key: body.subject_public_key_info().to_der()?,
            key_bits: body.subject_public_key_info().subject_public_key.raw_bytes().into(),
            signed: body.to_der()?,
            signature_algorithm: certificate.signature_algorithm().oid.to_string(),
            signature: certificate.signature().raw_bytes().into(),
            subject: body.subject().to_der()?,
            issuer: body.issuer().to_der()?,
            title: printable(&title[..title.floor_char_boundary(100)]),
            hosts: names.iter().filter_map(|name| Name::parse(name).ok()).collect(),
            is_authority: constraints.is_some_and(|(_, constraints)| constraints.ca),
            not_before: body.validity().not_before.to_unix_duration().as_secs() as i64,
            not_after: body.validity().not_after.to_unix_duration().as_secs() as i64,
            place,
        })
    }

    pub fn is_self_issued(&self) -> bool {
        self.subject == self.issuer
    }

    pub fn is_for(&self, host: &Name) -> bool {
        self.hosts.iter().any(|name| name == host || (name.is_wildcard() && name.parent() == host.parent()))
    }
}
