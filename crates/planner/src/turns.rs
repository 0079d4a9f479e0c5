//! Lets several engines share a few threads, by stride scheduling (Waldspurger and Weihl, 1995).
//!
//! Each engine keeps its state on a thread of its own, but runs only while it has a turn. Turns change hands by the
//! work that engines report, never by the clock, so with one turn at a time every run is the same.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// The work after which a turn is offered to the others: about two milliseconds.
pub const TURN: u64 = 2_000;

pub struct Turns {
    table: Mutex<Table>,
    changed: Condvar,
    /// By engine: what it has done since it last offered its turn.
    recent: Vec<AtomicU64>,
}

struct Table {
    seats: Vec<Seat>,
    /// How many engines may run at once.
    threads: usize,
}

struct Seat {
    /// What a unit of its work is charged, and the charges so far. The least charged goes next.
    stride: u64,
    charged: u64,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Unstarted,
    /// It has a turn, and no thread yet.
    Called,
    Running,
    Waiting,
    Gone,
}

/// What whoever starts the engines must do next.
#[derive(Debug, PartialEq, Eq)]
pub enum Call {
    Start(usize),
    /// Nothing has come up for as long as it wanted to wait.
    Idle,
    /// Every engine has left.
    Finish,
}

impl Table {
    fn hand_out(&mut self) {
        let running = self.seats.iter().filter(|seat| matches!(seat.state, State::Called | State::Running)).count();
        for _ in running..self.threads {
            let ready = self.seats.iter_mut().filter(|seat| matches!(seat.state, State::Unstarted | State::Waiting));
            let Some(seat) = ready.min_by_key(|seat| seat.charged) else { return };
            seat.state = if seat.state == State::Unstarted { State::Called } else { State::Running };
        }
    }
}

impl Turns {
    /// One turn at a time, for engines with these strides. The first of them goes first.
    pub fn new(strides: impl IntoIterator<Item = u64>) -> Self {
        let seat = |stride| Seat { stride, charged: (stride - 1) * TURN, state: State::Unstarted };
        let mut table = Table { seats: strides.into_iter().map(seat).collect(), threads: 1 };
        table.hand_out();
        let recent = table.seats.iter().map(|_| AtomicU64::new(0)).collect();
        Self { table: Mutex::new(table), changed: Condvar::new(), recent }
    }

    /// Books the work of a running engine. It may have to wait here for its next turn.
    pub fn spend(&self, engine: usize, work: u64) {
        if self.recent[engine].fetch_add(work, Ordering::Relaxed) + work < TURN {
            return;
        }
        let work = self.recent[engine].swap(0, Ordering::Relaxed);
        let table = self.change(|table| {
            let seat = &mut table.seats[engine];
            (seat.charged, seat.state) =
                (seat.charged.saturating_add(work.saturating_mul(seat.stride)), State::Waiting);
        });
        drop(self.changed.wait_while(table, |table| table.seats[engine].state == State::Waiting));
    }

    pub fn leave(&self, engine: usize) {
        drop(self.change(|table| table.seats[engine].state = State::Gone));
    }

    pub fn widen(&self, threads: usize) {
        drop(self.change(|table| table.threads = table.threads.max(threads)));
    }

    /// Starts no more engines, and lets those that wait go on, so that they can stop.
    pub fn close(&self) {
        drop(self.change(|table| {
            let unstarted =
                table.seats.iter_mut().filter(|seat| matches!(seat.state, State::Unstarted | State::Called));
            unstarted.for_each(|seat| seat.state = State::Gone);
            table.threads = table.seats.len();
        }));
    }

    pub fn next_call(&self, patience: Duration) -> Call {
        let called = |table: &Table| table.seats.iter().position(|seat| seat.state == State::Called);
        let is_over = |table: &Table| table.seats.iter().all(|seat| seat.state == State::Gone);
        let table = self.table.lock().unwrap_or_else(PoisonError::into_inner);
        let waited =
            self.changed.wait_timeout_while(table, patience, |table| called(table).is_none() && !is_over(table));
        let (mut table, _) = waited.unwrap_or_else(PoisonError::into_inner);
        match called(&table) {
            Some(engine) => {
                table.seats[engine].state = State::Running;
                Call::Start(engine)
            }
            None if is_over(&table) => Call::Finish,
            None => Call::Idle,
        }
    }

    fn change(&self, change: impl FnOnce(&mut Table)) -> MutexGuard<'_, Table> {
        let mut table = self.table.lock().unwrap_or_else(PoisonError::into_inner);
        let states = |table: &Table| table.seats.iter().map(|seat| seat.state).collect::<Vec<_>>();
        let before = states(&table);
        change(&mut table);
        table.hand_out();
        if states(&table) != before {
            self.changed.notify_all();
        }
        table
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    /// The engine of each turn, where each engine takes `count` turns.
    fn order(strides: &[u64], count: usize) -> Vec<usize> {
        let (turns, order) = (&Turns::new(strides.iter().copied()), &Mutex::new(Vec::new()));
        thread::scope(|scope| {
            while let Call::Start(engine) = turns.next_call(Duration::from_secs(600)) {
                scope.spawn(move || {
                    for _ in 0..count {
                        order.lock().unwrap().push(engine);
                        turns.spend(engine, TURN);
                    }
                    turns.leave(engine);
                });
            }
        });
        order.lock().unwrap().clone()
    }

    #[test]
    fn engines_take_turns_by_their_strides_in_the_same_order_every_time() {
        for _ in 0..20 {
            assert_eq!(order(&[1, 1, 3], 5), [0, 1, 0, 1, 0, 1, 2, 0, 1, 0, 1, 2, 2, 2, 2]);
        }
    }
}
