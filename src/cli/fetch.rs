//! Sends a lookup's queries over HTTPS, or over HTTP if the URL says so.

use std::time::Duration;

use dnssec_lens::ask::{Failure, Lookup, MAX_REPLY, TIMEOUT_SECONDS};
use ureq::{Agent, Error};

use super::clock;

fn get(agent: &Agent, url: &str) -> Result<Vec<u8>, Failure> {
    let request = agent.get(url).header("Accept", "application/dns-message").header("Cache-Control", "no-cache");
    let body =
        request.call().and_then(|mut reply| reply.body_mut().with_config().limit(MAX_REPLY as u64 + 1).read_to_vec());
    body.map_err(|error| match error {
        Error::StatusCode(status) => Failure::Http(status),
        Error::Timeout(_) => Failure::Timeout,
        Error::BodyExceedsLimit(_) => Failure::NotDns,
        other => Failure::Unreachable(other.to_string()),
    })
}

/// Runs the lookup to its end, each round's queries side by side.
pub fn complete(lookup: &mut Lookup, resolver: &str) {
    let timeout = Duration::from_secs(TIMEOUT_SECONDS.into());
    let agent: Agent = Agent::config_builder().timeout_global(Some(timeout)).build().into();
    let get_twice = |url: String| match get(&agent, &url) {
        Err(failure) if failure.is_worth_retrying() => get(&agent, &url),
        reply => reply,
    };
    while let queries @ [_, ..] = &lookup.next_queries(clock())[..] {
        std::thread::scope(|scope| {
            let urls = queries.iter().map(|query| query.url(resolver));
            let requests: Vec<_> = urls.map(|url| scope.spawn(|| get_twice(url))).collect();
            for (query, request) in queries.iter().zip(requests) {
                let reply = request.join().unwrap_or_else(|_| Err(Failure::Unreachable("the request crashed".into())));
                lookup.receive(query, reply, clock());
            }
        });
    }
}
