//! The constraints that wait for a turn, by number, and the sides that wake each.

use std::collections::VecDeque;

use super::Side;

#[derive(Default)]
pub struct Agenda {
    woken_by: Vec<Vec<u32>>,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
}

impl Agenda {
    /// Queues the next number, which `sides` will wake.
    pub fn add(&mut self, sides: impl IntoIterator<Item = Side>) {
        let number = self.is_queued.len() as u32;
        for side in sides.into_iter().filter(|side| side.variable() != 0) {
            if self.woken_by.len() <= side.index() {
                self.woken_by.resize_with(side.index() + 1, Vec::new);
            }
            self.woken_by[side.index()].push(number);
        }
        self.is_queued.push(true);
        self.queue.push_back(number);
    }

    /// Passes over a number.
    pub fn skip(&mut self) {
        self.is_queued.push(false);
    }

    pub fn wake(&mut self, side: Side) {
        for &number in self.woken_by.get(side.index()).into_iter().flatten() {
            if !std::mem::replace(&mut self.is_queued[number as usize], true) {
                self.queue.push_back(number);
            }
        }
    }

    pub fn next(&mut self) -> Option<u32> {
        self.queue.pop_front().inspect(|&number| self.is_queued[number as usize] = false)
    }

    pub fn clear(&mut self) {
        while self.next().is_some() {}
    }
}
