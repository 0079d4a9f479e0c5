//! What the relations of a conflict ask of tokens whose times are uncertain.

use std::collections::BTreeMap;

use itertools::Itertools;
use strongline_model::{
    Boundary, Difference, Interval, Number, Point, Relation, RelationKind, Side, Statement, Subject, Target, Tie,
    TimelineKind,
};

use super::workload::{Demands, delays};
use super::{Finding, Fit, Occurrence, Survey, on_timeline, sure_duration, worst_duration};
use crate::sifting::target_of;

/// One value that must lie during another.
struct Nesting {
    guest: Target,
    host: Target,
    /// The least room that the relation leaves before and after the guest.
    gaps: Number,
    /// Whether every token of the guest must, not just one.
    is_general: bool,
}

pub(super) fn findings(survey: &Survey, demands: &Demands) -> Vec<Finding> {
    let (mut findings, mut nestings) = (Vec::new(), Vec::new());
    let conflict = survey.conflict;
    for (rule, statement) in
        conflict.rules().flat_map(|rule| conflict.alternatives(rule).iter().map(move |each| (rule, each)))
    {
        let is_only = conflict.alternatives(rule).len() == 1;
        let scope = Scope { survey, trigger: conflict.trigger(rule), statement, is_only };
        if scope.trigger.is_some_and(|trigger| may_escape(survey, trigger, demands)) {
            continue;
        }
        for relation in &statement.relations {
            nestings.extend(scope.nesting(relation));
            findings.extend(relation.differences().iter().find_map(|difference| scope.strain(difference)));
        }
    }
    findings.extend(nestings.iter().filter_map(|nesting| too_long(survey, nesting)));
    findings.extend(survey.mentioned.iter().flat_map(|&value| occurrences(survey, value, &nestings, demands)));
    findings.into_iter().unique().collect()
}

/// Whether a token of `trigger` may count in some outcomes only, so that its rules do not bind it in the rest.
fn may_escape(survey: &Survey, trigger: Target, demands: &Demands) -> bool {
    let Some((timeline, value)) = on_timeline(trigger) else { return false };
    let is_commanded = survey.problem.boundary == Boundary::EndsBy
        && !survey.problem[timeline][value].is_uncontrollable()
        && survey.problem[timeline].observations().is_none();
    let surely_counts = known_tokens(survey, trigger).is_some_and(|tokens| tokens.iter().any(|token| token.counts));
    survey.problem.boundary != Boundary::Inside && !is_commanded && !surely_counts && demands.firings(trigger) == 0
}

fn known_tokens(survey: &Survey, target: Target) -> Option<Vec<Occurrence>> {
    let (timeline, value) = on_timeline(target)?;
    survey.courses[timeline.0].occurrences(value, survey.problem)
}

/// The known tokens of `host`, once for each length of guest.
fn occurrences(survey: &Survey, host: Target, nestings: &[Nesting], demands: &Demands) -> Vec<Finding> {
    let Some(tokens) = known_tokens(survey, host) else { return Vec::new() };
    // That no way leads to it is a finding of its own.
    if on_timeline(host)
        .is_some_and(|(id, value)| survey.graphs[id.0].as_ref().is_some_and(|graph| !graph.reaches(value)))
    {
        return Vec::new();
    }
    let mut fits: BTreeMap<Number, Fit> = BTreeMap::new();
    for nesting in nestings.iter().filter(|nesting| nesting.host == host) {
        let Some((timeline, value)) = on_timeline(nesting.guest) else { continue };
        // An observed guest is as long as its own windows say.
        let is_planned = survey.problem[timeline].observations().is_none();
        let Some(length) = worst_duration(&survey.problem[timeline][value]).filter(|_| is_planned) else { continue };
        let needed = length + &nesting.gaps;
        let fit = fits.entry(needed.clone()).or_insert(Fit {
            guests: Vec::new(),
            needed,
            demanded: 0,
            one_each: false,
            room: None,
        });
        if !fit.guests.contains(&nesting.guest) {
            fit.guests.push(nesting.guest);
            let demanded = if nesting.is_general { demands.firings(nesting.guest) } else { 0 };
            fit.demanded = fit.demanded.saturating_add(demanded);
        }
    }
    let listed = fits.into_values().filter_map(|fit| {
        let tokens = in_time(survey, &fit, tokens.clone());
        let fit = Fit { one_each: one_each(survey, &fit, &tokens), room: room(survey, &fit, &tokens), ..fit };
        let is_ample = !fit.is_short() && tokens.iter().all(|token| token.counts && token.is_long_enough(&fit.needed));
        (!is_ample).then_some(Finding::Occurrences { value: host, tokens, fit: Some(fit) })
    });
    let listed = listed.collect_vec();
    if listed.is_empty() && times_matter(survey, host, &tokens) {
        return vec![Finding::Occurrences { value: host, tokens, fit: None }];
    }
    listed
}

