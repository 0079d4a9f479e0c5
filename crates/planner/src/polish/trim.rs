//! Removes tokens and productions that a plan can do without.

use std::collections::HashMap;
use std::ops::Range;

use itertools::Itertools;
use strongline_model::{Number, Target, Tie, TimelineId, Token, TokenId};
use strongline_schedule::{Model, Search};
use strongline_smt::{Halt, Run};

use super::probe;
use crate::draft::{Draft, Firing};
use crate::formula::Meter;
use crate::rows::{Freedom, Rows};
use crate::task::{Clause, Task};
use crate::tuning::{LONGEST_DETOUR, POLISHING_SEARCH_WORK, POLISHING_WORK, TRIMMING_WORK};

pub fn trim(task: &Task, draft: &mut Draft, run: &Run) -> Result<(), Halt> {
    let sure_rules = task.rules.iter().filter(|rule| !rule.assumed && rule.clauses.len() == 1);
    let asked_for_by = sure_rules
        .filter(|rule| !rule.trigger.is_some_and(|trigger| task.may_be_given(trigger)))
        .flat_map(|rule| rule.clauses[0].statement.patterns.iter().map(|pattern| (pattern.target, rule.trigger)))
        .into_group_map();
    let mut trimmer = Trimmer { task, run, asked_for_by, work: 0, search_work: 0 };
    for freedom in [Freedom::None, Freedom::Numbers] {
        while trimmer.pass(draft, freedom)? {}
    }
    Ok(())
}

struct Trimmer<'a> {
    task: &'a Task<'a>,
    run: &'a Run<'a>,
    /// The triggers of the rules that cannot do without a token of each value.
    asked_for_by: HashMap<Target, Vec<Option<Target>>>,
    work: u64,
    search_work: u64,
}

