//! A variable for everything that a plan of one shape decides.

use std::collections::BTreeMap;

use itertools::Itertools;
use strongline_model::{
    Boundary, Effect, Plan, Problem, ResourceId, RuleId, Span, Subject, Target, Tie, TimelineId, TimelineKind,
    TimelinePlan, Token, TokenId, Use, UseOwner, ValueId,
};
use strongline_smt::{Assignment, Linear, Session, Term};

use super::shapes::Shape;

/// What fires a rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trigger {
    Nothing,
    Token(TokenId),
    Use(usize),
}

/// A rule, its trigger, and the position of an alternative.
pub type Instance = (RuleId, Trigger, usize);

pub struct TokenChoice {
    pub value: ValueId,
    pub arguments: Vec<Linear>,
    pub start: Option<Linear>,
    pub end: Option<Linear>,
}

pub struct UseChoice {
    pub resource: ResourceId,
    pub effect: Effect,
    pub owner: Option<UseOwner>,
    pub present: Term,
    pub amount: Linear,
    /// Whether it follows each token, or with `None` has the fixed times. One holds if it is present.
    pub spans: Vec<(Term, Option<TokenId>)>,
    pub fixed: (Linear, Linear),
}

pub struct Choices<'a> {
    pub problem: &'a Problem,
    pub starts: Vec<Linear>,
    pub tokens: BTreeMap<TokenId, TokenChoice>,
    pub uses: Vec<UseChoice>,
    /// Whether the plan commits to each alternative that has uses.
    pub commitments: BTreeMap<Instance, Term>,
    /// Whether a pattern, by its position, is tied to a token.
    pub ties: BTreeMap<(Instance, usize, TokenId), Term>,
}

/// The resources to which a plan may add productions.
pub fn replenished(problem: &Problem) -> impl Iterator<Item = ResourceId> {
    let triggers = problem.synchronizations.iter().map(|rule| rule.trigger);
    triggers
        .filter_map(|target| if let Target::Use(id, Effect::Production) = target { Some(id) } else { None })
        .unique()
}

/// A whole number, as a real variable, so that the formula stays within real arithmetic.
fn whole(session: &mut Session, (least, greatest): (i64, i64)) -> Linear {
    let number = session.real("whole");
    session.assert(Term::any((least..=greatest).map(|each| number.equals(each))));
    number
}

fn at_most_one<'t>(session: &mut Session, terms: impl IntoIterator<Item = &'t Term>) {
    terms
        .into_iter()
        .collect_vec()
        .into_iter()
        .tuple_combinations()
        .for_each(|(one, other)| session.assert(!(one & other)));
}

impl<'a> Choices<'a> {
    /// Declares the variables, and asserts what binds them whatever the outcome.
    pub fn new(problem: &'a Problem, shape: &Shape, productions: usize, session: &mut Session) -> Self {
        let (tokens, commitments, ties) = Default::default();
        let mut choices = Self { problem, starts: Vec::new(), tokens, uses: Vec::new(), commitments, ties };
        for (timeline, row) in shape.iter().enumerate() {
            choices.add_tokens(TimelineId(timeline), row, session);
        }
        for instance in choices.instances() {
            choices.add_owned_uses(instance, session);
        }
        for resource in replenished(problem).flat_map(|resource| vec![resource; productions]) {
            choices.add_production(resource, session);
        }
        for instance in choices.instances() {
            choices.add_ties(instance, session);
        }
        for ties in choices
            .ties
            .iter()
            .map(|(key, tie)| (key.2, tie))
            .into_group_map()
            .into_iter()
            .sorted_by_key(|group| group.0)
        {
            at_most_one(session, ties.1);
        }
        for ((_, trigger), group) in &choices.commitments.iter().chunk_by(|(instance, _)| (instance.0, instance.1)) {
            let commitments = group.map(|(_, term)| term.clone()).collect_vec();
            at_most_one(session, &commitments);
            session.assert(Term::any(commitments).implies(!choices.is_given(trigger)));
        }
        choices
    }

