//! Values across the JavaScript boundary.

use js_sys::{Array, ArrayBuffer, Date, Object, Reflect, Uint8Array};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use crate::dns::words::cite;
use crate::input::File;

#[wasm_bindgen(typescript_custom_section)]
const INPUT_TYPES: &str = r#"
export type Data = string | Uint8Array | ArrayBuffer;
/** Text or bytes, or several files that are read as one set. */
export type Input = Data | Array<Data | { name: string; data: Data }>;
"#;

pub type Js<T = JsValue> = Result<T, JsError>;

pub fn clock() -> i64 {
    (Date::now() / 1000.0) as i64
}

pub fn error(message: impl Into<String>) -> JsError {
    JsError::new(&message.into())
}

pub fn to_js(value: &impl Serialize) -> Js {
    Ok(value.serialize(&serde_wasm_bindgen::Serializer::new().serialize_maps_as_objects(true))?)
}

/// An options object, which may be left out.
pub fn options<T: DeserializeOwned + Default>(value: &JsValue) -> Js<T> {
    if value.is_undefined() || value.is_null() {
        return Ok(T::default());
    }
    let keys = value.dyn_ref::<Object>().map(Object::keys).unwrap_or_default();
    for key in keys.iter().filter_map(|key| key.as_string()).filter(|key| !property(value, key).is_undefined()) {
        if let Some(meant) = super::option_names::meant_by(&key) {
            return Err(error(format!("There is no option {}. Did you mean \"{meant}\"?", cite(&key))));
        }
    }
    serde_wasm_bindgen::from_value(value.clone())
        .map_err(|reason| error(format!("The options are not valid: {reason}")))
}

pub fn property(object: &JsValue, name: &str) -> JsValue {
    Reflect::get(object, &name.into()).unwrap_or_default()
}

pub fn bytes(value: &JsValue) -> Option<Vec<u8>> {
    (value.is_instance_of::<Uint8Array>() || value.is_instance_of::<ArrayBuffer>())
        .then(|| value.dyn_ref::<Uint8Array>().map_or_else(|| Uint8Array::new(value).to_vec(), Uint8Array::to_vec))
}

pub fn files(input: &JsValue) -> Js<Vec<File>> {
    let data = |value: &JsValue| value.as_string().map(String::into_bytes).or_else(|| bytes(value));
    let file = |item: JsValue| {
        let bytes = data(&item).or_else(|| data(&property(&item, "data")));
        let name = property(&item, "name").as_string().unwrap_or_else(|| "input".into());
        Ok(File {
            name,
            bytes: bytes.ok_or_else(|| JsError::new("The input must be a string, bytes, or an array of those."))?,
        })
    };
    if Array::is_array(input) { Array::from(input).iter().map(file).collect() } else { Ok(vec![file(input.clone())?]) }
}
