//! Writes a probe: what it was given, and every exchange byte for byte. docs/stored-data.md gives the format.

use std::fmt::Write;

use crate::dns::encoding::base64;
use crate::dns::{Document, Heard, Probed, Record, time};
use crate::types::Registry;

pub(crate) const PROBE: &str = "PROBE:";
pub(crate) const GIVEN: &str = "GIVEN:";
pub(crate) const EXCHANGE: &str = "EXCHANGE:";
pub(crate) const CUT_SHORT: &str = "CUT-SHORT:";
pub(crate) const ANY_ADDRESS: &str = "any-address";
pub(crate) const PUBLIC_ADDRESSES: &str = "public-addresses";

pub(super) fn write(out: &mut String, registry: &Registry, document: &Document, records: &[Record], probe: &Probed) {
    let _ = writeln!(out, ";; {PROBE} {}", if probe.allows_private { ANY_ADDRESS } else { PUBLIC_ADDRESSES });
    for given in &probe.given {
        let address = given.address.map_or("-".into(), |address| address.to_string());
        let _ = writeln!(out, ";; {GIVEN} {} {} {address}", given.zone, given.host);
    }
    if probe.is_cut_short {
        let _ = writeln!(out, ";; {CUT_SHORT} at the limit of queries");
    }
    let (given_ds, mut rest) = records.split_at(records.partition_point(Record::is_loose));
    given_ds.iter().for_each(|ds| _ = writeln!(out, "{}", registry.print(ds)));
    for exchange in &probe.exchanges {
        let Some(message) = document.message(exchange.group) else { continue };
        let reply = match (exchange.heard, document.sources.get(message.place.source as usize)) {
            (Heard::Nothing(trouble), _) => trouble.name().into(),
            (_, source) => base64(source.map_or(&[], |source| source.content.bytes())),
        };
        let moment = time::compact(message.retrieved.unwrap_or(0));
        let (address, zone, manner, query) =
            (exchange.address, &exchange.zone, exchange.manner.name(), base64(&exchange.query));
        let _ = writeln!(out, "\n;; {EXCHANGE} {moment} {address} {zone} {manner} {query} {reply}");
        // The rest is for people, and is not read back.
        let records;
        (records, rest) = rest.split_at(rest.partition_point(|record| record.group <= exchange.group));
        if let Some(question) = &message.question {
            let outcome = message.failure.clone().unwrap_or_else(|| message.rcode.to_string());
            let _ = writeln!(out, ";| {} {}: {outcome}", question.name, registry.name(question.rtype));
        }
        records.iter().for_each(|record| _ = writeln!(out, ";| {}", registry.print(record)));
    }
}
