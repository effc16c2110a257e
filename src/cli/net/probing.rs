//! Sends a probe's queries. Each goes out as soon as it can, so a dead server holds up nothing else.

use std::collections::HashMap;
use std::net::{IpAddr, SocketAddr};
use std::sync::{Arc, mpsc};

use dnssec_lens::ask::Task;
use dnssec_lens::dns::Trouble;
use dnssec_lens::engine::Probe;
use indicatif::{ProgressBar, ProgressStyle};
use tokio::sync::Semaphore;

use super::pace::Pace;
use super::{runtime, sockets};
use crate::cli::clock;

const PORT: u16 = 53;
/// For each server: queries a second, after a first burst.
const RATE: u32 = 100;
const BURST: u32 = 40;
/// Well within the usual limit of 1,024 open files.
const MOST_SOCKETS: usize = 700;

enum Event {
    Late(Task),
    Done(Task, Vec<u8>, Result<Vec<u8>, Trouble>),
}

async fn send(task: Task, query: Vec<u8>, pace: Arc<Pace>, sockets: Arc<Semaphore>, events: mpsc::Sender<Event>) {
    pace.take_turn().await;
    let _socket = sockets.acquire().await;
    let server = SocketAddr::new(task.address, PORT);
    let reply = {
        let exchange = async {
            if task.is_tcp() {
                sockets::over_tcp(server, &query, 1).await
            } else {
                sockets::over_udp(server, &query, 1).await
            }
        };
        let mut exchange = std::pin::pin!(exchange);
        match tokio::time::timeout(sockets::PATIENCE, &mut exchange).await {
            Ok(reply) => reply,
            Err(_) => {
                let _ = events.send(Event::Late(task.clone()));
                exchange.await
            }
        }
    };
    let _ = events.send(Event::Done(task, query, reply));
}

pub fn complete(probe: &mut Probe) -> Result<(), String> {
    let runtime = runtime()?;
    let sockets = Arc::new(Semaphore::new(MOST_SOCKETS));
    let mut paces: HashMap<IpAddr, Arc<Pace>> = HashMap::new();
    let (sender, events) = mpsc::channel();
    let style = ProgressStyle::with_template("{bar:30} {pos} of {len} queries");
    let bar = ProgressBar::new(0).with_style(style.map_err(|error| error.to_string())?);
    let mut open = 0;
    loop {
        for task in probe.next_tasks() {
            let query = task.query(sockets::random()?);
            let pace = paces.entry(task.address).or_insert_with(|| Arc::new(Pace::new(RATE, BURST))).clone();
            runtime.spawn(send(task, query, pace, sockets.clone(), sender.clone()));
            open += 1;
            bar.inc_length(1);
        }
        if open == 0 {
            bar.finish_and_clear();
            return Ok(());
        }
        for event in events.recv().into_iter().chain(events.try_iter()) {
            match event {
                Event::Late(task) => probe.note_late(&task),
                Event::Done(task, query, reply) => {
                    probe.receive(task, query, reply, clock());
                    open -= 1;
                    bar.inc(1);
                }
            }
        }
    }
}
