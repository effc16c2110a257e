//! Keeps queries to a polite rate, and holds them all back when the other side asks for that.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

pub struct Pace {
    interval: Duration,
    /// So many queries may go at once.
    burst: u32,
    state: Mutex<State>,
}

struct State {
    /// When the queries so far would all have gone, had they gone one interval apart.
    booked_until: Instant,
    paused_until: Instant,
}

impl Pace {
    pub fn new(per_second: u32, burst: u32) -> Self {
        let now = Instant::now();
        let state = Mutex::new(State { booked_until: now, paused_until: now });
        Self { interval: Duration::from_secs(1) / per_second.max(1), burst, state }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn pause(&self, wait: Duration) {
        let mut state = self.state();
        state.paused_until = state.paused_until.max(Instant::now() + wait);
    }

    pub fn pause_left(&self) -> Duration {
        self.state().paused_until.saturating_duration_since(Instant::now())
    }

    /// Books the next query's turn, and returns the time until then.
    fn book(&self) -> Duration {
        let now = Instant::now();
        let mut state = self.state();
        state.booked_until = state.booked_until.max(now) + self.interval;
        (state.booked_until - now).saturating_sub(self.interval * self.burst)
    }

    pub async fn take_turn(&self) {
        let wait = self.book();
        if !wait.is_zero() {
            tokio::time::sleep(wait).await;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_goes_at_once_and_the_rest_wait_their_turn() {
        let pace = Pace::new(1, 50);
        assert!((0..50).all(|_| pace.book().is_zero()));
        let waits: Vec<Duration> = (0..100).map(|_| pace.book()).collect();
        assert!(waits[99] > Duration::from_secs(90) && waits[99] <= Duration::from_secs(100));
    }
}
