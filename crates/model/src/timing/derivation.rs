//! Works out the timings of each use from its own statement, and from the rules that it fires.
//!
//! A search needs only one of the pins that a statement gives a side. With no assumptions the outcomes in which a use
//! takes effect are convex, and finitely many equations cannot share out a convex set. So one token is at the pinned
//! distance in all of them, whichever name is asked about. With assumptions, that holds only for the trigger and for
//! tied patterns, whose tokens cannot vary.

use std::cell::OnceCell;
use std::collections::HashMap;

use super::{Choices, Pin, Timing, Timings};
use crate::distances::Distances;
use crate::{Effect, Number, Point, Problem, ResourceId, Side, Statement, Subject, Synchronization, Target, Tie};

pub(super) fn derive(problem: &Problem) -> Timings {
    let mut fired: HashMap<Target, Vec<Fired>> = HashMap::new();
    for rule in problem.synchronizations.iter().filter(|rule| matches!(rule.trigger, Target::Use(..))) {
        let alternatives = rule.alternatives.iter().map(|each| Fired::new(&Names::new(each, Some(rule.trigger))));
        fired.entry(rule.trigger).or_default().extend(alternatives);
    }
    let deriver = Deriver { problem, fired, has_assumptions: problem.has_assumptions() };
    let mut timings = Timings::default();
    for rule in problem.rules() {
        for (alternative, statement) in problem.alternatives(rule).iter().enumerate() {
            let names = Names::new(statement, problem.trigger(rule));
            for (index, pattern) in statement.patterns.iter().enumerate() {
                if let Target::Use(..) = pattern.target {
                    timings.owned.insert((rule, alternative, index), deriver.owned(&names, index));
                }
            }
        }
    }
    let productions = (0..problem.resources.len()).map(|id| Target::Use(ResourceId(id), Effect::Production));
    timings.added.extend(productions.map(|production| {
        let by_rules = deriver.fired(production).iter().map(|fired| fired.timing.clone());
        Choices { needed: both_free(by_rules.collect()), ..Choices::default() }
    }));
    timings
}

pub(super) fn pins_its_trigger(rule: &Synchronization) -> bool {
    let mut fired = rule.alternatives.iter().map(|each| Fired::new(&Names::new(each, Some(rule.trigger))));
    matches!(rule.trigger, Target::Use(..)) && fired.any(|fired| !fired.timing.is_fixed() || fired.length.is_some())
}

/// The names of one statement.
struct Names<'p> {
    statement: &'p Statement,
    trigger: Option<Target>,
    distances: OnceCell<Distances>,
}

impl<'p> Names<'p> {
    fn new(statement: &'p Statement, trigger: Option<Target>) -> Self {
        Self { statement, trigger, distances: OnceCell::new() }
    }

    fn rigid_with(&self, of: Subject, side: Side) -> impl Iterator<Item = (Point, Number)> {
        self.distances.get_or_init(|| Distances::of(self.statement)).rigid_with(Point { of, side })
    }

    fn value(&self, name: Subject) -> Option<Target> {
        let target = match name {
            Subject::Trigger => self.trigger?,
            Subject::Pattern(index) => self.statement.patterns[index].target,
        };
        matches!(target, Target::Value(..)).then_some(target)
    }

    /// Whether the token of a pin may differ by outcome.
    fn varies(&self, pin: &Pin) -> bool {
        matches!(pin.name, Some(Subject::Pattern(index)) if self.statement.patterns[index].tie == Tie::Ordinary)
    }

    /// The timing that `equals` relations give a use.
    fn anchored(&self, used: Subject) -> Option<Timing> {
        let anchor = self.statement.anchor(used, self.trigger)?;
        Some(whole_token(Some(anchor), self.value(anchor)?))
    }

    /// The pins of each side of a use: the trigger's first, then those of tied patterns, and plain ones before others.
    fn pins(&self, used: Subject) -> [Vec<Pin>; 2] {
        Side::BOTH.map(|side| {
            let pins = self.rigid_with(used, side).filter_map(|(point, offset)| {
                Some(Pin { name: Some(point.of), value: self.value(point.of)?, side: point.side, offset })
            });
            let mut pins: Vec<Pin> = pins.collect();
            pins.sort_by_key(|pin| {
                (pin.name != Some(Subject::Trigger), self.varies(pin), !pin.offset.is_zero(), pin.side != side)
            });
            pins
        })
    }
}

/// One pin for each side that has any, of a single name if one serves both.
fn first_of([starts, ends]: &[Vec<Pin>; 2]) -> Timing {
    let shared = starts.iter().find_map(|start| Some([start, ends.iter().find(|end| end.name == start.name)?]));
    let pins = shared.map_or([starts.first(), ends.first()], |pins| pins.map(Some));
    Timing { pins: pins.map(Option::<&Pin>::cloned), is_one_token: shared.is_some() }
}

fn whole_token(name: Option<Subject>, value: Target) -> Timing {
    Timing { pins: Side::BOTH.map(|side| Some(Pin { name, value, side, offset: Number::ZERO })), is_one_token: true }
}

fn shifted(pin: &Pin, by: &Number) -> Pin {
    Pin { offset: &pin.offset + by, ..pin.clone() }
}

/// What one alternative of a rule says of the use that fires it.
struct Fired {
    timing: Timing,
    length: Option<Number>,
}

