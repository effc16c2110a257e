//! What the page needs beyond the public API. It may change with the page.

use serde::Serialize;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

use super::convert::{Js, clock, error, options, to_js};
use crate::display::{Item, Row};
use crate::dns::{Content, Source};
use crate::explain::{Report, Status};
use crate::validate::Batch;
use crate::{Options, SaveFormat, Saved};

#[derive(Serialize, Tsify)]
struct Rows {
    total: usize,
    rows: Vec<GroupedRow>,
}

#[derive(Serialize, Tsify)]
struct GroupedRow {
    row: Row,
    /// The source or section that starts here.
    group: Option<String>,
    is_in_message: bool,
}

/// A name that was typed in place of records.
#[derive(Serialize, Tsify)]
struct Target {
    name: String,
    #[serde(rename = "type")]
    rtype: String,
    is_checkup: bool,
}

/// An address has no check-up.
fn gets_checkup(name: &str, rtype: &str) -> bool {
    rtype.trim().is_empty() && crate::engine::checkup_domain(name).is_some()
}

/// A URL's path and query may be private, and must not end up in a link.
fn host_in(text: &str) -> String {
    let question = crate::input::question(crate::types::Registry::built_in(), text, None).ok();
    match question.filter(|question| question.rtype != crate::dns::Type::PTR && text.contains(['/', '@'])) {
        Some(question) => question.name.to_string().trim_end_matches('.').into(),
        None => text.into(),
    }
}

/// An input kept in the core, so that the page can ask for one part at a time.
#[wasm_bindgen]
pub struct PageSession {
    session: crate::Session,
    now: i64,
    marks: Vec<Option<Status>>,
    report: Option<Report>,
    /// The options of the last check.
    options: Options,
    batches: Vec<Batch>,
    /// The last filter, and the items that pass it.
    listing: Option<(String, Vec<Item>)>,
}

impl From<crate::Session> for PageSession {
    fn from(session: crate::Session) -> Self {
        Self {
            session,
            now: clock(),
            marks: Vec::new(),
            report: None,
            options: Options::default(),
            batches: Vec::new(),
            listing: None,
        }
    }
}

#[wasm_bindgen]
impl PageSession {
    pub fn open(
        #[wasm_bindgen(unchecked_param_type = "Input")] input: JsValue,
        #[wasm_bindgen(unchecked_param_type = "Options")] settings: JsValue,
    ) -> Js<PageSession> {
        Ok(Self { options: options(&settings)?, ..super::open(&input, &settings)?.into() })
    }

    #[wasm_bindgen(js_name = lookUp)]
    pub async fn look_up(
        name: String,
        rtype: String,
        #[wasm_bindgen(unchecked_param_type = "LookupOptions")] settings: JsValue,
    ) -> Js<PageSession> {
        // A DS to try asks its own question.
        let has_ds = crate::engine::options::given(&options::<Options>(&settings)?.ds).is_some();
        let is_checkup = gets_checkup(&name, &rtype) && !has_ds;
        Ok(super::fetch(&name, Some(&rtype), is_checkup, &settings).await?.into())
    }

    #[wasm_bindgen(unchecked_return_type = "Report")]
    pub fn check(&mut self, #[wasm_bindgen(unchecked_param_type = "Options")] settings: JsValue) -> Js {
        self.options = options(&settings)?;
        let checked = self.session.inspect(&self.options, clock()).map_err(error)?;
        (self.now, self.marks, self.listing) = (checked.now, checked.marks, None);
        to_js(self.report.insert(checked.report))
    }

    /// Sorts the signatures into batches, for the page to have verified before `check`. Returns how many.
    #[wasm_bindgen(js_name = planBatches)]
    pub fn plan_batches(&mut self) -> usize {
        self.batches = self.session.with_checker(self.now, true, |checker| checker.batches());
        self.batches.len()
    }

    #[wasm_bindgen(unchecked_return_type = "Batch")]
    pub fn batch(&self, index: usize) -> Js {
        let (session, batch) =
            (&self.session, self.batches.get(index).ok_or_else(|| JsError::new("There is no such batch."))?);
        let packed = batch.pack(&session.document, &session.registry, session.evidence().index);
        Ok(super::batches::to_object(&session.document.records[batch.key].rdata, batch.uses, &packed))
    }

    #[wasm_bindgen(js_name = recordBatch)]
    pub fn record_batch(&self, index: usize, results: &[u8]) {
        let results: Vec<bool> = results.iter().map(|&result| result == 1).collect();
        if let Some(batch) = self.batches.get(index) {
            self.session.batched.record(self.session.evidence(), batch, &results);
        }
    }

    fn report(&self) -> Js<&Report> {
        self.report.as_ref().ok_or_else(|| JsError::new("Nothing has been checked yet."))
    }

    #[wasm_bindgen(js_name = serverTables, unchecked_return_type = "ServerTable[]")]
    pub fn server_tables(&self) -> Js {
        to_js(&self.session.server_tables(self.report()?))
    }

    #[wasm_bindgen(js_name = replyLines)]
    pub fn reply_lines(&self, message: usize) -> Vec<String> {
        self.session.reply_lines(message)
    }

    pub fn markdown(&self) -> Js<String> {
        Ok(self.report()?.markdown())
    }

