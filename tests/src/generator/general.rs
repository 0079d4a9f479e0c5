//! Problems with no structure to them: random timelines, and random rules on those.

use strongline_model::{
    Argument, Boundary, Comparison, Constraint, Control, Domain, Interval, Neighbour, Observation, ParameterType,
    ParameterTypeId, Pattern, Problem, Relation, RelationKind, Statement, Subject, Target, Tie, TimelineId,
    TimelineKind, Value, ValueId,
};
use strongline_smt::Budget;
use strongline_validator::{Scenario, simulate};

use crate::build::{Build, controllable, initially, pattern, statement, uncertain};
use crate::dice::Dice;
use crate::random_plan;

/// What a problem may have.
#[derive(Clone, Copy)]
pub struct Features {
    pub boundary: Boundary,
    pub assumed: bool,
    pub tied: bool,
    pub observed: bool,
    pub overlapping: bool,
    pub parameters: bool,
    pub instants: bool,
    /// Long runs of uncertain tokens and many windows, so that witnesses vary by outcome.
    pub drifting: bool,
}

impl Features {
    pub fn plain(boundary: Boundary) -> Self {
        let [assumed, tied, observed, overlapping, parameters, instants] = [false; 6];
        Self { boundary, assumed, tied, observed, overlapping, parameters, instants, drifting: false }
    }

    pub fn any(dice: &mut Dice) -> Self {
        let [assumed, tied, observed, overlapping, parameters, instants] =
            [25, 50, 30, 15, 30, 20].map(|odds| dice.chance(odds));
        Self {
            boundary: dice.pick(&Boundary::ALL),
            assumed,
            tied,
            observed,
            overlapping,
            parameters,
            instants,
            drifting: false,
        }
    }

    pub fn draw(self, dice: &mut Dice) -> Problem {
        let horizon = if self.drifting { dice.roll(11..=16) } else { dice.roll(6..=11) };
        let problem = Problem::new(horizon, if self.overlapping { Boundary::Inside } else { self.boundary });
        let mut draw = Draw { features: self, dice, horizon, problem, targets: Vec::new() };
        draw.plausibly(Draw::timelines);
        draw.rules();
        draw.problem
    }
}

struct Draw<'a> {
    features: Features,
    dice: &'a mut Dice,
    horizon: i64,
    problem: Problem,
    targets: Vec<Target>,
}

