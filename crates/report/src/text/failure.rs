//! A flaw, and the durations that bring it about.

use itertools::Itertools;
use strongline_model::{Number, Outcome, Plan, Problem, Target, TimelineId, TokenId, Use};
use strongline_validator::Flaw;

use super::style::{TextOptions, sections};
use crate::wording::{
    allowed_duration, blamed_tokens, broken_rule, describe_token, flaw_sentences, is_malformed, range, root_flaw,
};

/// A flaw with the outcome that shows it.
pub(super) struct Breach<'a> {
    pub problem: &'a Problem,
    pub plan: &'a Plan,
    pub uses: &'a [Use],
    pub flaw: &'a Flaw,
    pub outcome: Option<&'a Outcome>,
}

impl Breach<'_> {
    pub fn text(&self, options: &TextOptions) -> String {
        let sentences = flaw_sentences(self.problem, self.plan, self.uses, self.flaw, self.outcome);
        let cause = sentences.iter().map(|sentence| options.paragraph(2, sentence)).collect();
        let depends_on_time = !is_malformed(self.flaw) && !matches!(root_flaw(self.flaw), Flaw::Transition { .. });
        let outcome = self.outcome.filter(|_| depends_on_time);
        sections([cause, outcome.map(|outcome| self.durations(outcome, options)).unwrap_or_default()])
    }

    /// The uncertain durations of `outcome`. Where they are too many, those nearest to the flaw are kept.
    fn durations(&self, outcome: &Outcome, options: &TextOptions) -> String {
        let (problem, plan) = (self.problem, self.plan);
        let blamed = blamed_tokens(self.flaw, self.uses);
        let involved = self.involved_timelines(&blamed);
        let moment = blamed.last().map_or(Number::ZERO, |&token| outcome[token].0.clone());
        let uncertain = plan.each_token().filter(|(_, token)| token.commanded_end.is_none()).map(|(id, _)| id);
        let mut tokens = uncertain
            .sorted_by_cached_key(|&id| (!involved.contains(&id.timeline), (&outcome[id].1 - &moment).abs()))
            .collect_vec();
        if tokens.is_empty() {
            return String::new();
        }
        let kept = tokens.len().min(options.minor_rows());
        tokens[..kept].sort();
        let rows = tokens.into_iter().map(|id| {
            let (start, end) = &outcome[id];
            let allowed = allowed_duration(problem, plan, id);
            [
                describe_token(problem, plan, id),
                (end - start).to_string(),
                range(&allowed),
                start.to_string(),
                end.to_string(),
            ]
        });
        options.heading("Durations that break it")
            + &options.table(["token", "lasts", "may last", "from", "to"], 0, kept, rows)
    }

    fn involved_timelines(&self, blamed: &[TokenId]) -> Vec<TimelineId> {
        let statements = broken_rule(self.flaw).into_iter().flat_map(|rule| self.problem.alternatives(rule));
        let sought = statements.flat_map(|statement| &statement.patterns).filter_map(|pattern| match pattern.target {
            Target::Value(timeline, _) => Some(timeline),
            Target::Use(..) => None,
        });
        sought.chain(blamed.iter().map(|token| token.timeline)).unique().collect()
    }
}