/// Whether the conflict asks anything of when the `tokens` of `target` lie, or needs more of them than surely count.
fn times_matter(survey: &Survey, target: Target, tokens: &[Occurrence]) -> bool {
    let (conflict, mut tied) = (survey.conflict, 0);
    for rule in conflict.rules() {
        for statement in conflict.alternatives(rule) {
            let mut subjects = statement.relations.iter().flat_map(|relation| [relation.from, relation.to]);
            let own = || statement.patterns.iter().filter(|pattern| pattern.target == target);
            let mut windows = own().flat_map(|pattern| [&pattern.start, &pattern.end, &pattern.duration]);
            if subjects.any(|subject| target_of(statement, conflict.trigger(rule), subject) == Some(target))
                || windows.any(|window| !window.encloses(&Interval::NON_NEGATIVE))
            {
                return true;
            }
            // A synchronization may be fired any number of times.
            let times = if conflict.trigger(rule).is_some() { tokens.len() + 1 } else { 1 };
            tied += times * own().filter(|pattern| pattern.tie != Tie::Ordinary).count();
        }
    }
    tied.max(1) > tokens.iter().filter(|token| token.counts).count()
}

/// How many guests the sure stretches hold at the most.
fn room(survey: &Survey, fit: &Fit, hosts: &[Occurrence]) -> Option<usize> {
    let good = hosts.iter().filter(|host| host.counts && host.is_long_enough(&fit.needed));
    let widths = good.filter_map(|host| host.sure_stretch()?.width()).collect_vec();
    if widths.is_empty() {
        return Some(0);
    }
    let guests = || fit.guests.iter().copied().filter_map(on_timeline);
    let graph = survey.graphs[guests().map(|(timeline, _)| timeline).all_equal_value().ok()?.0].as_ref()?;
    let delays = delays(graph, guests().flat_map(|(_, value)| graph.timeline.successors(value).map(|step| step.to)));
    let gap = guests().filter_map(|(_, value)| delays.get(&value)).min().cloned().unwrap_or_default();
    let shortest = guests().filter_map(|(_, value)| worst_duration(&graph.timeline[value])).min()?;
    let pitch = Some(shortest + &gap).filter(Number::is_positive)?;
    let most: Number = widths.into_iter().map(|width| ((width + &gap) / &pitch).floor()).sum();
    usize::try_from(most.to_i64()?).ok()
}

/// Under `inside` an observed host counts wherever it lies, but serves no guest that would pass the horizon.
fn in_time(survey: &Survey, fit: &Fit, mut hosts: Vec<Occurrence>) -> Vec<Occurrence> {
    let problem = survey.problem;
    let guests = fit.guests.iter().copied().filter_map(on_timeline);
    let shortest = guests.filter_map(|(timeline, value)| worst_duration(&problem[timeline][value])).min();
    if let (Boundary::Inside, Some(length)) = (problem.boundary, shortest) {
        for host in &mut hosts {
            host.counts &= host.start.high.as_ref().is_some_and(|start| start + &length <= problem.horizon);
        }
    }
    hosts
}

/// Whether the guests share a sequential timeline, and no two of them fit in any sure stretch.
fn one_each(survey: &Survey, fit: &Fit, hosts: &[Occurrence]) -> bool {
    let guests = || fit.guests.iter().copied().filter_map(on_timeline);
    let Ok(timeline) = guests().map(|(timeline, _)| timeline).all_equal_value() else { return false };
    let shortest = guests().filter_map(|(_, value)| worst_duration(&survey.problem[timeline][value])).min();
    let pair = shortest.unwrap_or_default() * Number::from(2);
    survey.graphs[timeline.0].is_some() && !hosts.iter().any(|host| host.counts && host.is_long_enough(&pair))
}

