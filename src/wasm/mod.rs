//! The JavaScript API. It converts values and fetches; every decision is the core's.

mod batches;
mod convert;
mod fetch;
mod option_names;
mod page;
mod tools;

use convert::{Js, clock, error, files, options, to_js};
use fetch::Transport;
use serde::{Deserialize, Serialize};
use tsify::Tsify;
use wasm_bindgen::prelude::*;

use crate::display::{self, DsInfo, KeyInfo, RecordInfo};
use crate::dns::encoding::hex;
use crate::dns::{Finding, Record};
use crate::engine::Lookup;
use crate::explain::ReportedFinding;
use crate::{Options, Session};

#[derive(Serialize, Tsify)]
struct Records {
    records: Vec<RecordInfo>,
    findings: Vec<ReportedFinding>,
}

#[derive(Serialize, Tsify)]
struct Keys {
    keys: Vec<KeyInfo>,
    findings: Vec<ReportedFinding>,
}

#[derive(Serialize, Tsify)]
struct DsRecords {
    records: Vec<DsInfo>,
    findings: Vec<ReportedFinding>,
}

#[derive(Serialize, Tsify)]
struct Types {
    types: Vec<String>,
    findings: Vec<ReportedFinding>,
}

#[derive(Default, Deserialize, Tsify)]
#[serde(default)]
struct DsOptions {
    /// Digest types: 1, 2 or 4. By default 2, SHA-256.
    digests: Vec<u8>,
    /// Includes keys without the SEP flag, and revoked ones.
    all: bool,
}

fn open(input: &JsValue, settings: &JsValue) -> Js<Session> {
    Session::read(files(input)?, &options(settings)?).map_err(error)
}

fn without_input(settings: &JsValue) -> Js<Session> {
    Session::read(Vec::new(), &options(settings)?).map_err(error)
}

fn findings(session: &Session, more: Option<Finding>) -> Vec<ReportedFinding> {
    session.report_on_reading(more, clock()).findings
}

fn records(session: &Session, records: &[Record]) -> Js {
    let records = records.iter().map(|record| session.record_info(record)).collect();
    to_js(&Records { records, findings: findings(session, None) })
}

/// Reads records from anything that holds them, in input order. What cannot be read becomes a finding.
#[wasm_bindgen(unchecked_return_type = "Records")]
pub fn parse(
    #[wasm_bindgen(unchecked_param_type = "Input")] input: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Js {
    let session = open(&input, &options)?;
    records(&session, &session.document.records)
}

/// The records in canonical form and order, without repeats (RFC 4034 6).
#[wasm_bindgen(unchecked_return_type = "Records")]
pub fn canonicalize(
    #[wasm_bindgen(unchecked_param_type = "Input")] input: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Js {
    let session = open(&input, &options)?;
    records(&session, &session.canonical_records())
}

/// The tag of each key (RFC 4034 Appendix B).
#[wasm_bindgen(unchecked_return_type = "Keys")]
pub fn keytag(
    #[wasm_bindgen(unchecked_param_type = "Input")] input: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Js {
    let session = open(&input, &options)?;
    let (keys, lack) = session.key_tags();
    to_js(&Keys { keys, findings: findings(&session, lack) })
}

/// DS records for the keys in the input (RFC 4034 5.1.4).
#[wasm_bindgen(js_name = dsDigest, unchecked_return_type = "DsRecords")]
pub fn ds_digest(
    #[wasm_bindgen(unchecked_param_type = "Input")] input: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options & DsOptions")] options: JsValue,
) -> Js {
    let (session, choice) = (open(&input, &options)?, convert::options::<DsOptions>(&options)?);
    let (records, lack) = session.ds_records(&choice.digests, choice.all).map_err(error)?;
    to_js(&DsRecords { records, findings: findings(&session, lack) })
}

/// The types in a bitmap given as hex or bytes (RFC 4034 4.1.2).
#[wasm_bindgen(js_name = decodeBitmap, unchecked_return_type = "Types")]
pub fn decode_bitmap(
    #[wasm_bindgen(unchecked_param_type = "Data")] bitmap: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Js {
    let text = bitmap.as_string().or_else(|| convert::bytes(&bitmap).map(|bytes| hex(&bytes)));
    let (session, text) =
        (without_input(&options)?, text.ok_or_else(|| JsError::new("The bitmap must be hex or bytes."))?);
    let decoded = display::decode_bitmap(&session.registry, &text).map_err(error)?;
    to_js(&Types { types: decoded.types, findings: session.report_on_result("", decoded.fault, clock()).findings })
}