    fn add_tokens(&mut self, id: TimelineId, row: &[ValueId], session: &mut Session) {
        let timeline = &self.problem[id];
        let late = self.problem.boundary == Boundary::Inside && timeline.kind == TimelineKind::Sequential;
        self.starts.push(if late { session.real("start") } else { Linear::default() });
        session.assert(self.starts[id.0].at_least(0));
        for (position, &value) in row.iter().enumerate() {
            let arguments = match timeline.observations() {
                Some(seen) => seen[position].arguments.iter().map(|&argument| argument.into()).collect(),
                None => timeline[value]
                    .parameters
                    .iter()
                    .map(|&kind| whole(session, self.problem[kind].domain.bounds()))
                    .collect(),
            };
            let start = (timeline.kind == TimelineKind::Overlapping).then(|| session.real("start"));
            session.assert(Term::all(start.iter().map(|start| start.at_least(0))));
            let end = (timeline.observations().is_none() && !timeline[value].is_uncontrollable())
                .then(|| session.real("end"));
            self.tokens.insert(TokenId { timeline: id, position }, TokenChoice { value, arguments, start, end });
        }
    }

    pub fn tokens_of(&self, target: Target) -> Vec<TokenId> {
        self.tokens
            .iter()
            .filter(|(id, token)| Target::Value(id.timeline, token.value) == target)
            .map(|(id, _)| *id)
            .collect()
    }

    pub fn triggers(&self, rule: RuleId) -> Vec<Trigger> {
        let Some(target) = self.problem.trigger(rule) else { return vec![Trigger::Nothing] };
        let uses = self.uses.iter().positions(|each| Target::Use(each.resource, each.effect) == target);
        self.tokens_of(target).into_iter().map(Trigger::Token).chain(uses.map(Trigger::Use)).collect()
    }

    fn instances(&self) -> Vec<Instance> {
        let of_rule =
            |rule| itertools::iproduct!([rule], self.triggers(rule), 0..self.problem.alternatives(rule).len());
        self.problem.rules().flat_map(of_rule).collect()
    }

    fn add_owned_uses(&mut self, instance @ (rule, trigger, alternative): Instance, session: &mut Session) {
        let statement = &self.problem.alternatives(rule)[alternative];
        let trigger = if let Trigger::Token(token) = trigger { Some(token) } else { None };
        for (pattern, declared) in statement.patterns.iter().enumerate() {
            let Target::Use(resource, effect) = declared.target else { continue };
            let present = self.commitments.entry(instance).or_insert_with(|| session.boolean("commits")).clone();
            let spans = match statement.anchor(Subject::Pattern(pattern), self.problem.trigger(rule)) {
                None => {
                    let anchors = self.problem.anchors_by_rules(statement, pattern).into_iter();
                    anchors.flat_map(|anchor| self.tokens_of(anchor)).map(Some).chain([None]).collect()
                }
                Some(Subject::Trigger) => vec![trigger],
                Some(Subject::Pattern(anchor)) => {
                    self.tokens_of(statement.patterns[anchor].target).into_iter().map(Some).collect()
                }
            };
            let mut choice = self.any_use(resource, present, spans, session);
            choice.amount = declared.amount.map_or(choice.amount, Linear::from);
            self.uses.push(UseChoice {
                effect,
                owner: Some(UseOwner { rule, trigger, alternative, pattern }),
                ..choice
            });
        }
    }

    fn add_production(&mut self, resource: ResourceId, session: &mut Session) {
        let rules = self
            .problem
            .synchronizations
            .iter()
            .filter(|rule| rule.trigger == Target::Use(resource, Effect::Production));
        let mut spans = vec![None];
        for statement in rules.flat_map(|rule| &rule.alternatives) {
            if let Some(Subject::Pattern(anchor)) = statement.anchor(Subject::Trigger, None) {
                spans.extend(self.tokens_of(statement.patterns[anchor].target).into_iter().map(Some));
            }
        }
        let present = session.boolean("added");
        self.uses.push(self.any_use(resource, present, spans.into_iter().unique().collect(), session));
    }

    /// A production with no owner, of any amount, over one of `spans`.
    fn any_use(
        &self,
        resource: ResourceId,
        present: Term,
        spans: Vec<Option<TokenId>>,
        session: &mut Session,
    ) -> UseChoice {
        let spans = spans.into_iter().map(|span| (session.boolean("span"), span)).collect_vec();
        at_most_one(session, spans.iter().map(|(chosen, _)| chosen));
        session.assert(present.iff(&Term::any(spans.iter().map(|(chosen, _)| chosen.clone()))));
        let (start, end) = (session.real("start"), session.real("end"));
        session.assert(start.at_least(0) & start.at_most(&end) & end.at_most(&self.problem.horizon));
        let amount = whole(session, (0, self.problem[resource].range()));
        UseChoice { resource, effect: Effect::Production, owner: None, present, amount, spans, fixed: (start, end) }
    }

