//! Sends the queries that the core plans.

mod doh;
mod http_client;
mod pace;
mod plain;
pub mod probing;
mod sockets;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use dnssec_lens::dns::Name;
use dnssec_lens::{Failure, Lookup, Query};
use doh::Doh;
use pace::Pace;
use plain::Plain;
use tokio::runtime::Runtime;

use super::clock;

/// How long a reply about a parent or a provider is used for further domains.
const SHARED_FOR: Duration = Duration::from_secs(60);
/// Enough that a single check never waits.
const BURST: u32 = 100;
const MOST_SHARED: usize = 10_000;

/// The body of a reply, and the seconds that it spent in HTTP caches.
#[derive(Clone)]
struct Reply {
    body: Vec<u8>,
    age: u32,
}

enum Transport {
    Doh(Doh, String),
    Plain(Plain),
}

impl Transport {
    async fn get(&self, query: &Query) -> Result<Reply, Failure> {
        match self {
            Self::Doh(doh, url) => doh.get(&query.url(url)).await,
            Self::Plain(plain) => plain.get(query).await,
        }
    }
}

fn runtime() -> Result<Runtime, String> {
    let runtime = tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build();
    runtime.map_err(|error| format!("Cannot start sending: {error}."))
}

/// One resolver, which any number of threads may ask.
pub struct Resolver {
    /// As reports name it.
    name: String,
    runtime: Runtime,
    transport: Arc<Transport>,
    shared: Mutex<HashMap<Query, (Instant, Reply)>>,
}

impl Resolver {
    fn new(name: String, transport: Transport) -> Result<Self, String> {
        Ok(Self { name, runtime: runtime()?, transport: Arc::new(transport), shared: Mutex::default() })
    }

    /// `rate` is in queries a second.
    pub fn over_https(url: &str, rate: u32) -> Result<Self, String> {
        dnssec_lens::ask::check_url(url)?;
        Self::new(url.into(), Transport::Doh(Doh::new(url, Pace::new(rate, BURST))?, url.into()))
    }

    pub fn plain(address: &str, rate: u32) -> Result<Self, String> {
        let address = plain::parse_address(address)?;
        Self::new(address.to_string(), Transport::Plain(Plain { address, pace: Pace::new(rate, BURST) }))
    }

    fn recall(&self, query: &Query) -> Option<Reply> {
        let shared = self.shared.lock().unwrap_or_else(PoisonError::into_inner);
        shared.get(query).filter(|(time, _)| time.elapsed() < SHARED_FOR).map(|(_, reply)| reply.clone())
    }

    fn share(&self, query: &Query, reply: &Reply) {
        let mut shared = self.shared.lock().unwrap_or_else(PoisonError::into_inner);
        if shared.len() >= MOST_SHARED {
            shared.clear();
        }
        shared.insert(query.clone(), (Instant::now(), reply.clone()));
    }

    /// Runs a lookup to its end, each round's queries side by side. This resolver replaces the one that it was started with.
    pub fn complete(&self, lookup: &mut Lookup) {
        lookup.set_resolver(&self.name);
        let subject: Option<Name> = lookup.question().map(|question| question.name.clone());
        while let queries @ [_, ..] = &lookup.next_queries(clock())[..] {
            let start = |query: &Query| {
                let (transport, own) = (self.transport.clone(), query.clone());
                self.recall(query).ok_or_else(|| self.runtime.spawn(async move { transport.get(&own).await }))
            };
            let requests: Vec<_> = queries.iter().map(start).collect();
            for (query, request) in queries.iter().zip(requests) {
                let is_fresh = request.is_err();
                let crashed = |_| Err(Failure::Unreachable("the request crashed".into()));
                let reply = request.or_else(|task| self.runtime.block_on(task).unwrap_or_else(crashed));
                // A failure is not shared, so that it costs only the domain that met it.
                if let Ok(reply) = &reply
                    && is_fresh
                    && query.is_answered_by(&reply.body)
                    && subject.as_ref().is_some_and(|subject| !query.question.name.is_within(subject))
                {
                    self.share(query, reply);
                }
                let age = reply.as_ref().map_or(0, |reply| reply.age);
                lookup.receive_aged(query, reply.map(|reply| reply.body), age, clock());
            }
        }
    }
}