/// The bitmap for a list of types, in hex.
#[wasm_bindgen(js_name = encodeBitmap)]
pub fn encode_bitmap(
    #[wasm_bindgen(unchecked_param_type = "string | Array<string | number>")] types: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Js<String> {
    let list = types.as_string().or_else(|| types.dyn_ref::<js_sys::Array>().map(|array| array.join(" ").into()));
    let list = list.ok_or_else(|| JsError::new("The types must be a string or an array."))?;
    display::encode_bitmap(&without_input(&options)?.registry, &[list]).map_err(error)
}

#[derive(Default, Deserialize, Tsify)]
#[serde(default)]
struct HashOptions {
    /// In hex. By default none.
    salt: String,
    iterations: u16,
}

/// The NSEC3 hash of a name (RFC 5155 5).
#[wasm_bindgen(js_name = nsec3Hash, unchecked_return_type = "Nsec3Hash")]
pub fn nsec3_hash(name: &str, #[wasm_bindgen(unchecked_optional_param_type = "HashOptions")] options: JsValue) -> Js {
    let HashOptions { salt, iterations } = convert::options(&options)?;
    to_js(&display::hash_name(name, &salt, iterations).map_err(error)?)
}

/// The verdict and findings for the input.
#[wasm_bindgen(unchecked_return_type = "Report")]
pub fn check(
    #[wasm_bindgen(unchecked_param_type = "Input")] input: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Js {
    to_js(&open(&input, &options)?.inspect(&convert::options(&options)?, clock()).map_err(error)?.report)
}

/// Whether going from one state of a zone to another breaks anyone, and if so the safe way.
#[wasm_bindgen(unchecked_return_type = "Report")]
pub fn change(
    #[wasm_bindgen(unchecked_param_type = "Input")] before: JsValue,
    #[wasm_bindgen(unchecked_param_type = "Input")] after: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Js {
    to_js(&crate::change(files(&before)?, files(&after)?, &convert::options(&options)?, clock()).map_err(error)?)
}

/// A lookup, or with `is_checkup` a check-up, run to its end.
async fn fetch(name: &str, rtype: Option<&str>, is_checkup: bool, settings: &JsValue) -> Js<Session> {
    let transport = Transport::new(settings)?;
    let options = options::<Options>(settings)?;
    let started = match is_checkup {
        true => Lookup::checkup(name, &transport.resolver, &options),
        false => Lookup::start(name, rtype, &transport.resolver, &options),
    };
    let mut lookup = started.map_err(error)?;
    let certificate = convert::property(settings, "certificate");
    if !certificate.is_undefined() {
        lookup.session.add_certificates(files(&certificate)?).map_err(error)?;
    }
    let expires_within = convert::property(settings, "expiresWithin");
    if expires_within.is_truthy() && expires_within.as_f64().is_none() {
        return Err(error("The option expiresWithin must be a number of seconds."));
    }
    lookup.session.set_expiry_threshold(expires_within.as_f64().map(|seconds| seconds as u32));
    transport.complete(&mut lookup).await?;
    Ok(lookup.session)
}

fn report_with_evidence(session: &Session, settings: &JsValue) -> Js {
    let options = convert::options(settings)?;
    let report = to_js(&session.inspect(&options, clock()).map_err(error)?.report)?;
    let evidence = session.evidence_text(&options, clock(), true).map_err(error)?;
    let _ = js_sys::Reflect::set(&report, &"evidence".into(), &evidence.into());
    Ok(report)
}

/// Fetches an answer and its chain of trust over DoH, and validates it. `evidence` is the same as an RFC 2540 text,
/// which `check` validates offline.
#[wasm_bindgen(unchecked_return_type = "Report & { evidence: string }")]
pub async fn lookup(
    name: String,
    #[wasm_bindgen(js_name = "recordType")] rtype: Option<String>,
    #[wasm_bindgen(unchecked_optional_param_type = "LookupOptions")] options: JsValue,
) -> Js {
    report_with_evidence(&fetch(&name, rtype.as_deref(), false, &options).await?, &options)
}

/// Asks what browsers, mail servers and certificate authorities ask about a domain. `health` says what it all means.
#[wasm_bindgen(unchecked_return_type = "Report & { evidence: string }")]
pub async fn checkup(
    domain: String,
    #[wasm_bindgen(unchecked_optional_param_type = "CheckupOptions")] options: JsValue,
) -> Js {
    report_with_evidence(&fetch(&domain, None, true, &options).await?, &options)
}
