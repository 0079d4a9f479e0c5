//! A variable for everything that a plan of one shape decides.

use std::collections::BTreeMap;

use itertools::Itertools;
use strongline_model::timing::{Pin, Timings};
use strongline_model::{
    Boundary, Effect, FullPlan, Moment, Number, Plan, Problem, ResourceId, RuleId, Side, Subject, Target, Tie,
    TimedUse, TimelineId, TimelineKind, TimelinePlan, Token, TokenId, UseOwner, ValueId,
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
    /// It has one of these if it is present.
    pub spans: Vec<SpanChoice>,
    pub fixed: [Linear; 2],
}

pub struct SpanChoice {
    pub chosen: Term,
    /// One that follows no point stands for the fixed time.
    pub moments: [Moment; 2],
    /// The tokens that it may follow only because of a rule.
    pub by_rule: Vec<TokenId>,
}

pub struct Choices<'a> {
    pub problem: &'a Problem,
    timings: Timings,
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
        let mut choices = Self {
            problem,
            timings: Timings::new(problem),
            starts: Vec::new(),
            tokens,
            uses: Vec::new(),
            commitments,
            ties,
        };
        for (timeline, row) in shape.iter().enumerate() {
            choices.add_tokens(TimelineId(timeline), row, session);
        }
        for instance in choices.instances() {
            choices.add_owned_uses(instance, session);
        }
        for resource in replenished(problem).flat_map(|resource| vec![resource; productions]) {
            let added = choices.any_use(resource, session.boolean("added"), None, session);
            choices.uses.push(added);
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
            let choice =
                self.any_use(resource, present, Some(UseOwner { rule, trigger, alternative, pattern }), session);
            self.uses.push(UseChoice { effect, amount: declared.amount.map_or(choice.amount, Linear::from), ..choice });
        }
    }

    /// Every span that a plan may give a use, and not only those that the engines try.
    fn spans(&self, resource: ResourceId, owner: Option<UseOwner>, session: &mut Session) -> Vec<SpanChoice> {
        let (choices, trigger) = (self.timings.of(resource, owner), owner.and_then(|owner| owner.trigger));
        let fits = |pin: &Pin, token| match pin.name {
            Some(Subject::Trigger) => trigger == Some(token),
            _ => self.tokens_of(pin.value).contains(&token),
        };
        let [starts, ends] = Side::BOTH.map(|side| {
            let pinned = choices.pins(side).cartesian_product(self.tokens.keys()).filter(|(pin, id)| fits(pin, **id));
            let pinned = pinned.map(|(pin, &token)| Moment::after(token, pin.side, pin.offset.clone()));
            pinned.chain([Moment::fixed(Number::ZERO)]).unique().collect_vec()
        });
        let spans = starts.into_iter().cartesian_product(ends).map(<[Moment; 2]>::from);
        let spans = spans.filter(|span| choices.allow(span, fits)).map(|moments| {
            let needs_rule = |&id: &TokenId| {
                !choices.allow(&moments, |pin, token| fits(pin, token) && (pin.name.is_some() || token != id))
            };
            let by_rule = moments.iter().filter_map(Moment::token).filter(needs_rule).collect();
            SpanChoice { chosen: session.boolean("span"), moments, by_rule }
        });
        spans.collect()
    }

    /// A production of any amount.
    fn any_use(
        &self,
        resource: ResourceId,
        present: Term,
        owner: Option<UseOwner>,
        session: &mut Session,
    ) -> UseChoice {
        let spans = self.spans(resource, owner, session);
        at_most_one(session, spans.iter().map(|span| &span.chosen));
        session.assert(present.iff(&Term::any(spans.iter().map(|span| span.chosen.clone()))));
        let (start, end) = (session.real("start"), session.real("end"));
        session.assert(start.at_least(0) & start.at_most(&end) & end.at_most(&self.problem.horizon));
        let amount = whole(session, (0, self.problem[resource].range()));
        UseChoice { resource, effect: Effect::Production, owner, present, amount, spans, fixed: [start, end] }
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
    pub fn are_those_of(&self, plan: &FullPlan) -> Term {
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
        let Some(mut listed) = plan.timed_uses().map(<[_]>::to_vec) else { return Term::all(all) };
        for choice in &self.uses {
            let fits = |each: &TimedUse| {
                (each.resource, each.effect, each.owner) == (choice.resource, choice.effect, choice.owner)
            };
            all.push(listed.iter().position(fits).map_or(!&choice.present, |index| choice.is(&listed.remove(index))));
        }
        Term::all(all) & Term::constant(listed.is_empty())
    }

    /// The plan that `model` chooses.
    pub fn plan(&self, model: &Assignment) -> FullPlan {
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
            let moments = &choice.spans.iter().find(|span| model.holds(&span.chosen))?.moments;
            let span = [0, 1].map(|side| match moments[side].point {
                Some(_) => moments[side].clone(),
                None => Moment::fixed(model.number(&choice.fixed[side])),
            });
            Some(TimedUse::new(choice.resource, choice.effect, whole(&choice.amount), span, choice.owner))
        });
        FullPlan::new(Plan { timelines, uses: None }, uses.collect())
    }
}

impl UseChoice {
    fn is(&self, listed: &TimedUse) -> Term {
        let spans = self.spans.iter().map(|span| {
            let sides = (0..2).map(|side| match (listed.span[side].as_fixed(), span.moments[side].point) {
                (Some(time), None) => self.fixed[side].equals(time),
                _ => Term::constant(listed.span[side] == span.moments[side]),
            });
            &span.chosen & Term::all(sides)
        });
        Term::any(spans) & self.amount.equals(listed.amount)
    }
}