impl Draw<'_> {
    fn timelines(&mut self) {
        if self.features.parameters {
            let symbols = Domain::Enumeration(vec!["a".to_owned(), "b".to_owned()]);
            for (name, domain) in [("Symbol", symbols), ("Count", Domain::Range(-1, 1))] {
                self.problem.parameter_types.push(ParameterType { name: name.to_owned(), domain });
            }
        }
        let special = self.features.observed || self.features.overlapping;
        for _ in 0..if special { 1 } else { self.dice.pick(&[1, 2, 2, 2]) } {
            let values = self.values();
            self.add(TimelineKind::Sequential, values);
        }
        if self.features.observed {
            let values = self.values();
            let observations = self.observations(&values);
            self.add(TimelineKind::Observed(observations), values);
        }
        if self.features.overlapping {
            let values = (0..self.dice.count(1..=2)).map(|_| self.value(&[])).collect();
            self.add(TimelineKind::Overlapping, values);
        }
    }

    fn add(&mut self, kind: TimelineKind, values: Vec<Value>) {
        self.targets.extend(self.problem.timeline_of(kind, values));
    }

    /// Mostly a ring, with a few transitions added or missing.
    fn values(&mut self) -> Vec<Value> {
        let count = if self.features.drifting { self.dice.count(1..=2) } else { self.dice.pick(&[1, 2, 2, 2, 3, 3]) };
        let mut values: Vec<Value> = Vec::new();
        for from in 0..count {
            let next: Vec<_> =
                (0..count).filter(|&to| self.dice.chance(if to == (from + 1) % count { 90 } else { 12 })).collect();
            values.push(self.value(&next));
        }
        let kinds: Vec<_> = values.iter().map(|value| value.parameters.clone()).collect();
        for (from, value) in values.iter_mut().enumerate() {
            for step in &mut value.next {
                let sides = [(Neighbour::Earlier, from), (Neighbour::Later, step.to.0)];
                let arguments: Vec<_> = sides.iter().flat_map(|&(side, value)| typed(side, &kinds[value])).collect();
                step.constraints.extend(self.constraint(&arguments));
            }
        }
        values
    }

    fn value(&mut self, next: &[usize]) -> Value {
        let least = if self.features.instants && self.dice.chance(45) { 0..=0 } else { 2..=4 };
        let mut value = match self.dice.chance(if self.features.drifting {
            85
        } else if self.features.assumed {
            65
        } else {
            45
        }) {
            true => uncertain(self.dice.interval(least, i64::from(self.features.drifting)..=2), next),
            false => controllable(self.dice.interval(least, 0..=5), next),
        };
        if self.dice.chance(if value.is_uncontrollable() { 3 } else { 35 }) {
            value.duration.high = None;
        }
        value.start = self.dice.chance(12).then(|| self.dice.pick(&[Control::Controllable, Control::Uncontrollable]));
        if self.features.parameters {
            value.parameters =
                (0..self.dice.pick(&[0, 1, 1, 1, 2])).map(|_| ParameterTypeId(self.dice.count(0..=1))).collect();
        }
        value
    }

    /// Windows around one run of the values, so that there is an outcome.
    fn observations(&mut self, values: &[Value]) -> Vec<Observation> {
        let mut time = 0;
        let observe = |position: usize| {
            let (index, dice) = (position % values.len(), &mut *self.dice);
            let bounds = &values[index].duration;
            let least = bounds.least().to_i64().unwrap_or_default();
            let length = least + dice.roll(0..=bounds.width().and_then(|width| width.to_i64()).unwrap_or(3));
            time += length;
            let mut around = |middle: i64, odds| match dice.chance(odds) {
                true => Interval::new((middle - dice.roll(0..=1)).max(0), middle + dice.roll(0..=2)),
                false => Interval::ALL,
            };
            let (end, duration) = (around(time, 80), around(length, 40));
            let arguments = values[index].parameters.iter().map(|_| dice.roll(0..=1)).collect();
            Observation { value: ValueId(index), arguments, end, duration, origin: None }
        };
        (0..values.len().max(2) + usize::from(self.horizon > 8)).map(observe).collect()
    }

    /// Adds something at random, but mostly tries again until one random plan survives its extreme outcomes.
    /// Left to chance, nearly every problem would have no plan, and for a shallow reason.
    fn plausibly(&mut self, add: impl Fn(&mut Self)) {
        let before = (self.problem.clone(), self.targets.clone());
        let extremes = [Scenario::Shortest, Scenario::Longest];
        let needed = if self.features.drifting { 2 } else { self.dice.count(1..=2) };
        let retries = if self.features.drifting { 40 } else { self.dice.pick(&[0, 5, 5, 10]) };
        add(self);
        for _ in 0..retries {
            let simulation =
                simulate(&self.problem, &random_plan(&self.problem, self.dice.seed()), &extremes, &Budget::default());
            if simulation.is_ok_and(|found| found.trials.iter().filter(|trial| trial.flaw.is_none()).count() >= needed)
            {
                break;
            }
            (self.problem, self.targets) = before.clone();
            add(self);
        }
    }

    fn rules(&mut self) {
        let tied = self.features.tied;
        for _ in 0..if self.features.assumed { self.dice.pick(&[1, 1, 2]) } else { 0 } {
            self.plausibly(|draw| draw.synchronization(true));
        }
        for (timeline, row) in random_plan(&self.problem, self.dice.seed()).timelines.iter().enumerate() {
            if let Some(first) = row.tokens.first().filter(|_| self.features.drifting || self.dice.chance(35)) {
                let tie = if tied && self.dice.chance(60) { Tie::Given } else { Tie::Ordinary };
                self.problem.goal(Pattern { tie, ..initially(Target::Value(TimelineId(timeline), first.value)) });
            }
        }
        let ties = &[Tie::Ordinary, Tie::Exclusive, Tie::Exclusive, Tie::Given][..if tied { 4 } else { 1 }];
        for _ in 0..self.dice.pick(&[1, 2, 2]) {
            self.plausibly(|draw| {
                let fact = draw.statement(None, ties);
                draw.problem.fact(fact);
            });
        }
        for _ in 0..self.dice.pick(&[0, 1, 1, 2, 2]) {
            self.plausibly(|draw| draw.synchronization(false));
        }
    }

    fn synchronization(&mut self, assumed: bool) {
        let trigger = self.dice.pick(&self.targets);
        let ties: &[Tie] =
            if self.features.tied && !assumed { &[Tie::Ordinary, Tie::Exclusive] } else { &[Tie::Ordinary] };
        let mut alternatives: Vec<_> =
            (0..self.dice.pick(&[1, 1, 2])).map(|_| self.statement(Some(trigger), ties)).collect();
        if self.features.drifting && self.dice.chance(40) {
            // The rule asks nothing of a short trigger, so the outcome picks the alternative.
            let turn = self.dice.roll(2..=4);
            let lasts = |bounds| Relation {
                bounds: vec![bounds],
                ..Relation::new(Subject::Trigger, RelationKind::StartEnd, Subject::Trigger)
            };
            alternatives.iter_mut().for_each(|each| each.relations.push(lasts(Interval::at_least(turn))));
            alternatives.push(statement([], [lasts(Interval::at_most(turn))]));
        }
        self.problem.rule(trigger, alternatives).assumed = assumed;
    }

    fn statement(&mut self, trigger: Option<Target>, ties: &[Tie]) -> Statement {
        let count = self.dice.pick(&[1, 1, 1, 1, 1, 1, 2, 2, 2, 3]);
        let odds = if trigger.is_some() {
            8
        } else if self.features.drifting {
            45
        } else {
            22
        };
        let patterns: Vec<_> = (0..count).map(|_| self.pattern(odds, ties)).collect();
        let mut named: Vec<_> = trigger.map(|target| (Subject::Trigger, target)).into_iter().collect();
        let mut relations = Vec::new();
        for (index, each) in patterns.iter().enumerate() {
            if !named.is_empty() && self.dice.chance(85) {
                let other = self.dice.pick(&named).0;
                relations.push(relation(self.dice, other, Subject::Pattern(index)));
            }
            named.push((Subject::Pattern(index), each.target));
        }
        if named.len() > 2 && self.dice.chance(20) {
            let (from, to) = (self.dice.pick(&named).0, self.dice.pick(&named).0);
            relations.push(relation(self.dice, from, to));
        }
        let arguments = named.iter().flat_map(|&(subject, target)| match target {
            Target::Value(timeline, value) => typed(subject, &self.problem[timeline][value].parameters),
            Target::Use(..) => Vec::new(),
        });
        let arguments: Vec<_> = arguments.collect();
        let constraints = (0..2).filter_map(|_| self.constraint(&arguments)).collect();
        Statement { constraints, ..statement(patterns, relations) }
    }

    fn pattern(&mut self, window_odds: i64, ties: &[Tie]) -> Pattern {
        let mut window =
            |low, width| if self.dice.chance(window_odds) { self.dice.interval(low, width) } else { Interval::ALL };
        let (start, end, duration) =
            (window(0..=self.horizon - 3, 0..=5), window(2..=self.horizon - 1, 1..=5), window(0..=3, 2..=5));
        Pattern { start, end, duration, tie: self.dice.pick(ties), ..pattern(self.dice.pick(&self.targets)) }
    }

    /// Perhaps a constraint on some of `arguments`. Symbols are only told apart, as files can say no more of them.
    fn constraint<Owner: Copy + PartialEq>(
        &mut self,
        arguments: &[(Argument<Owner>, ParameterTypeId)],
    ) -> Option<Constraint<Owner>> {
        use Comparison::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
        if arguments.is_empty() || self.dice.chance(55) {
            return None;
        }
        let (first, kind) = self.dice.pick(arguments);
        let others: Vec<_> =
            arguments.iter().filter(|other| other.1 == kind && other.0 != first).map(|other| other.0).collect();
        let mut terms = vec![(1, first)];
        if !others.is_empty() && self.dice.chance(70) {
            terms.push((-1, self.dice.pick(&others)));
        }
        if kind == ParameterTypeId(0) {
            let constant = if terms.len() == 1 { self.dice.roll(0..=1) } else { 0 };
            return Some(Constraint { terms, comparison: self.dice.pick(&[Equal, NotEqual]), constant });
        }
        terms[0].0 = self.dice.pick(&[1, 1, 2]);
        let comparison = self.dice.pick(&[Equal, NotEqual, Less, AtMost, Greater, AtLeast]);
        Some(Constraint { terms, comparison, constant: self.dice.roll(-1..=1) })
    }
}