fn too_long(survey: &Survey, &Nesting { guest, host, ref gaps, .. }: &Nesting) -> Option<Finding> {
    let value = |target| on_timeline(target).map(|(timeline, value)| &survey.problem[timeline][value]);
    let (inner, outer) = (value(guest)?, value(host)?);
    // Under `ends-by` a long guest may cross the horizon, and so escape its rule.
    let length =
        if survey.problem.boundary == Boundary::EndsBy { inner.duration.least() } else { worst_duration(inner)? };
    let is_observed = |target| on_timeline(target).is_some_and(|(id, _)| survey.problem[id].observations().is_some());
    let (needed, room) = (length + gaps, sure_duration(outer)?);
    let is_known = guest == host || is_observed(guest) || is_observed(host);
    (needed > room && !is_known).then_some(Finding::TooLong { guest, needed, host, room })
}

/// A statement of the conflict.
struct Scope<'a> {
    survey: &'a Survey<'a>,
    trigger: Option<Target>,
    statement: &'a Statement,
    /// Whether its rule has no other.
    is_only: bool,
}

impl Scope<'_> {
    fn target(&self, subject: Subject) -> Option<Target> {
        target_of(self.statement, self.trigger, subject)
    }

    fn nesting(&self, relation: &Relation) -> Option<Nesting> {
        let (guest, host) = match relation.kind {
            RelationKind::During => (relation.from, relation.to),
            RelationKind::Contains => (relation.to, relation.from),
            _ => return None,
        };
        let gaps = relation.differences().into_iter().map(|each| each.bounds.low.filter(|low| !low.is_negative()));
        let (gaps, is_general) = (gaps.sum::<Option<Number>>()?, self.is_only && guest == Subject::Trigger);
        Some(Nesting { guest: self.target(guest)?, host: self.target(host)?, gaps, is_general })
    }

    /// Why `difference` cannot be sure to hold.
    fn strain(&self, difference: &Difference) -> Option<Finding> {
        let point = |point: Point| Some((self.target(point.of)?, point.side));
        let points = [point(difference.earlier)?, point(difference.later)?];
        if let Some(range) = self.distance(points) {
            let allowed = difference.bounds.clone();
            return (!allowed.encloses(&range)).then_some(Finding::Distance { points, range, allowed });
        }
        let [(one, first), (other, second)] = [self.spread(points[0])?, self.spread(points[1])?];
        let slack = difference.bounds.width()?;
        let are_independent = one != other || (self.survey.graphs[one].is_none() && points[0].0 != points[1].0);
        (are_independent && &first + &second > slack).then_some(Finding::Drift {
            points,
            spreads: [first, second],
            slack,
        })
    }

    /// The timeline of a point, and how much it varies at the least.
    fn spread(&self, (target, side): (Target, Side)) -> Option<(usize, Number)> {
        let (id, value) = on_timeline(target)?;
        let timeline = &self.survey.problem[id];
        let spread = match (&self.survey.graphs[id.0], side) {
            (Some(graph), _) => graph.spread(value, side)?,
            (None, Side::End) if timeline.kind == TimelineKind::Overlapping && timeline[value].is_uncontrollable() => {
                timeline[value].duration.width()?
            }
            (None, _) => Some(Number::ZERO).filter(|_| timeline.kind == TimelineKind::Overlapping)?,
        };
        Some((id.0, spread))
    }

    /// The time from one point to the other, where each is of the only token of its value.
    fn distance(&self, points: [(Target, Side); 2]) -> Option<Interval> {
        let only = |(target, side): (Target, Side)| {
            let [token] = <[Occurrence; 1]>::try_from(known_tokens(self.survey, target)?).ok()?;
            let window = if side == Side::Start { token.start } else { token.end };
            Some((on_timeline(target)?.0, (token.position, side), window))
        };
        let [(id, from, earlier), (other, to, later)] = [only(points[0])?, only(points[1])?];
        let timeline = &self.survey.problem[id];
        if id != other {
            return Some(later.minus(&earlier));
        }
        timeline.observations().is_none().then(|| self.survey.courses[id.0].distance(timeline, [from, to]))
    }
}