impl Trimmer<'_> {
    /// Whether anything went.
    fn pass(&mut self, draft: &mut Draft, freedom: Freedom) -> Result<bool, Halt> {
        let mut trimmed = false;
        for position in (0..draft.uses.len()).rev() {
            if draft.uses[position].owner.is_none() && self.has_work_left(freedom) {
                trimmed |= self.adopt(draft, draft.without_use(position), freedom)?;
            }
        }
        let task = self.task;
        for timeline in task.planned() {
            let mut first = draft.plan.timelines[timeline.0].tokens.len();
            while first > 0 && self.has_work_left(freedom) {
                first -= 1;
                trimmed |= self.remove_from(draft, timeline, first, freedom)?;
            }
        }
        Ok(trimmed)
    }

    fn has_work_left(&self, freedom: Freedom) -> bool {
        self.work < TRIMMING_WORK && (freedom == Freedom::None || self.search_work < POLISHING_SEARCH_WORK)
    }

    fn remove_from(
        &mut self,
        draft: &mut Draft,
        timeline: TimelineId,
        first: usize,
        freedom: Freedom,
    ) -> Result<bool, Halt> {
        self.work += 1 + draft.ties.len() as u64 / 16;
        for removed in self.stretches(draft, timeline, first, freedom) {
            let shorter = draft.without_tokens(timeline, removed.clone());
            let boundaries =
                if freedom == Freedom::None { self.boundaries(draft, timeline, &removed) } else { Vec::new() };
            for boundary in boundaries {
                let mut stretched = shorter.clone();
                let row = &mut stretched.plan.timelines[timeline.0];
                match first.checked_sub(1) {
                    Some(previous) => row.tokens[previous].commanded_end = Some(boundary),
                    None => row.start = boundary,
                }
                if self.adopt(draft, stretched, freedom)? {
                    return Ok(true);
                }
            }
            if self.adopt(draft, shorter, freedom)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The stretches from `first` whose neighbours can follow each other, and that are not plainly needed.
    fn stretches(&self, draft: &Draft, id: TimelineId, first: usize, freedom: Freedom) -> Vec<Range<usize>> {
        let (timeline, tokens) = (&self.task.problem[id], &draft.plan.timelines[id.0].tokens);
        let joins = |next: &Token| match first.checked_sub(1) {
            Some(previous) => timeline.successors(tokens[previous].value).any(|step| step.to == next.value),
            None => self.task.may_open(id, next.value),
        };
        let ends = (first + 1..=tokens.len()).filter(|&end| match tokens.get(end) {
            _ if self.task.is_overlapping(id) => end == first + 1,
            Some(next) => end - first <= LONGEST_DETOUR && joins(next),
            // Else what remains would be put off until it reaches the horizon.
            None => freedom == Freedom::None || self.task.is_inside(),
        });
        let stretches = ends.map(|end| first..end);
        stretches
            .filter(|stretch| !self.holds_tie(draft, id, stretch) && !self.holds_last_witness(draft, id, stretch))
            .collect()
    }

    /// Whether a rule that stays has a pattern tied to a token of `stretch`.
    fn holds_tie(&self, draft: &Draft, id: TimelineId, stretch: &Range<usize>) -> bool {
        let goes = |token: TokenId| token.timeline == id && stretch.contains(&token.position);
        draft.ties.iter().filter(|(_, token)| goes(**token)).any(|(claim, _)| {
            let goes_too = match claim.firing {
                Firing::Always => false,
                Firing::Token(trigger) => goes(trigger),
                Firing::Use(position) => draft.uses[position].owner.is_none(),
            };
            let needs_no_tie = |clause: &Clause| clause.statement.patterns.iter().all(|each| each.tie == Tie::Ordinary);
            !goes_too && !self.task.rules[claim.rule].clauses.iter().any(needs_no_tie)
        })
    }

    /// Whether `stretch` has every token of a value that a rule which stays asks for.
    fn holds_last_witness(&self, draft: &Draft, id: TimelineId, stretch: &Range<usize>) -> bool {
        let stays = |target: Target| {
            let Target::Value(on, value) = target else { return false };
            let mut positions = draft.plan.timelines[on.0].tokens.iter().positions(|token| token.value == value);
            positions.any(|position| on != id || !stretch.contains(&position))
        };
        let removed =
            draft.plan.timelines[id.0].tokens[stretch.clone()].iter().map(|token| Target::Value(id, token.value));
        let mut triggers =
            removed.filter(|&target| !stays(target)).filter_map(|target| self.asked_for_by.get(&target)).flatten();
        triggers.any(|trigger| trigger.is_none_or(stays))
    }

    /// Times at which the token before `removed` could end instead, so that what follows need not move.
    fn boundaries(&self, draft: &Draft, id: TimelineId, removed: &Range<usize>) -> Vec<Number> {
        let tokens = &draft.plan.timelines[id.0].tokens;
        let is_commanded = match removed.start.checked_sub(1) {
            Some(previous) => tokens[previous].commanded_end.is_some(),
            None => self.task.is_inside(),
        };
        if !is_commanded || self.task.is_overlapping(id) {
            return Vec::new();
        }
        if removed.end == tokens.len() {
            return if self.task.is_inside() { Vec::new() } else { vec![draft.horizon.clone()] };
        }
        vec![draft.plan.windows(self.task.problem, id)[removed.end].start.least()]
    }

    /// Replaces `draft` with `candidate`, if that is strong or can be made so within `freedom`.
    fn adopt(&mut self, draft: &mut Draft, candidate: Draft, freedom: Freedom) -> Result<bool, Halt> {
        self.run.budget.check()?;
        let most_terms = if freedom == Freedom::None { POLISHING_WORK } else { POLISHING_SEARCH_WORK };
        let (mut model, meter) = (Model::default(), Meter::up_to(most_terms, &self.run.budget));
        let rows = Rows::of_draft(self.task, &candidate, freedom, &mut model);
        if !model.is_contradictory() {
            rows.require_fixed_witnesses(&mut model, &meter)?;
        }
        let work = meter.steps() + candidate.plan.each_token().count() as u64;
        self.work += work;
        if model.is_contradictory() {
            return Ok(false);
        }
        if freedom == Freedom::None {
            let is_strong = model.broken_by(model.hints()).is_none();
            return Ok(is_strong.then(|| *draft = candidate).is_some());
        }
        self.search_work += work;
        let solution = probe(&mut Search::new(self.run, true), &mut model, &[])?;
        Ok(solution.map(|solution| *draft = rows.draft(&solution)).is_some())
    }
}
