//! Tokens and uses that a plan may need. Several may turn out to be one, and the first made then stands for them all.

use itertools::Itertools;
use strongline_model::{Boundary, Pattern, Target, Tie, TimelineId, TimelineKind, ValueId};
use strongline_smt::Term;

use crate::conditions::Conditions;
use crate::outcomes::{Extent, Time};

/// A position in [`Conditions::tokens`].
pub type TokenId = usize;

pub struct Token {
    pub target: Target,
    pub tie: Tie,
    /// The token whose rule or transition asks for it.
    pub parent: Option<TokenId>,
    /// Whether a fact puts it at time 0.
    pub is_initial: bool,
    pub extent: Extent,
    /// The plan has it.
    pub needed: Term,
    /// It is needed, and no token made earlier stands for it.
    pub distinct: Term,
    /// It is a given token, or one of those stands for it.
    pub given: Term,
    /// It is distinct, counts and is not given.
    pub fires: Term,
    /// The exclusive patterns that may be tied to it.
    claims: Vec<Term>,
    pub has_rules_posted: bool,
    /// By side.
    pub has_neighbour_posted: [bool; 2],
}

impl Token {
    pub fn value(&self) -> Option<(TimelineId, ValueId)> {
        if let Target::Value(timeline, value) = self.target { Some((timeline, value)) } else { None }
    }
}

impl Conditions<'_> {
    /// A token that meets `pattern` but for its windows, wherever `needed` holds.
    pub fn add(&mut self, pattern: &Pattern, needed: &Term, parent: Option<TokenId>) -> TokenId {
        let id = self.add_unplaced(pattern, needed, parent);
        self.place_in_row(id);
        id
    }

    /// The same, with no slot yet if its timeline has a row.
    pub fn add_unplaced(&mut self, pattern: &Pattern, needed: &Term, parent: Option<TokenId>) -> TokenId {
        let (target, tie, extent) = (pattern.target, pattern.tie, self.extent(pattern, needed));
        let has_rules = self.has_rules(target);
        let (distinct, given) = match target {
            Target::Use(..) => (needed.clone(), Term::constant(false)),
            // Its slot says all that there is to say.
            Target::Value(on, _) if self.rows.contains_key(&on) && tie == Tie::Ordinary && !has_rules => {
                (Term::constant(false), Term::constant(false))
            }
            Target::Value(..) => self.identify(pattern, &extent, needed),
        };
        let given = given | Term::constant(tie == Tie::Given);
        let counts = if matches!(target, Target::Use(..)) { Term::constant(true) } else { self.counts(&extent) };
        self.tokens.push(Token {
            target,
            tie,
            parent,
            is_initial: parent.is_none() && pattern.start.high.as_ref().is_some_and(|latest| latest.is_zero()),
            extent,
            needed: needed.clone(),
            fires: Term::all([distinct.clone(), counts, !&given]),
            claims: Vec::new(),
            distinct,
            given,
            has_rules_posted: !has_rules,
            has_neighbour_posted: [false; 2],
        });
        let id = self.tokens.len() - 1;
        self.keep_within_extremes(id);
        id
    }

    pub fn has_rules(&self, target: Target) -> bool {
        self.problem.synchronizations.iter().any(|rule| rule.trigger == target)
    }

    /// The tokens of `timeline` that may be distinct.
    pub fn tokens_on(&self, timeline: TimelineId) -> Vec<(TokenId, ValueId)> {
        let possible = self.tokens.iter().enumerate().filter(|(_, token)| !token.distinct.is_false());
        possible.filter_map(|(id, token)| Some((id, token.value().filter(|(on, _)| *on == timeline)?.1))).collect()
    }

    /// The tokens above `id`, nearest first.
    pub fn ancestors(&self, id: TokenId) -> impl Iterator<Item = &Token> {
        std::iter::successors(self.tokens[id].parent, |&above| self.tokens[above].parent).map(|id| &self.tokens[id])
    }

    fn extent(&mut self, pattern: &Pattern, needed: &Term) -> Extent {
        let (problem, outcomes, session) = (self.problem, self.outcomes, &mut self.session);
        let (id, value) = match pattern.target {
            Target::Value(timeline, value) => (timeline, &problem[timeline][value]),
            // Only the late outcome of a use is ever looked at.
            Target::Use(resource, _) => {
                let [start, end] = ["use_start", "use_end"].map(|name| session.real(name));
                session.assert(start.at_least(0) & start.at_most(&end));
                let (low, high) = pattern.amount.map_or((0, problem[resource].range()), |amount| (amount, amount));
                let arguments = vec![session.integer("amount", low, high)];
                return Extent { start: Time::fixed(start), end: Time::fixed(end), arguments };
            }
        };
        let (kind, is_observed) = (&problem[id].kind, problem[id].observations().is_some());
        let mut time = |side, is_commanded| {
            let name = format!("{side}_{}", value.name);
            if is_commanded { Time::fixed(session.real(&name)) } else { outcomes.time(&name, session) }
        };
        let start = time("start", *kind == TimelineKind::Overlapping);
        let end = time("end", !is_observed && !value.is_uncontrollable());
        let ranges = value.parameters.iter().map(|&kind| problem[kind].domain.bounds());
        let arguments = ranges.map(|(low, high)| session.integer("argument", low, high)).collect();
        session.assert(needed.implies(start.early.at_least(&self.beginnings[id.0])));
        if !is_observed {
            session.assert(needed.implies(outcomes.lasts(value, &start, &end)));
            if problem.boundary == Boundary::Inside {
                session.assert(needed.implies(end.late.at_most(&self.horizon)));
            }
        }
        Extent { start, end, arguments }
    }

    /// Lets a new token be an earlier one. Returns when it is not, and when it is a given one.
    fn identify(&mut self, pattern: &Pattern, extent: &Extent, needed: &Term) -> (Term, Term) {
        let is_tied = pattern.tie != Tie::Ordinary;
        let (mut identities, mut given) = (Vec::new(), Vec::new());
        for other in self.tokens.iter_mut().filter(|other| other.target == pattern.target) {
            if other.distinct.is_false() || (is_tied && other.tie != Tie::Ordinary) {
                continue;
            }
            let same = self.session.boolean("same");
            self.session.assert(same.implies(&other.distinct & extent.equals(&other.extent)));
            if is_tied {
                self.session.assert(same.implies(!Term::any(other.claims.iter().cloned())));
                other.claims.push(same.clone());
            }
            given.extend((other.tie == Tie::Given).then(|| same.clone()));
            identities.push(same);
        }
        let distinct = self.session.boolean("distinct");
        self.session.assert(distinct.iff(&(needed & !Term::any(identities))));
        (distinct, Term::any(given))
    }

    /// A Boolean for each of `count` options. Some one of them holds exactly where `condition` does.
    pub fn options(&mut self, name: &str, condition: &Term, count: usize) -> Vec<Term> {
        let options = (0..count).map(|_| self.session.boolean(name)).collect_vec();
        self.session.assert(condition.iff(&Term::any(options.iter().cloned())));
        options
    }
}
