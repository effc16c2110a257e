//! Share links: what is on the page, packed into a URL fragment. docs/stored-data.md gives the format.

use std::io::{Read, Write};

use data_encoding::BASE64URL_NOPAD;
use flate2::Compression;
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;
use serde::{Deserialize, Serialize};

use crate::input::redact;
use crate::limits;
use crate::session::Options;

const VERSION: &str = "1";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct SharedState {
    pub text: String,
    pub options: Options,
    /// The record in view, by its position, and the tab that shows it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub record: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tab: Option<String>,
}

/// What follows `#share=`. `None` if it would be too long for a link.
pub fn pack(mut state: SharedState) -> Option<String> {
    let Options { anchors, types, ds, .. } = &mut state.options;
    for text in [anchors, types, ds].into_iter().flatten().chain([&mut state.text]) {
        *text = redact(std::mem::take(text));
    }
    let json = serde_json::to_vec(&state).ok().filter(|json| json.len() <= limits::LINK_BYTES)?;
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(&json).ok()?;
    Some(format!("{VERSION}.{}", BASE64URL_NOPAD.encode(&encoder.finish().ok()?)))
        .filter(|link| link.len() <= limits::LINK_CHARACTERS)
}

pub fn unpack(link: &str) -> Result<SharedState, String> {
    let damaged = || {
        "This link is damaged, or was cut short on the way. Ask for it again, or for the input as a file.".to_owned()
    };
    let (version, packed) = link.split_once('.').ok_or_else(damaged)?;
    if version != VERSION {
        let is_newer = version.parse::<u32>().is_ok_and(|version| version > 1);
        return Err(if is_newer {
            "This link was made by a newer dnssec-lens. Reload the page to update it.".into()
        } else {
            damaged()
        });
    }
    let (packed, mut json) = (BASE64URL_NOPAD.decode(packed.as_bytes()).map_err(|_| damaged())?, Vec::new());
    DeflateDecoder::new(&packed[..])
        .take(limits::LINK_BYTES as u64 + 1)
        .read_to_end(&mut json)
        .map_err(|_| damaged())?;
    if json.len() > limits::LINK_BYTES {
        return Err(format!("This link unpacks to more than the limit of {} MiB.", limits::LINK_BYTES >> 20));
    }
    serde_json::from_slice(&json).map_err(|_| damaged())
}
