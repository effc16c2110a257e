//! One query over UDP or TCP. The system picks a random port, and passes on only what comes from the address asked.

use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::time::Duration;

use dnssec_lens::dns::Trouble;
use dnssec_lens::wire::is_reply_to;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpStream, UdpSocket};
use tokio::time::timeout;

/// A query is sent again after this long, and then counts as late.
pub const PATIENCE: Duration = Duration::from_millis(600);
const UDP_WAITS: [Duration; 3] = [PATIENCE, Duration::from_millis(800), Duration::from_millis(1400)];
const TCP_WAIT: Duration = Duration::from_millis(2800);

pub fn random<const N: usize>() -> Result<[u8; N], String> {
    let mut bytes = [0; N];
    aws_lc_rs::rand::fill(&mut bytes).map_err(|_| "The system gives no random numbers.")?;
    Ok(bytes)
}

fn trouble(error: io::Error) -> Trouble {
    match error.kind() {
        ErrorKind::NetworkUnreachable | ErrorKind::AddrNotAvailable | ErrorKind::PermissionDenied => Trouble::NoRoute,
        ErrorKind::HostUnreachable | ErrorKind::TimedOut => Trouble::Timeout,
        _ => Trouble::Refused,
    }
}

/// `slowness` stretches the waits, for a resolver that has to ask others first.
pub async fn over_udp(server: SocketAddr, query: &[u8], slowness: u32) -> Result<Vec<u8>, Trouble> {
    let local: SocketAddr =
        if server.is_ipv4() { (Ipv4Addr::UNSPECIFIED, 0).into() } else { (Ipv6Addr::UNSPECIFIED, 0).into() };
    let socket = UdpSocket::bind(local).await.map_err(|_| Trouble::NoRoute)?;
    socket.connect(server).await.map_err(trouble)?;
    let mut buffer = Vec::with_capacity(usize::from(u16::MAX));
    let mut failure = Trouble::Timeout;
    for wait in UDP_WAITS {
        socket.send(query).await.map_err(trouble)?;
        // Anything else may be a forgery, so the real reply is waited for.
        let receive = async {
            loop {
                buffer.clear();
                socket.recv_buf(&mut buffer).await?;
                if is_reply_to(query, &buffer) {
                    return Ok(buffer.clone());
                }
                failure = Trouble::Garbled;
            }
        };
        if let Ok(reply) = timeout(wait * slowness, receive).await {
            return reply.map_err(trouble);
        }
    }
    Err(failure)
}

pub async fn over_tcp(server: SocketAddr, query: &[u8], slowness: u32) -> Result<Vec<u8>, Trouble> {
    let exchange = async {
        let mut stream = TcpStream::connect(server).await?;
        stream.write_all(&[&(query.len() as u16).to_be_bytes(), query].concat()).await?;
        let mut reply = vec![0; stream.read_u16().await?.into()];
        stream.read_exact(&mut reply).await?;
        Ok(reply)
    };
    let reply = timeout(TCP_WAIT * slowness, exchange).await.map_err(|_| Trouble::Timeout)?.map_err(trouble)?;
    if is_reply_to(query, &reply) { Ok(reply) } else { Err(Trouble::Garbled) }
}
