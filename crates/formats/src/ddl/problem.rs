//! From a PROBLEM block to facts and observations.

use strongline_model::{Fact, Number, Target, Tie};

use super::domain::{Declared, Role};
use super::observed::{self, Sighting};
use super::syntax::{Body, FactBlock, ProblemBlock, Token, has_tag};
use super::unlink;
use crate::RequestOptions;
use crate::names::{Name, Names};
use crate::reporter::Reporter;
use crate::resolve::PatternSyntax;
use crate::rewards::Rewards;

/// The name of the fact that the tokens of a problem make together.
pub(super) const MAIN_FACT: &str = "problem";

impl Declared<'_> {
    /// Adds the facts, and fills the observed timelines. The synchronizations are already there.
    pub fn add_problem(&mut self, block: &ProblemBlock, options: &RequestOptions, reporter: &mut Reporter) -> Rewards {
        let (mut names, mut rewards) = (Names::new("a fact"), Rewards::default());
        let mut named = Vec::new();
        for FactBlock { name, reward, body } in &block.facts {
            names.declare(name, (), reporter);
            let (mut patterns, _) = self.tokens(body, false, options.optional_goals && reward.is_none(), reporter);
            // A block that is one goal stands or falls with it.
            let reward = match (reward, &mut patterns[..]) {
                (None, [only]) if body.tokens[0].reward.is_none() => only.reward.take(),
                _ => reward.clone(),
            };
            reward.into_iter().for_each(|reward| rewards.add(&name.text, None, reward));
            note_rewards(&name.text, &patterns, &mut rewards);
            named.extend(self.statement(body, patterns, None, reporter).map(|statement| Fact {
                name: name.text.clone(),
                statement,
                origin: Some(name.origin.clone()),
            }));
        }
        self.catalog.problem.facts = named;
        let (patterns, is_observation) = self.tokens(&block.body, true, options.optional_goals, reporter);
        note_rewards(MAIN_FACT, &patterns, &mut rewards);
        if options.optional_goals && rewards.is_empty() {
            let message = "the problem has no goal to make optional";
            reporter.warning(&block.name.origin, message).help("a goal is a token with the tag `<goal>`");
        }
        let Some(mut statement) = self.statement(&block.body, patterns, None, reporter) else { return rewards };
        let problem = &mut self.catalog.problem;
        let sightings = unlink::take_observations(problem, &mut statement, &is_observation, reporter);
        if !(statement.patterns.is_empty() && statement.constraints.is_empty()) {
            problem
                .facts
                .insert(0, Fact { name: MAIN_FACT.to_owned(), statement, origin: Some(block.name.origin.clone()) });
            rewards.lift(&mut problem.facts);
        }
        let mut lists: Vec<Vec<Sighting>> = problem.timelines.iter().map(|_| Vec::new()).collect();
        for sighting in sightings {
            lists[sighting.timeline.0].push(sighting);
        }
        let new_horizon = options.changes.horizon.as_ref();
        for ((timeline, role), sightings) in problem.timelines.iter_mut().zip(&self.roles).zip(lists) {
            match role {
                Role::Planned => {}
                Role::Observed => observed::arrange(timeline, sightings, &problem.horizon, new_horizon, reporter),
                Role::Listed => observed::list(timeline, sightings, reporter),
            }
        }
        rewards
    }

    /// The patterns of the tokens of `body` with their rewards, and which of them are observations.
    fn tokens(
        &self,
        body: &Body,
        may_observe: bool,
        optional_goals: bool,
        reporter: &mut Reporter,
    ) -> (Vec<PatternSyntax>, Vec<bool>) {
        let read = |token: &Token| {
            let (pattern, is_observation) = self.token(token, may_observe, reporter);
            if is_observation && token.reward.is_some() {
                let message = format!("`{}` is an observation, and takes no reward", token.label.text);
                reporter.error(&token.label.origin, message).help("tag it `<exists>` to ask for such a token");
            }
            let is_goal = optional_goals && has_tag(&token.tags, "goal");
            let reward = token.reward.clone().or(is_goal.then_some(Number::ONE)).filter(|_| !is_observation);
            (PatternSyntax { reward, ..pattern }, is_observation)
        };
        body.tokens.iter().map(read).unzip()
    }

    fn token(&self, token: &Token, may_observe: bool, reporter: &mut Reporter) -> (PatternSyntax, bool) {
        let tags = [
            ("fact", Some(Tie::Given)),
            ("goal", Some(Tie::Exclusive)),
            ("exists", Some(Tie::Ordinary)),
            ("listed", Some(Tie::Ordinary)),
            ("!", None),
            ("?", None),
        ];
        let tie = |tag: &Name| tags.iter().find(|(word, _)| tag.is(word)).map(|(_, tie)| *tie);
        let ties: Vec<Tie> = token.tags.iter().filter_map(tie).flatten().collect();
        let pattern = self.pattern(token, ties.first().copied().unwrap_or(Tie::Ordinary), reporter);
        let declared = pattern.call.as_ref().ok().map(|call| match call.target {
            Target::Value(timeline, _) => self.roles[timeline.0],
            Target::Use(..) => Role::Planned,
        });
        let role = declared.filter(|_| may_observe).unwrap_or(Role::Planned);
        let unknown: Vec<&Name> = token.tags.iter().filter(|tag| tie(tag).is_none()).collect();
        for tag in &unknown {
            if role == Role::Observed {
                let message = format!("the tag `{}` has no effect on an observed timeline", tag.text);
                reporter.warning(&tag.origin, message).help("an observation is a `<fact>`, and `<exists>` demands one");
            } else if ties.len() == 1 {
                tag.choose_tag("a tag of a problem's token", &tags, reporter);
            } else {
                tag.report_unknown("a tag of a problem's token", tags.iter().map(|(word, _)| *word), reporter);
            }
        }
        if declared.is_none() {
            return (pattern, false);
        }
        let (label, tagged) = (&token.label, |tag| has_tag(&token.tags, tag));
        let is_observation = role == Role::Observed && !tagged("exists");
        if unknown.is_empty() && ties.len() != 1 && !is_observation {
            let message = format!("`{}` needs exactly one of the tags `<fact>`, `<goal>` and `<exists>`", label.text);
            reporter.error(&label.origin, message).help("a fact is given, and a goal is for the plan to achieve");
        } else if tagged("listed") && role != Role::Listed {
            let help = "tag the timeline `listed`, and put the token outside any FACT block";
            reporter.error(&label.origin, format!("`{}` cannot be listed here", label.text)).help(help);
        } else if tagged("goal") && role == Role::Observed {
            let message =
                format!("the goal `{}` is on an observed timeline, and is read as an observation", label.text);
            reporter
                .warning(&label.origin, message)
                .help("tag it `<exists>` to demand such a token among the observations");
        } else if tagged("fact") && !may_observe && declared == Some(Role::Observed) {
            let message = format!("`{}` is in a FACT block, so it demands an observation and is not one", label.text);
            reporter.warning(&label.origin, message).help("move it out of the block to make it an observation");
        } else if tagged("goal") && tagged("?") {
            let message = format!("`?` has no effect: the goal `{}` gets a token of its own", label.text);
            reporter.warning(&label.origin, message).help("tag it `<exists>` to let any token serve");
        }
        (pattern, tagged("listed") || is_observation)
    }
}

fn note_rewards(fact: &str, patterns: &[PatternSyntax], rewards: &mut Rewards) {
    for PatternSyntax { label, reward, .. } in patterns {
        // The model keeps `self` for the trigger.
        let label = if label.text == "self" { "self'" } else { &label.text };
        reward.iter().for_each(|reward| rewards.add(fact, Some(label), reward.clone()));
    }
}
