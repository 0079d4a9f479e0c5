//! The least time that the transitions put between two tokens of a sequential timeline.

use std::collections::{BTreeMap, VecDeque};

use strongline_model::{Number, Problem, TimelineId, Value, ValueId};

type Duration<'p> = Box<dyn Fn(&Value) -> Number + 'p>;

pub struct Separations<'p> {
    problem: &'p Problem,
    duration: Duration<'p>,
    known: BTreeMap<(TimelineId, ValueId), BTreeMap<ValueId, Number>>,
}

impl<'p> Separations<'p> {
    /// Where each token lasts at least the `duration` of its value.
    pub fn new(problem: &'p Problem, duration: impl Fn(&Value) -> Number + 'p) -> Self {
        Self { problem, duration: Box::new(duration), known: BTreeMap::new() }
    }

    /// From the end of a token with `from` to the start of a later one with `to`, if there can be one.
    pub fn between(&mut self, id: TimelineId, from: ValueId, to: ValueId) -> Option<Number> {
        let timeline = &self.problem[id];
        if timeline.observations().is_some() {
            return Some(Number::ZERO);
        }
        let starts = self.known.entry((id, from)).or_insert_with(|| {
            // Bellman-Ford, with a queue.
            let (mut starts, mut ends) = (BTreeMap::new(), VecDeque::from([(from, Number::ZERO)]));
            while let Some((value, end)) = ends.pop_front() {
                for step in timeline.successors(value) {
                    if starts.get(&step.to).is_none_or(|known| end < *known) {
                        starts.insert(step.to, end.clone());
                        ends.push_back((step.to, &end + (self.duration)(&timeline[step.to])));
                    }
                }
            }
            starts
        });
        starts.get(&to).cloned()
    }
}
