//! Sends a lookup's queries with the browser's `fetch`, or with the caller's.

use js_sys::{Array, Function, Promise, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, future_to_promise};
use web_sys::{AbortSignal, Headers, ReferrerPolicy, RequestCache, RequestCredentials, RequestInit, Response};

use super::convert::{Js, clock, property};
use crate::ask::{DEFAULT_RESOLVER, Failure, TIMEOUT_SECONDS};
use crate::engine::Lookup;

#[wasm_bindgen(typescript_custom_section)]
const LOOKUP_TYPES: &str = r#"
export interface LookupOptions extends Options {
    /** The resolver's URL. By default Cloudflare's. */
    doh?: string;
    fetch?: (url: string, init: RequestInit) => Promise<Response>;
    /** Cancels the lookup, which then rejects. */
    signal?: AbortSignal;
    /** Milliseconds for each try. By default 5000. */
    timeout?: number;
    /** A certificate or chain, to compare with the TLSA records that are fetched. */
    certificate?: Input;
}
export interface CheckupOptions extends LookupOptions {
    /** Makes it an error if a signature of the domain has no more than this many seconds left. */
    expiresWithin?: number;
}
"#;

#[derive(Clone)]
pub struct Transport {
    pub resolver: String,
    fetch: Function,
    signal: Option<AbortSignal>,
    timeout: u32,
}

/// Carries a failure through a promise: a number is an HTTP status, and these two are the rest.
const TIMED_OUT: u16 = 0;
const BLOCKED: u16 = 1;

fn failure(code: u16) -> Failure {
    match code {
        TIMED_OUT => Failure::Timeout,
        BLOCKED => Failure::Blocked,
        status => Failure::Http(status),
    }
}

impl Transport {
    pub fn new(options: &JsValue) -> Js<Self> {
        let fetch = property(options, "fetch").dyn_into().or_else(|_| property(&js_sys::global(), "fetch").dyn_into());
        Ok(Self {
            resolver: property(options, "doh").as_string().unwrap_or_else(|| DEFAULT_RESOLVER.into()),
            fetch: fetch.map_err(|_| JsError::new("There is no fetch function here: pass one in the options."))?,
            signal: property(options, "signal").dyn_into().ok(),
            timeout: property(options, "timeout").as_f64().map_or(TIMEOUT_SECONDS * 1000, |millis| millis as u32),
        })
    }

    fn is_cancelled(&self) -> bool {
        self.signal.as_ref().is_some_and(AbortSignal::aborted)
    }

    async fn request(&self, url: &str, deadline: &AbortSignal) -> Result<Result<JsValue, u16>, JsValue> {
        // Any other header would make the browser send a preflight.
        let headers = Headers::new()?;
        headers.set("Accept", "application/dns-message")?;
        let init = RequestInit::new();
        init.set_headers(&headers);
        init.set_cache(RequestCache::NoStore);
        init.set_credentials(RequestCredentials::Omit);
        init.set_referrer_policy(ReferrerPolicy::NoReferrer);
        init.set_signal(Some(&AbortSignal::any(&self.signal.iter().chain([deadline]).collect::<Array>())));
        let started = self.fetch.call2(&JsValue::UNDEFINED, &url.into(), &init)?;
        let response: Response = JsFuture::from(Promise::resolve(&started)).await?.unchecked_into();
        Ok(if response.ok() { Ok(JsFuture::from(response.array_buffer()?).await?) } else { Err(response.status()) })
    }

    async fn get(&self, url: &str) -> Result<JsValue, u16> {
        let deadline = AbortSignal::timeout_with_u32(self.timeout);
        self.request(url, &deadline).await.unwrap_or_else(|_| Err(if deadline.aborted() { TIMED_OUT } else { BLOCKED }))
    }

    /// Starts a request now. The promise gives the body, or the code of a failure.
    fn start(&self, url: String) -> Promise {
        let transport = self.clone();
        future_to_promise(async move {
            let reply = match transport.get(&url).await {
                Err(code) if failure(code).is_worth_retrying() && !transport.is_cancelled() => {
                    transport.get(&url).await
                }
                reply => reply,
            };
            Ok(reply.unwrap_or_else(JsValue::from))
        })
    }

    /// Runs the lookup to its end, each round's queries side by side.
    pub async fn complete(&self, lookup: &mut Lookup) -> Js<()> {
        while let queries @ [_, ..] = &lookup.next_queries(clock())[..] {
            let requests: Vec<Promise> = queries.iter().map(|query| self.start(query.url(&self.resolver))).collect();
            for (query, request) in queries.iter().zip(requests) {
                let reply = JsFuture::from(request).await.unwrap_or_else(|_| BLOCKED.into());
                let body = reply
                    .as_f64()
                    .map_or_else(|| Ok(Uint8Array::new(&reply).to_vec()), |code| Err(failure(code as u16)));
                lookup.receive(query, body, clock());
            }
            if self.is_cancelled() {
                return Err(JsError::new("The lookup was cancelled."));
            }
        }
        Ok(())
    }
}