    /// The input as a file: `detached-text`, `detached`, `chain`, or `text` for a transcript with no dates.
    #[wasm_bindgen(unchecked_return_type = "{ bytes: Uint8Array<ArrayBuffer>; warning?: string }")]
    pub fn save(&self, format: &str) -> Js {
        let session = &self.session;
        let save = |format| session.save(format, &self.options, clock()).map_err(error);
        let saved = match format {
            "detached" => save(SaveFormat::Binary)?,
            "chain" => save(SaveFormat::Chain)?,
            _ => {
                let text = session.evidence_text(&self.options, clock(), format != "text").map_err(error)?;
                Saved { bytes: text.into(), warning: None }
            }
        };
        let object = js_sys::Object::new();
        let _ = js_sys::Reflect::set(&object, &"bytes".into(), &js_sys::Uint8Array::from(&saved.bytes[..]));
        let _ = js_sys::Reflect::set(&object, &"warning".into(), &saved.warning.into());
        Ok(object.into())
    }

    #[wasm_bindgen(unchecked_return_type = "Difference")]
    pub fn difference(&self, later: &PageSession) -> Js {
        to_js(&self.session.compare(self.report()?, &later.session, later.report()?))
    }

    /// A record's line after an edit to its bytes.
    pub fn edited(&self, record: usize, #[wasm_bindgen(unchecked_param_type = "Edit")] edit: JsValue) -> Js<String> {
        self.session.edited(record, &serde_wasm_bindgen::from_value(edit)?).map_err(error)
    }

    fn items(&mut self, filter: &str) -> &[Item] {
        self.listing.take_if(|(last, _)| last != filter);
        &self.listing.get_or_insert_with(|| (filter.into(), self.session.items(filter, &self.marks))).1
    }

    #[wasm_bindgen(unchecked_return_type = "Rows")]
    pub fn rows(&mut self, filter: &str, first: usize, count: usize) -> Js {
        let items = self.items(filter);
        let total = items.len();
        let wanted: Vec<(Option<Item>, Item)> = (first..total.min(first + count))
            .map(|position| (position.checked_sub(1).map(|before| items[before]), items[position]))
            .collect();
        let session = &self.session;
        let grouped = |(before, item): (Option<Item>, Item)| {
            let is_message = matches!(item, Item::Message(_));
            let group_before = before.and_then(|before| session.group_of(before));
            let group = session.group_of(item).filter(|group| is_message || group_before.as_ref() != Some(group));
            let is_in_message = match item {
                Item::Record(index) => session.document.message(session.document.records[index].group).is_some(),
                _ => false,
            };
            Some(GroupedRow { row: session.row(item, &self.marks)?, group, is_in_message })
        };
        to_js(&Rows { total, rows: wanted.into_iter().filter_map(grouped).collect() })
    }

    /// What to look up, if the input is a name and no records.
    #[wasm_bindgen(unchecked_return_type = "Target | undefined")]
    pub fn target(&self) -> Js {
        let document = &self.session.document;
        // The user's own types come before the input.
        let text = match &document.sources[usize::from(self.options.types.is_some()).min(document.sources.len())..] {
            [Source { content: Content::Text(text), .. }] if document.is_empty() => text.as_str(),
            _ => "",
        };
        let target = |(name, rtype): (&str, &str)| Target {
            name: host_in(name),
            rtype: rtype.to_ascii_uppercase(),
            is_checkup: gets_checkup(name, rtype),
        };
        to_js(&crate::input::typed_question(&self.session.registry, text).map(target))
    }

    /// Where an item is in the filtered list.
    pub fn position(
        &mut self,
        filter: &str,
        #[wasm_bindgen(unchecked_param_type = "Item")] item: JsValue,
    ) -> Js<Option<usize>> {
        let item: Item = serde_wasm_bindgen::from_value(item)?;
        Ok(self.items(filter).iter().position(|&other| other == item))
    }

    #[wasm_bindgen(unchecked_return_type = "Detail | undefined")]
    pub fn detail(&self, #[wasm_bindgen(unchecked_param_type = "Item")] item: JsValue) -> Js {
        to_js(&self.session.detail(serde_wasm_bindgen::from_value(item)?, self.now, clock()))
    }

    /// Whether an item is what a finding of the last check is about.
    #[wasm_bindgen(js_name = isAtFault)]
    pub fn is_at_fault(
        &self,
        finding: usize,
        #[wasm_bindgen(unchecked_param_type = "Item")] item: JsValue,
    ) -> Js<bool> {
        let item = serde_wasm_bindgen::from_value(item)?;
        Ok(self.report()?.findings.get(finding).is_some_and(|finding| self.session.is_at_fault(finding, item)))
    }

    #[wasm_bindgen(js_name = itemAt, unchecked_return_type = "Item | undefined")]
    pub fn item_at(&self, source: &str, offset: usize) -> Js {
        to_js(&self.session.item_at(source, offset))
    }

    #[wasm_bindgen(js_name = sourceItem, unchecked_return_type = "Item | undefined")]
    pub fn source_item(&self, source: usize) -> Js {
        to_js(&self.session.source_item(source))
    }

    /// The prose that was passed over in the named source, as UTF-16 ranges.
    #[wasm_bindgen(unchecked_return_type = "Array<[number, number]>")]
    pub fn skipped(&self, source: &str) -> Js {
        let document = &self.session.document;
        let places =
            document.skipped.iter().take(2000).filter_map(|&place| self.session.locator.locate(document, place));
        to_js(&places.filter(|place| place.source == source).filter_map(|place| place.span).collect::<Vec<_>>())
    }
}
