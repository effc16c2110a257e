use std::collections::HashMap;

use dnssec_lens::limits;

use crate::common::network::*;
use crate::common::world::{World, key_of};

#[test]
fn queries_are_bounded_however_many_servers_a_zone_lists() {
    let addresses: Vec<String> = (1..=200).map(|number| format!("198.51.100.{number}")).collect();
    let addresses: Vec<&str> = addresses.iter().map(String::as_str).collect();
    let network =
        Network::new().with(&PARENTS, parent(&(hosts("shop.test.", &addresses) + &key_of("shop.test.").ds())));
    let (_, contacted) = network.run(start("shop.test", own_hints(), &World::options()), |_| {});
    let mut per_server = HashMap::new();
    contacted.iter().for_each(|address| *per_server.entry(address.to_string()).or_insert(0) += 1);

    assert_eq!(per_server.keys().filter(|address| address.starts_with("198.51.")).count(), limits::SERVERS_PER_ZONE);
    assert!(per_server.values().all(|&queries| queries <= limits::QUERIES_PER_SERVER));
    assert!(contacted.len() <= limits::PROBE_QUERIES);
}
