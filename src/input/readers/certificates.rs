//! Certificates in PEM (RFC 7468), and the text that `openssl s_client` and `openssl x509 -text` print around them.

use crate::dns::encoding::from_base64;
use crate::dns::{Certificate, Fault};
use crate::input::claim::{Certainty, Claim, Item, Reader};
use crate::input::page::{Line, Page};
use crate::input::text::shape::shape;
use crate::rules;

const BEGIN: &str = "-----BEGIN CERTIFICATE-----";
const END: &str = "-----END CERTIFICATE-----";
const OPENSSL_OPENINGS: [&str; 5] = ["CONNECTED(", "depth=", "Certificate chain", "Server certificate", "Certificate:"];

#[derive(Default)]
pub struct Certificates {
    /// Whether the last line was openssl's. Its session IDs and tickets would pass for digests and hex dumps.
    is_in_openssl: bool,
}

/// `range` is where its base64 is in the text.
pub fn from_text(page: &Page, base64: &str, range: std::ops::Range<usize>) -> Item {
    let digits: String = base64.replace("\\n", "").split_whitespace().collect();
    let place = page.place(range.clone());
    let parsed =
        from_base64(&digits).and_then(|der| Certificate::parse(&der, place).map_err(|error| error.to_string()));
    match parsed {
        Ok(certificate) => Item::Certificate(Box::new(certificate)),
        Err(reason) => {
            Item::Fault(&rules::SYNTAX_ERROR, Fault::new(format!("the certificate cannot be read: {reason}"), range))
        }
    }
}

fn pem(page: &Page, line: Line) -> Option<Claim> {
    let start = line.at + line.text.find(BEGIN)?;
    let body = start + BEGIN.len();
    let length = page.text[body..].find("-----").filter(|&length| page.text[body + length..].starts_with(END));
    let Some(length) = length else {
        let fault = Fault::new("the certificate has no END line, so it was cut off", start..body);
        let is_body = |line: &Line| line.text.trim().chars().all(crate::dns::encoding::is_base64_char);
        let end = page.lines(line.next).take_while(is_body).last().map_or(line.next, |last| last.next);
        return Some(Claim::new(Certainty::Certain, end).with(Item::Fault(&rules::SYNTAX_ERROR, fault)));
    };
    let end = body + length + END.len();
    Some(Claim::new(Certainty::Certain, end).with(from_text(page, &page.text[body..body + length], start..end)))
}

impl Reader for Certificates {
    fn look(&mut self, page: &Page, line: Line) -> Option<Claim> {
        if let Some(claim) = pem(page, line) {
            return Some(claim);
        }
        let is_dns = line.text.starts_with(';')
            || page.looks_like_record(line.text)
            || shape(page.registry, line.text).is_some();
        let starts = OPENSSL_OPENINGS.iter().any(|opening| line.text.starts_with(opening));
        self.is_in_openssl = starts || (self.is_in_openssl && !is_dns && super::prompt::read(page, line).is_none());
        self.is_in_openssl.then(|| Claim::of_line(line).with(Item::PassedOver(line.range())))
    }
}
