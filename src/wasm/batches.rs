//! Batches of signatures as the page hands them to its other workers, or to WebCrypto.

use std::cell::RefCell;

use js_sys::{Object, Reflect, Uint8Array, Uint32Array};
use wasm_bindgen::prelude::*;

use super::convert::{Js, bytes, property};
use crate::dns::encoding::base64_url;
use crate::dnssec::{BatchVerifier, RsaParts};
use crate::validate::Packed;

#[wasm_bindgen(typescript_custom_section)]
const BATCH_TYPES: &str = r#"
export interface Batch {
    /** The DNSKEY's data, and how many signatures by it this worker may expect. */
    key: Uint8Array;
    uses: number;
    /** Signed data and signature in turn, and the offset at which each ends. */
    bytes: Uint8Array<ArrayBuffer>;
    ends: Uint32Array;
    /** For a key that every WebCrypto takes: its hash, and its numbers as in a JWK. */
    rsa?: [hash: string, n: string, e: string];
}
"#;

pub fn to_object(key: &[u8], uses: usize, packed: &Packed) -> JsValue {
    let rsa = RsaParts::common(key[3], &key[4..]).map(|(parts, hash)| {
        JsValue::from(vec![hash.to_owned(), base64_url(parts.modulus), base64_url(parts.exponent)])
    });
    let members: [(&str, JsValue); 5] = [
        ("key", Uint8Array::from(key).into()),
        ("uses", uses.into()),
        ("bytes", Uint8Array::from(&packed.bytes[..]).into()),
        ("ends", Uint32Array::from(&packed.ends[..]).into()),
        ("rsa", rsa.unwrap_or_default()),
    ];
    let object = Object::new();
    members.iter().for_each(|(name, value)| _ = Reflect::set(&object, &(*name).into(), value));
    object.into()
}

thread_local! {
    /// Batches come key by key, so the last key's tables are the ones worth keeping.
    static LAST: RefCell<Option<(Vec<u8>, BatchVerifier)>> = const { RefCell::new(None) };
}

/// A 1 for each signature that verifies, and a 0 for each that does not.
#[wasm_bindgen(js_name = verifyBatch)]
pub fn verify_batch(#[wasm_bindgen(unchecked_param_type = "Batch")] batch: JsValue) -> Js<Vec<u8>> {
    let invalid = || JsError::new("That is not a batch of signatures.");
    let key = bytes(&property(&batch, "key")).filter(|key| key.len() > 4).ok_or_else(invalid)?;
    let ends = property(&batch, "ends").dyn_into::<Uint32Array>().map_err(|_| invalid())?.to_vec();
    let packed = Packed { bytes: bytes(&property(&batch, "bytes")).ok_or_else(invalid)?, ends };
    LAST.with_borrow_mut(|last| {
        last.take_if(|(known, _)| *known != key);
        if last.is_none() {
            let uses = property(&batch, "uses").as_f64().unwrap_or(0.0) as usize;
            *last = BatchVerifier::new(key[3], &key[4..], uses).map(|verifier| (key, verifier));
        }
        Ok(last.as_ref().ok_or_else(invalid)?.1.verify(&packed.items()).into_iter().map(u8::from).collect())
    })
}
