//! The formats that text can be in. To add one, write a `Reader` and list it here.

mod anchor_config;
mod anchor_state;
mod bare_data;
mod bind_cache;
mod certificates;
mod delv;
mod diff;
mod dig;
mod dig_yaml;
mod drill;
mod embedded_data;
mod embedded_record;
mod evidence;
mod gcloud;
mod json;
mod labelled;
mod logs;
mod master;
mod near_records;
mod probe;
mod prompt;
mod sdig;
mod spelled_bytes;
mod stub_tools;
mod tool_lines;
mod unbound_cache;
mod xml;

pub use anchor_state::is_anchor_file;
#[cfg(not(target_arch = "wasm32"))]
pub use dig::{ends_transfer, starts_transfer, tells_of_trouble};
pub use logs::outcome_of;
pub use logs::unbound::zone_blamed_by_unbound;

use super::claim::Reader;

fn always(reader: impl Reader + 'static) -> Option<Box<dyn Reader>> {
    Some(Box::new(reader))
}

/// The readers for a text. Of two that are equally sure, the earlier wins.
///
/// Master-file syntax comes before all but the formats that reuse it, so a valid zone means what it means to BIND.
pub fn for_text(text: &str) -> Vec<Box<dyn Reader>> {
    let readers = [
        anchor_state::for_text(text),
        always(master::read),
        always(evidence::read),
        always(probe::read),
        always(certificates::Certificates::default()),
        always(bind_cache::BindCache::default()),
        always(unbound_cache::read),
        always(drill::Drill::default()),
        always(delv::Delv::default()),
        always(logs::bind::read),
        always(dig::read),
        always(dig_yaml::DigYaml::default()),
        always(prompt::read),
        always(diff::read),
        always(json::JsonReader::default()),
        always(logs::unbound::read),
        always(logs::dnsmasq::Dnsmasq::default()),
        always(logs::knot::read),
        always(logs::powerdns::read),
        always(logs::systemd::read),
        always(stub_tools::read),
        always(sdig::read),
        always(xml::read),
        always(anchor_config::read),
        always(gcloud::read),
        always(near_records::read),
        always(logs::other_line),
        always(embedded_record::read),
        always(bare_data::read),
        always(embedded_data::read),
        always(labelled::Labelled::default()),
        always(spelled_bytes::SpelledBytes::default()),
    ];
    readers.into_iter().flatten().collect()
}
