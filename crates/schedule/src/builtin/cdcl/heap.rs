//! A queue of variables by a score that can rise while they wait.

const ABSENT: u32 = u32::MAX;

/// A binary heap. Among equal scores, the variable that was made first comes first.
#[derive(Default)]
pub struct Heap {
    scores: Vec<f64>,
    places: Vec<u32>,
    heap: Vec<u32>,
}

impl Heap {
    /// New variables have the score 0, and are not queued.
    pub fn set_variables(&mut self, count: usize) {
        if count < self.scores.len() {
            let queued = std::mem::take(&mut self.heap);
            self.places.fill(ABSENT);
            queued.into_iter().map(|each| each as usize).filter(|&each| each < count).for_each(|each| self.push(each));
        }
        self.scores.resize(count, 0.0);
        self.places.resize(count, ABSENT);
    }

    pub fn score(&self, variable: usize) -> f64 {
        self.scores[variable]
    }

    pub fn raise(&mut self, variable: usize, amount: f64) {
        self.scores[variable] += amount;
        if self.places[variable] != ABSENT {
            self.sift_up(self.places[variable] as usize, variable as u32);
        }
    }

    pub fn scale(&mut self, factor: f64) {
        self.scores.iter_mut().for_each(|score| *score *= factor);
    }

    pub fn push(&mut self, variable: usize) {
        if self.places[variable] == ABSENT {
            self.heap.push(variable as u32);
            self.sift_up(self.heap.len() - 1, variable as u32);
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        let last = self.heap.pop()?;
        let top = self.heap.first().copied().unwrap_or(last);
        self.places[top as usize] = ABSENT;
        if top != last {
            let mut place = 0;
            while let Some(&left) = self.heap.get(2 * place + 1) {
                let is_right = self.heap.get(2 * place + 2).is_some_and(|&right| self.precedes(right, left));
                let child = 2 * place + 1 + usize::from(is_right);
                if !self.precedes(self.heap[child], last) {
                    break;
                }
                self.put(place, self.heap[child]);
                place = child;
            }
            self.put(place, last);
        }
        Some(top as usize)
    }

    fn precedes(&self, first: u32, second: u32) -> bool {
        (self.scores[first as usize], second) > (self.scores[second as usize], first)
    }

    fn put(&mut self, place: usize, variable: u32) {
        self.heap[place] = variable;
        self.places[variable as usize] = place as u32;
    }

    fn sift_up(&mut self, mut place: usize, variable: u32) {
        while place > 0 && self.precedes(variable, self.heap[(place - 1) / 2]) {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, variable);
    }
}
