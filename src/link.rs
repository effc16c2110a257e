//! Share links: what is on the page, packed into a URL fragment. docs/stored-data.md gives the format.

use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};
use serde::{Deserialize, Serialize};

use crate::Options;
use crate::dns::encoding::{base64_url, from_base64_url};
use crate::input::redact;
use crate::limits;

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

    Some(format!("{VERSION}.{}", base64_url(&compress_to_vec(&json, 9))))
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
    let packed = from_base64_url(packed).ok_or_else(damaged)?;
    let json = decompress_to_vec_with_limit(&packed, limits::LINK_BYTES).map_err(|error| match error.status {
        TINFLStatus::HasMoreOutput => {
            format!("This link unpacks to more than the limit of {} MiB.", limits::LINK_BYTES >> 20)
        }
        _ => damaged(),
    })?;
    serde_json::from_slice(&json).map_err(|_| damaged())
}