impl Fired {
    fn new(names: &Names) -> Self {
        let mut timing = names.anchored(Subject::Trigger).unwrap_or_else(|| first_of(&names.pins(Subject::Trigger)));
        timing.pins.iter_mut().flatten().for_each(|pin| pin.name = None);
        let start = Point { of: Subject::Trigger, side: Side::Start };
        let length = names.rigid_with(Subject::Trigger, Side::End).find(|(point, _)| *point == start);
        Self { timing, length: length.map(|(_, length)| length) }
    }
}

struct Deriver<'p> {
    problem: &'p Problem,
    fired: HashMap<Target, Vec<Fired>>,
    has_assumptions: bool,
}

impl Deriver<'_> {
    fn fired(&self, used: Target) -> &[Fired] {
        self.fired.get(&used).map_or(&[], Vec::as_slice)
    }

    fn owned(&self, names: &Names, index: usize) -> Choices {
        let used = Subject::Pattern(index);
        if let Some(timing) = names.anchored(used) {
            return Choices { needed: vec![timing], ..Choices::default() };
        }
        let (own, by_rules) = (names.pins(used), self.by_rules(names, used));
        let anchors = (!self.fired.is_empty()).then(|| self.problem.anchors_by_rules(names.statement, index));
        let mut spare: Vec<Timing> = anchors.into_iter().flatten().map(|value| whole_token(None, value)).collect();
        if own.iter().all(Vec::is_empty) {
            return Choices { own, needed: both_free([spare, by_rules].concat()), spare: Vec::new() };
        }
        let first = first_of(&own);
        let is_in_doubt = self.has_assumptions && first.pins.iter().flatten().any(|pin| names.varies(pin));
        if first.is_one_token && !is_in_doubt {
            return Choices { own, needed: vec![first], spare };
        }
        let options = Side::BOTH.map(|side| match own[side as usize].first() {
            None => {
                let by_rules = by_rules.iter().filter_map(|timing| timing.pins[side as usize].clone());
                or_fixed(by_rules.chain(self.by_length(names, index, side, &own)))
            }
            Some(pin) if self.has_assumptions && names.varies(pin) => or_fixed(own[side as usize].iter().cloned()),
            Some(pin) => vec![Some(pin.clone())],
        });
        let mut needed = product(options);
        if is_in_doubt {
            needed.append(&mut spare);
        }
        Choices { own, needed, spare }
    }

    /// A timing of `used` for each alternative that it fires, or that a use which is rigid with it does.
    fn by_rules(&self, names: &Names, used: Subject) -> Vec<Timing> {
        let rigid = Side::BOTH.map(|side| Vec::from_iter(names.rigid_with(used, side)));
        let mut timings = Vec::new();
        for other in distinct(rigid.iter().flatten().map(|(point, _)| point.of)) {
            let Subject::Pattern(index) = other else { continue };
            let pattern = Some(&names.statement.patterns[index]).filter(|pattern| pattern.tie != Tie::Given);
            for Fired { timing, .. } in pattern.into_iter().flat_map(|pattern| self.fired(pattern.target)) {
                let pins = Side::BOTH.map(|side| {
                    let points = rigid[side as usize].iter().filter(|(point, _)| point.of == other);
                    let pins = points.filter_map(|(point, by)| {
                        Some((point.side != side, shifted(timing.pins[point.side as usize].as_ref()?, by)))
                    });
                    pins.min().map(|(_, pin)| pin)
                });
                let has_one_name = timing.is_one_token || timing.pins.contains(&None);
                timings.push(Timing { is_one_token: has_one_name && !pins.contains(&None), pins });
            }
        }
        timings
    }

    /// The pins that `side` gets from the other one, where a rule gives the use an exact length.
    fn by_length(&self, names: &Names, index: usize, side: Side, own: &[Vec<Pin>; 2]) -> Vec<Pin> {
        let (pattern, other) = (&names.statement.patterns[index], &own[1 - side as usize][0]);
        let unpinned = self.fired(pattern.target).iter().filter(|fired| fired.timing.is_fixed());
        let lengths = unpinned.filter(|_| pattern.tie != Tie::Given).filter_map(|fired| fired.length.clone());
        lengths.map(|length| shifted(other, &if side == Side::End { length } else { -length })).collect()
    }
}

/// The timings of a use that only rules pin. Different rules may pin its two sides. Fixed times come last.
fn both_free(by_rules: Vec<Timing>) -> Vec<Timing> {
    let (whole, partial): (Vec<_>, Vec<_>) = by_rules.into_iter().partition(|timing| timing.is_one_token);
    let options = [0, 1].map(|side| or_fixed(partial.iter().filter_map(|timing| timing.pins[side].clone())));
    [distinct(whole), product(options)].concat()
}

fn or_fixed(pins: impl Iterator<Item = Pin>) -> Vec<Option<Pin>> {
    distinct(pins).into_iter().map(Some).chain([None]).collect()
}

fn product([starts, ends]: [Vec<Option<Pin>>; 2]) -> Vec<Timing> {
    let pairs = starts.iter().flat_map(|start| ends.iter().map(|end| [start.clone(), end.clone()]));
    pairs.map(|pins| Timing { pins, is_one_token: false }).collect()
}

fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    Vec::from_iter(std::collections::BTreeSet::from_iter(items))
}
