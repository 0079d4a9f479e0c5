//! Changes to a problem whose effect on its plans is known.

use strongline_model::{
    Domain, FullPlan, Interval, Number, Plan, Problem, ResourceId, Statement, Subject, Target, TimelineId,
    TimelineKind, ValueId,
};

use crate::dice::Dice;

/// `problem` with each uncontrollable duration outside the observed timelines shrunk at random.
/// Where nothing is assumed and the [shortest outcome](Problem::shortest_outcome_matters) does not matter, a strong
/// plan stays strong.
pub fn narrowed(problem: &Problem, seed: u64) -> Problem {
    let (mut narrowed, mut dice) = (problem.clone(), Dice::new(seed, 100));
    let planned = narrowed.timelines.iter_mut().filter(|timeline| timeline.observations().is_none());
    for value in planned.flat_map(|timeline| &mut timeline.values).filter(|value| value.is_uncontrollable()) {
        let quarter = value.duration.width().unwrap_or(Number::from(4)) / Number::from(4);
        let low = dice.roll(0..=4);
        let [low, high] =
            [low, dice.roll(low..=4)].map(|quarters| value.duration.least() + &quarter * Number::from(quarters));
        value.duration = Interval::new(low, high);
    }
    narrowed
}

/// `problem` with every name changed, to ones that sort the other way. The verdict stays.
pub fn renamed(problem: &Problem) -> Problem {
    let mut renamed = problem.clone();
    let mut left = 1_000_000;
    let mut rename = |name: &mut String| {
        left -= 1;
        *name = format!("é|{left} ({name})");
    };
    for timeline in &mut renamed.timelines {
        rename(&mut timeline.name);
        timeline.values.iter_mut().for_each(|value| rename(&mut value.name));
    }
    for kind in &mut renamed.parameter_types {
        rename(&mut kind.name);
        if let Domain::Enumeration(symbols) = &mut kind.domain {
            symbols.iter_mut().for_each(&mut rename);
        }
    }
    renamed.resources.iter_mut().for_each(|resource| rename(&mut resource.name));
    renamed.facts.iter_mut().for_each(|fact| rename(&mut fact.name));
    renamed.synchronizations.iter_mut().for_each(|rule| rename(&mut rule.name));
    statements(&mut renamed)
        .flat_map(|statement| &mut statement.patterns)
        .for_each(|pattern| rename(&mut pattern.name));
    renamed
}

/// `problem` with its timelines, values, transitions, resources, rules, alternatives and patterns shuffled.
/// The verdict stays.
pub fn reordered(problem: &Problem, seed: u64) -> Problem {
    let (mut reordered, dice) = (problem.clone(), &mut Dice::new(seed, 101));
    let mut values = Vec::new();
    for timeline in &mut reordered.timelines {
        let places = shuffle(dice, &mut timeline.values);
        for value in &mut timeline.values {
            value.next.iter_mut().for_each(|step| step.to = ValueId(places[step.to.0]));
            dice.shuffle(&mut value.next);
        }
        if let TimelineKind::Observed(observations) = &mut timeline.kind {
            observations.iter_mut().for_each(|seen| seen.value = ValueId(places[seen.value.0]));
        }
        values.push(places);
    }
    let (timelines, resources) = (shuffle(dice, &mut reordered.timelines), shuffle(dice, &mut reordered.resources));
    let moved = |target| match target {
        Target::Value(timeline, value) => {
            Target::Value(TimelineId(timelines[timeline.0]), ValueId(values[timeline.0][value.0]))
        }
        Target::Use(resource, effect) => Target::Use(ResourceId(resources[resource.0]), effect),
    };
    for statement in statements(&mut reordered) {
        statement.patterns.iter_mut().for_each(|pattern| pattern.target = moved(pattern.target));
        shuffle_patterns(dice, statement);
    }
    for rule in &mut reordered.synchronizations {
        rule.trigger = moved(rule.trigger);
        dice.shuffle(&mut rule.alternatives);
    }
    dice.shuffle(&mut reordered.synchronizations);
    dice.shuffle(&mut reordered.facts);
    reordered
}

fn shuffle_patterns(dice: &mut Dice, statement: &mut Statement) {
    let places = shuffle(dice, &mut statement.patterns);
    let related = statement.relations.iter_mut().flat_map(|relation| [&mut relation.from, &mut relation.to]);
    let compared =
        statement.constraints.iter_mut().flat_map(|each| &mut each.terms).map(|(_, argument)| &mut argument.of);
    for subject in related.chain(compared) {
        if let Subject::Pattern(index) = subject {
            *index = places[*index];
        }
    }
    dice.shuffle(&mut statement.relations);
}

/// Shuffles `items`, and returns the new place of each.
fn shuffle<T>(dice: &mut Dice, items: &mut Vec<T>) -> Vec<usize> {
    let mut places = Vec::from_iter(0..items.len());
    dice.shuffle(&mut places);
    let mut placed: Vec<_> = places.iter().zip(items.drain(..)).collect();
    placed.sort_by_key(|(place, _)| **place);
    items.extend(placed.into_iter().map(|(_, item)| item));
    places
}

/// `problem` with every time multiplied by `factor`, which is positive. The verdict stays.
pub fn scaled(problem: &Problem, factor: &Number) -> Problem {
    let mut scaled = Problem { horizon: &problem.horizon * factor, ..problem.clone() };
    let scale = |interval: &mut Interval| {
        interval.low.iter_mut().chain(&mut interval.high).for_each(|time| *time = &*time * factor)
    };
    for timeline in &mut scaled.timelines {
        timeline.values.iter_mut().for_each(|value| scale(&mut value.duration));
        if let TimelineKind::Observed(observations) = &mut timeline.kind {
            observations.iter_mut().flat_map(|seen| [&mut seen.end, &mut seen.duration]).for_each(scale);
        }
    }
    for statement in statements(&mut scaled) {
        statement
            .patterns
            .iter_mut()
            .flat_map(|each| [&mut each.start, &mut each.end, &mut each.duration])
            .for_each(scale);
        statement.relations.iter_mut().flat_map(|relation| &mut relation.bounds).for_each(scale);
    }
    scaled
}

/// `plan` with every time multiplied by `factor`. It is strong for the scaled problem exactly if it was before.
pub fn scaled_plan(plan: &FullPlan, factor: &Number) -> FullPlan {
    let mut scaled = Plan::clone(plan);
    let scale = |time: &mut Number| *time = &*time * factor;
    for row in &mut scaled.timelines {
        scale(&mut row.start);
        row.tokens
            .iter_mut()
            .flat_map(|token| token.commanded_start.iter_mut().chain(&mut token.commanded_end))
            .for_each(scale);
    }
    let Some(mut uses) = plan.timed_uses().map(<[_]>::to_vec) else { return scaled.into() };
    uses.iter_mut().flat_map(|each| &mut each.span).for_each(|moment| scale(&mut moment.offset));
    FullPlan::new(scaled, uses)
}

fn statements(problem: &mut Problem) -> impl Iterator<Item = &mut Statement> {
    let alternatives = problem.synchronizations.iter_mut().flat_map(|rule| &mut rule.alternatives);
    problem.facts.iter_mut().map(|fact| &mut fact.statement).chain(alternatives)
}
