//! A chain made with openssl, whose digests are openssl's too. The servers' certificates hold for a year from 2026-12-21.

pub const SERVER: &str = include_str!("../data/dane/server.pem");
pub const SERVER_DER: &[u8] = include_bytes!("../data/dane/server.der");
pub const ISSUER: &str = include_str!("../data/dane/issuer.pem");
pub const ROOT: &str = include_str!("../data/dane/root.pem");
pub const OTHER_SERVER: &str = include_str!("../data/dane/other.pem");
pub const S_CLIENT: &str = include_str!("../data/dane/s_client.txt");

pub const SERVER_KEY_SHA256: &str = "6adafb5d76d01e17eb84fda14e710ccb4cf2660ee7fc1129a63f7aed5864cc6d";
pub const ISSUER_KEY_SHA256: &str = "ebd3ee3b93c3fd9cebc3c692fa70cf9cce9224af2ca02c28845a546fd53e7085";
pub const ROOT_KEY_SHA256: &str = "9d09f6bac3503c09ec3b223dc6a23bbf64f737f02d01b929eba91205813deb82";
pub const SERVER_SHA256: &str = "3744d75a10e3614b3ba453e734dc58329e61c5e388a493da8bb5422a9b940716";
pub const SERVER_SHA512: &str = "f9c2f571e02d416d09b6d0241acb5b63c1ddcd99ac13751be4e0d000b5c8c034ca3c86e53454a583658d9c19febf8117055da9461e6ee79fa9e556bdecf4eea4";

/// The report on records for mail at www.shop.test, given beside some certificates.
pub fn compare(records: &[String], certificates: &str) -> dnssec_lens::Report {
    let lines: String = records.iter().map(|data| format!("_25._tcp.www.shop.test. 300 IN TLSA {data}\n")).collect();
    super::check_at(lines + certificates, "2027-01-01T00:00:00Z")
}