    fn add_ties(&mut self, instance: Instance, session: &mut Session) {
        let patterns = self.problem.alternatives(instance.0)[instance.2].patterns.iter().enumerate();
        for (index, pattern) in patterns.filter(|(_, pattern)| pattern.tie != Tie::Ordinary) {
            let ties = self
                .tokens_of(pattern.target)
                .into_iter()
                .map(|token| ((instance, index, token), session.boolean("tie")))
                .collect_vec();
            at_most_one(session, ties.iter().map(|(_, tie)| tie));
            self.ties.extend(ties);
        }
    }

    pub fn is_given(&self, trigger: Trigger) -> Term {
        let given = |rule, alternative: usize, pattern: usize| {
            self.problem.alternatives(rule)[alternative].patterns[pattern].tie == Tie::Given
        };
        if let Trigger::Use(index) = trigger {
            return Term::constant(
                self.uses[index].owner.is_some_and(|owner| given(owner.rule, owner.alternative, owner.pattern)),
            );
        }
        let ties = self.ties.iter().filter(|&(&((rule, _, alternative), pattern, token), _)| {
            Trigger::Token(token) == trigger && given(rule, alternative, pattern)
        });
        Term::any(ties.map(|(_, tie)| tie.clone()))
    }

    /// That the choices are those which `plan` has made.
    pub fn are_those_of(&self, plan: &Plan) -> Term {
        let mut all =
            self.starts.iter().zip(&plan.timelines).map(|(start, row)| start.equals(&row.start)).collect_vec();
        for (&id, choice) in &self.tokens {
            all.extend(
                choice.arguments.iter().zip(&plan[id].arguments).map(|(variable, &argument)| variable.equals(argument)),
            );
            let times = choice
                .start
                .iter()
                .zip(&plan[id].commanded_start)
                .chain(choice.end.iter().zip(&plan[id].commanded_end));
            all.extend(times.map(|(variable, time)| variable.equals(time)));
        }
        let Some(mut listed) = plan.uses.clone() else { return Term::all(all) };
        for choice in &self.uses {
            let fits =
                |each: &Use| (each.resource, each.effect, each.owner) == (choice.resource, choice.effect, choice.owner);
            all.push(listed.iter().position(fits).map_or(!&choice.present, |index| choice.is(&listed.remove(index))));
        }
        Term::all(all) & Term::constant(listed.is_empty())
    }

    /// The plan that `model` chooses.
    pub fn plan(&self, model: &Assignment) -> Plan {
        let whole = |number: &Linear| model.number(number).to_i64().expect("the model meets the assertions");
        let mut timelines = self
            .starts
            .iter()
            .map(|start| TimelinePlan { start: model.number(start), tokens: Vec::new() })
            .collect_vec();
        for (id, choice) in &self.tokens {
            let [commanded_start, commanded_end] =
                [&choice.start, &choice.end].map(|time| time.as_ref().map(|time| model.number(time)));
            let arguments = choice.arguments.iter().map(whole).collect();
            timelines[id.timeline.0].tokens.push(Token {
                value: choice.value,
                arguments,
                commanded_start,
                commanded_end,
            });
        }
        let uses = self.uses.iter().filter_map(|choice| {
            let (_, followed) = choice.spans.iter().find(|(chosen, _)| model.holds(chosen))?;
            let span = followed
                .map_or(Span::Fixed(model.number(&choice.fixed.0), model.number(&choice.fixed.1)), Span::Follows);
            Some(Use {
                resource: choice.resource,
                effect: choice.effect,
                amount: whole(&choice.amount),
                span,
                owner: choice.owner,
            })
        });
        Plan { timelines, uses: Some(uses.collect()) }
    }
}

impl UseChoice {
    fn is(&self, listed: &Use) -> Term {
        let spans = self.spans.iter().map(|(chosen, followed)| match &listed.span {
            Span::Follows(token) => chosen & Term::constant(*followed == Some(*token)),
            Span::Fixed(start, end) => {
                chosen & Term::constant(followed.is_none()) & self.fixed.0.equals(start) & self.fixed.1.equals(end)
            }
        });
        Term::any(spans) & self.amount.equals(listed.amount)
    }
}
