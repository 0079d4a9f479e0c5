//! What a chart of a plan shows, before it is drawn in characters or in SVG.

mod axis;
mod levels;

use strongline_model::{
    Interval, Number, Outcome, Plan, Problem, ResourceId, TimedUse, TimelineId, TimelineKind, TokenId, TokenWindows,
};
use strongline_validator::Validation;

pub(crate) use axis::Axis;
pub(crate) use levels::{Counts, Step, limits};

use crate::wording::{blamed_tokens, is_malformed, label};

const SHADES: usize = 6;

/// A plan laid out in time: over all its outcomes, or in one.
pub(crate) struct Scene<'a> {
    pub problem: &'a Problem,
    pub plan: &'a Plan,
    pub uses: Vec<TimedUse>,
    /// For each timeline, lanes of tokens that never overlap. Only an overlapping timeline has more than one.
    pub rows: Vec<Vec<Vec<Bar>>>,
    /// For each resource, its level.
    pub levels: Vec<Vec<Step>>,
    /// The time in which the plan acts. Observations may go on long after.
    pub axis: Axis,
    /// Where a chart that shows every observation stops.
    pub full_extent: Number,
    pub is_one_outcome: bool,
}

/// A token in a chart.
pub(crate) struct Bar {
    pub token: TokenId,
    pub label: String,
    /// Which of the fills its value gets.
    pub shade: usize,
    /// When it may start and end, over all outcomes.
    pub windows: TokenWindows,
    /// Where it is drawn: as in the outcome shown, or else from the middle of one window to that of the other.
    pub start: Number,
    pub end: Number,
    pub counts: Counts,
    pub is_blamed: bool,
}

impl<'a> Scene<'a> {
    /// The scene that suits `validation`. There is none for a plan that does not fit its problem.
    ///
    /// `listed` has the plan's own uses, of which a failure may have only the times in one outcome.
    pub fn validated(
        problem: &'a Problem,
        plan: &'a Plan,
        listed: Option<&[TimedUse]>,
        validation: &Validation,
    ) -> Option<Self> {
        match validation {
            Validation::Strong(support) => Some(Self::strong(problem, plan, &support.timed_uses)),
            Validation::Failed(failure) if is_malformed(&failure.flaw) => None,
            Validation::Failed(failure) => {
                let blamed = blamed_tokens(&failure.flaw, &failure.uses);
                let tried: Vec<_> = failure.uses.iter().map(TimedUse::from).collect();
                Some(Self::new(problem, plan, listed.unwrap_or(&tried), failure.outcome.as_ref(), &blamed))
            }
        }
    }

    /// A strong plan over all its outcomes. Its levels keep their bounds, even where only assumptions see to that.
    pub fn strong(problem: &'a Problem, plan: &'a Plan, uses: &[TimedUse]) -> Self {
        let mut scene = Self::new(problem, plan, uses, None, &[]);
        for (steps, resource) in scene.levels.iter_mut().zip(&problem.resources) {
            let (low, high, _) = limits(resource.kind);
            for step in steps {
                (step.least, step.most) = (step.least.max(low).min(high), step.most.max(low).min(high));
            }
        }
        scene
    }

    pub fn new(
        problem: &'a Problem,
        plan: &'a Plan,
        uses: &[TimedUse],
        outcome: Option<&Outcome>,
        blamed: &[TokenId],
    ) -> Self {
        let windows = plan.all_windows(problem);
        let shown = outcome.map_or_else(|| windows.clone(), exact_windows);
        let tokens = || plan.each_token().map(|(token, _)| token);
        let planned = tokens().filter(|token| problem[token.timeline].observations().is_none());
        let full_extent = extent(problem, uses, &windows, tokens());
        let to = extent(problem, uses, &windows, planned.chain(blamed.iter().copied())).min(full_extent.clone());
        let axis = Axis { from: Number::ZERO, to };
        let bar = |token: TokenId| {
            let times = &shown[token.timeline.0][token.position];
            Bar {
                token,
                label: label(problem, plan, token),
                shade: plan[token].value.0 % SHADES,
                windows: windows[token.timeline.0][token.position].clone(),
                start: middle(&times.start, &axis),
                end: middle(&times.end, &axis),
                counts: levels::counts(problem, times),
                is_blamed: blamed.contains(&token),
            }
        };
        let rows = problem.each_timeline().map(|(timeline, declared)| {
            let bars = (0..windows[timeline.0].len()).map(|position| bar(TokenId { timeline, position })).collect();
            if declared.kind == TimelineKind::Overlapping { pack(bars) } else { vec![bars] }
        });
        let rows = rows.collect();
        let levels = (0..problem.resources.len()).map(|index| levels::steps(problem, uses, &shown, ResourceId(index)));
        Self {
            problem,
            plan,
            uses: uses.to_vec(),
            rows,
            levels: levels.collect(),
            axis,
            full_extent,
            is_one_outcome: outcome.is_some(),
        }
    }

    pub fn bars(&self) -> impl Iterator<Item = &Bar> {
        self.rows.iter().flatten().flatten()
    }

    /// The lanes of each timeline, with its id.
    pub fn each_row(&self) -> impl Iterator<Item = (TimelineId, &[Vec<Bar>])> {
        self.rows.iter().enumerate().map(|(index, lanes)| (TimelineId(index), lanes.as_slice()))
    }
}

fn exact_windows(outcome: &Outcome) -> Vec<Vec<TokenWindows>> {
    let exact = |(start, end): &(Number, Number)| TokenWindows {
        start: Interval::exactly(start.clone()),
        end: Interval::exactly(end.clone()),
    };
    outcome.times.iter().map(|row| row.iter().map(exact).collect()).collect()
}

fn middle(window: &Interval, axis: &Axis) -> Number {
    let earliest = window.low.clone().unwrap_or_default();
    let latest = window.high.clone().unwrap_or_else(|| axis.to.clone().max(earliest.clone()));
    (earliest + latest) / Number::from(2)
}

/// Where a chart stops if it is to show the tokens in `kept`: at most a third past the horizon, and before it where
/// they and the uses are over well before.
fn extent(
    problem: &Problem,
    uses: &[TimedUse],
    windows: &[Vec<TokenWindows>],
    kept: impl Iterator<Item = TokenId>,
) -> Number {
    let horizon = if problem.horizon.is_positive() { problem.horizon.clone() } else { Number::ONE };
    let share = |above: i32, below: i32| Number::from(above) / Number::from(below);
    let cap = &horizon * share(4, 3);
    let ends = kept.map(|token| windows[token.timeline.0][token.position].end.high.clone());
    let use_ends = uses.iter().map(|used| used.span[1].window(windows).high);
    let last = ends.chain(use_ends).map(|end| end.unwrap_or_else(|| cap.clone())).max().unwrap_or_default();
    if last.is_positive() && last < &horizon * share(3, 4) { last * share(11, 10) } else { last.max(horizon).min(cap) }
}

/// Puts each token in the first lane that is surely free by its start.
fn pack(mut bars: Vec<Bar>) -> Vec<Vec<Bar>> {
    bars.sort_by(|a, b| a.start.cmp(&b.start));
    let mut lanes: Vec<Vec<Bar>> = vec![Vec::new()];
    for bar in bars {
        let is_over =
            |last: &Bar| last.start < bar.start && last.windows.end.high.as_ref().is_some_and(|end| *end <= bar.start);
        match lanes.iter_mut().find(|lane| lane.last().is_none_or(is_over)) {
            Some(lane) => lane.push(bar),
            None => lanes.push(vec![bar]),
        }
    }
    lanes
}
