//! The page's helpers that need no open input: forms, definitions, links. They may change with the page.

use serde::Serialize;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

use super::convert::{Js, clock, error, options, to_js};
use super::fetch::Transport;
use super::without_input;
use crate::display::{self, TypeForm};
use crate::dns::Question;
use crate::engine::{Lookup, Search};
use crate::explain::ReportedFinding;
use crate::{Options, detached, input, link};

#[wasm_bindgen(js_name = inputLimit)]
pub fn input_limit() -> usize {
    crate::limits::INPUT_BYTES
}

#[derive(Serialize, Tsify)]
struct TypeForms {
    forms: Vec<TypeForm>,
    /// About the user's stanzas.
    findings: Vec<ReportedFinding>,
}

#[wasm_bindgen(js_name = typeForms, unchecked_return_type = "TypeForms")]
pub fn type_forms(#[wasm_bindgen(unchecked_param_type = "Options")] settings: JsValue) -> Js {
    let session = without_input(&settings)?;
    let forms = session.registry.iter().map(TypeForm::from).collect();
    to_js(&TypeForms { forms, findings: session.report_on_result("", None, clock()).findings })
}

#[wasm_bindgen(js_name = buildRecord, unchecked_return_type = "Built")]
pub fn build_record(
    rtype: &str,
    owner: &str,
    ttl: &str,
    values: Vec<String>,
    #[wasm_bindgen(unchecked_param_type = "Options")] settings: JsValue,
) -> Js {
    to_js(&display::build(&without_input(&settings)?.registry, rtype, (owner, ttl), &values, clock()).map_err(error)?)
}

/// Fetches a type's stanza from the DNS (draft-levine-dnsextlang-11 3.2), or with an empty name the directory.
#[wasm_bindgen(js_name = fetchType, unchecked_return_type = "Definition")]
pub async fn fetch_type(
    wanted: String,
    #[wasm_bindgen(unchecked_optional_param_type = "LookupOptions & DefinitionOptions")] settings: JsValue,
) -> Js {
    let (search, transport) =
        (Search::new(Some(&wanted), &options(&settings)?).map_err(error)?, Transport::new(&settings)?);
    let choices: Options = options(&settings)?;
    for name in &search.names {
        let mut lookup = Lookup::start(&name.to_string(), Some("TXT"), &transport.resolver, &choices).map_err(error)?;
        transport.complete(&mut lookup).await?;
        if let Some(definition) = search.read(&lookup, &choices, clock()).map_err(error)? {
            return to_js(&definition);
        }
    }
    Err(error(search.not_found()))
}

/// The replies to some names and types, as text to add to the input.
#[wasm_bindgen(js_name = fetchRecords)]
pub async fn fetch_records(
    #[wasm_bindgen(unchecked_param_type = "Array<[string, string]>")] wanted: JsValue,
    #[wasm_bindgen(unchecked_param_type = "LookupOptions")] settings: JsValue,
) -> Js<String> {
    let (wanted, registry): (Vec<(String, String)>, _) =
        (serde_wasm_bindgen::from_value(wanted)?, without_input(&settings)?.registry);
    let questions: Result<Vec<Question>, _> =
        wanted.iter().map(|(name, rtype)| input::question(&registry, name, Some(rtype))).collect();
    let transport = Transport::new(&settings)?;
    let mut lookup =
        Lookup::fetching(&questions.map_err(error)?, &transport.resolver, &options(&settings)?).map_err(error)?;
    transport.complete(&mut lookup).await?;
    let document = &lookup.session.document;
    match document.messages.iter().map(|reply| reply.failure.as_ref()).collect::<Option<Vec<_>>>().as_deref() {
        Some([failure, ..]) => Err(error(format!("Nothing could be fetched: {failure}."))),
        _ => Ok(detached::text::write_replies(&registry, document)),
    }
}

#[wasm_bindgen(js_name = packLink)]
pub fn pack_link(#[wasm_bindgen(unchecked_param_type = "SharedState")] state: JsValue) -> Js<Option<String>> {
    Ok(link::pack(options(&state)?))
}

#[wasm_bindgen(js_name = unpackLink, unchecked_return_type = "SharedState")]
pub fn unpack_link(packed: &str) -> Js {
    to_js(&link::unpack(packed).map_err(error)?)
}

/// The text with any private key blanked out.
#[wasm_bindgen]
pub fn redact(text: String) -> String {
    input::redact(text)
}

/// A file's text, in whatever encoding. Nothing for a binary file.
#[wasm_bindgen(js_name = asText)]
pub fn as_text(bytes: Vec<u8>) -> Option<String> {
    input::is_text(&bytes).then(|| input::decode_text(bytes).0)
}
