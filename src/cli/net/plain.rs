//! A resolver that is asked over plain DNS.

use std::net::{IpAddr, SocketAddr};

use dnssec_lens::dns::words::cite;
use dnssec_lens::dns::{Trouble, flag};
use dnssec_lens::{Failure, Query, wire};

use super::pace::Pace;
use super::{Reply, sockets};

const SLOWNESS: u32 = 3;

pub struct Plain {
    pub address: SocketAddr,
    pub pace: Pace,
}

pub fn parse_address(text: &str) -> Result<SocketAddr, String> {
    let with_usual_port = || text.parse::<IpAddr>().map(|address| SocketAddr::new(address, 53));
    text.parse()
        .or_else(|_| with_usual_port())
        .map_err(|_| format!("{} is not an address, such as 192.0.2.1 or [2001:db8::1]:5353.", cite(text)))
}

impl Plain {
    pub(super) async fn get(&self, query: &Query) -> Result<Reply, Failure> {
        self.pace.take_turn().await;
        let mut bytes = wire::query(&query.question, !query.witness);
        bytes[..2].copy_from_slice(&sockets::random::<2>().map_err(Failure::Unreachable)?);
        let mut reply = sockets::over_udp(self.address, &bytes, SLOWNESS).await;
        let is_truncated = |reply: &Vec<u8>| u16::from_be_bytes([reply[2], reply[3]]) & flag::TC != 0;
        if reply.as_ref().map_or_else(|trouble| *trouble == Trouble::Timeout, is_truncated) {
            // Large packets may be lost on the way, too.
            reply = sockets::over_tcp(self.address, &bytes, 1).await.or(reply);
        }
        reply.map(|body| Reply { body, age: 0 }).map_err(|trouble| match trouble {
            Trouble::Timeout => Failure::Timeout,
            Trouble::Garbled => Failure::WrongQuestion,
            Trouble::NoRoute => Failure::Unreachable("there is no route to it".into()),
            _ => Failure::Unreachable("its port is closed".into()),
        })
    }
}
