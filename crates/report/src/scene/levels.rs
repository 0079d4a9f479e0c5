//! Bounds on the level of a resource over time.

use std::collections::BTreeMap;

use strongline_model::{
    Boundary, Effect, Interval, Number, Problem, ResourceId, ResourceKind, Side, TimedUse, TimelineKind, TokenId,
    TokenWindows,
};

/// From `time` until the next step, the level lies from `least` to `most`. For a renewable resource it is the
/// amount held.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    pub time: Number,
    pub least: i128,
    pub most: i128,
}

/// Whether a token counts in every outcome, in some, or in none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Counts {
    Always,
    Sometimes,
    Never,
}

pub(crate) fn counts(problem: &Problem, windows: &TokenWindows) -> Counts {
    let (window, in_time): (_, fn(&Number, &Number) -> bool) = match problem.boundary {
        Boundary::Inside => return Counts::Always,
        Boundary::EndsBy => (&windows.end, Number::le),
        Boundary::StartsBefore => (&windows.start, Number::lt),
    };
    match &window.high {
        Some(latest) if in_time(latest, &problem.horizon) => Counts::Always,
        _ if in_time(&window.least(), &problem.horizon) => Counts::Sometimes,
        _ => Counts::Never,
    }
}

/// The bounds that a resource's level must keep, and where it begins.
pub(crate) fn limits(kind: ResourceKind) -> (i128, i128, i128) {
    match kind {
        ResourceKind::Renewable { capacity } => (0, capacity.into(), 0),
        ResourceKind::Consumable { min, max, initial } => (min.into(), max.into(), initial.into()),
    }
}

/// Changes that happen in a known order: each has a window, and is keyed by its place in that order.
type Chain = BTreeMap<usize, (Interval, i128)>;

/// Steps that enclose the level of `resource` whenever tokens keep to `windows`. The first is at time 0.
///
/// The changes along one sequence of tokens are taken in their order, so two tokens that hand a resource over at an
/// uncertain time are never taken to hold it together.
pub(crate) fn steps(
    problem: &Problem,
    uses: &[TimedUse],
    windows: &[Vec<TokenWindows>],
    resource: ResourceId,
) -> Vec<Step> {
    let of = |token: TokenId| &windows[token.timeline.0][token.position];
    let mut moves = BTreeMap::from([(Number::ZERO, (0, 0))]);
    let mut sequences = vec![Chain::new(); windows.len()];
    for used in uses.iter().filter(|used| used.resource == resource) {
        let trigger = used.owner.and_then(|owner| owner.trigger);
        let active = trigger.map_or(Counts::Always, |token| counts(problem, of(token)));
        let mut own = Chain::new();
        for &(side, sign) in changes(used.effect).iter().filter(|_| active != Counts::Never) {
            let moment = &used.span[side as usize];
            let is_in_sequence = |(token, _): &(TokenId, Side)| {
                let is_sequential = problem[token.timeline].kind != TimelineKind::Overlapping;
                active == Counts::Always && is_sequential && moment.offset.is_zero()
            };
            let (chain, place) = match moment.point.filter(is_in_sequence) {
                Some((token, side)) => (&mut sequences[token.timeline.0], token.position + side as usize),
                None => (&mut own, side as usize),
            };
            chain.entry(place).or_insert_with(|| (moment.window(windows), 0)).1 += sign * i128::from(used.amount);
        }
        add_moves(&mut moves, &own, active == Counts::Sometimes);
    }
    sequences.iter().for_each(|chain| add_moves(&mut moves, chain, false));
    let (.., initial) = limits(problem[resource].kind);
    let changes = moves.into_iter().enumerate().filter(|(index, (_, by))| *index == 0 || *by != (0, 0));
    let steps = changes.scan((initial, initial), |level, (_, (time, by))| {
        *level = (level.0 + by.0, level.1 + by.1);
        Some(Step { time, least: level.0, most: level.1 })
    });
    steps.collect()
}

fn changes(effect: Effect) -> &'static [(Side, i128)] {
    match effect {
        Effect::Requirement => &[(Side::Start, 1), (Side::End, -1)],
        Effect::Consumption => &[(Side::Start, -1)],
        Effect::Production => &[(Side::End, 1)],
    }
}

/// Adds to `moves` how the least and the greatest sum of the changes that may have happened move over time.
fn add_moves(moves: &mut BTreeMap<Number, (i128, i128)>, chain: &Chain, optional: bool) {
    let mut sums = vec![0];
    let mut events: BTreeMap<Number, (usize, usize)> = BTreeMap::new();
    for (window, change) in chain.values() {
        sums.push(sums[sums.len() - 1] + change);
        events.entry(window.least()).or_default().1 += 1;
        if let Some(latest) = &window.high {
            events.entry(latest.clone().max(Number::ZERO)).or_default().0 += 1;
        }
    }
    let (mut surely, mut possibly, mut before) = (0, 0, (0, 0));
    for (time, (closed, opened)) in events {
        (surely, possibly) = (surely + closed, possibly + opened);
        let reached = sums[surely.min(possibly)..=possibly].iter().copied().chain(optional.then_some(0));
        let now = reached.fold((i128::MAX, i128::MIN), |(least, most), sum| (least.min(sum), most.max(sum)));
        let moved = moves.entry(time).or_default();
        *moved = (moved.0 + now.0 - before.0, moved.1 + now.1 - before.1);
        before = now;
    }
}