fn typed<Owner: Copy>(of: Owner, kinds: &[ParameterTypeId]) -> Vec<(Argument<Owner>, ParameterTypeId)> {
    kinds.iter().enumerate().map(|(position, &kind)| (Argument { of, position }, kind)).collect()
}

/// Any relation, but more often one that leaves room for uncertainty.
pub fn relation(dice: &mut Dice, from: Subject, to: Subject) -> Relation {
    use RelationKind::{
        After, Before, Contains, During, EndEnd, EndStart, EndsDuring, StartEnd, StartStart, StartsDuring,
    };
    let loose = [During, Contains, Before, After, StartsDuring, EndsDuring, StartStart, EndEnd];
    let kind = if dice.chance(50) { dice.pick(&loose) } else { dice.pick(&RelationKind::ALL) };
    let lowest = if matches!(kind, StartStart | StartEnd | EndStart | EndEnd) { -4 } else { 0 };
    let stated = if dice.chance(45) { dice.count(0..=kind.bound_count()) } else { 0 };
    let bounds = (0..stated).map(|_| match dice.chance(25) {
        true => Interval::at_least(dice.roll(lowest..=2)),
        false => dice.interval(lowest..=1, 0..=6),
    });
    Relation { bounds: bounds.collect(), ..Relation::new(from, kind, to) }
}
