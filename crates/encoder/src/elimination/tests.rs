//! Random formulas, each built twice: in the store, and as a plain term that Z3 compares with the result.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strongline_model::{Interval, Limit, Number};
use strongline_process::{ProcessSolver, Profile};
use strongline_smt::{Budget, Linear, Logic, Quantifier, Run, Session, Sort, Term};

use super::{Case, Domain, Eliminator, Prefix};
use crate::draft::Draft;
use crate::formula::{Bound, Formula, Formulas, Lowering, Time};

type Both = (Formula, Term);

struct Generator<'a> {
    formulas: Formulas<'a>,
    random: ChaCha8Rng,
    times: Vec<Time>,
    flags: Vec<Term>,
    /// The parts drawn so far, so that later ones can share them.
    drawn: Vec<Both>,
    domains: Vec<Domain>,
    domain_terms: Vec<Term>,
}

impl<'a> Generator<'a> {
    /// Two flags, two free times, and from one to three bound times.
    fn new(draft: &'a mut Draft, seed: u64) -> Self {
        let flags = vec![draft.boolean("p"), draft.boolean("q")];
        let (formulas, random, times) = (Formulas::new(draft), ChaCha8Rng::seed_from_u64(seed), vec![Time::ZERO]);
        let mut new = Self { formulas, random, times, flags, drawn: vec![], domains: vec![], domain_terms: vec![] };
        for _ in 0..2 {
            let (variable, window) = (new.formulas.draft.fresh("free", Sort::Real), new.interval());
            new.formulas.draft.assert(Linear::from(&variable).within(&window));
            new.times.push(new.formulas.free_time(&variable, window));
        }
        for _ in 0..new.random.random_range(1..=3) {
            new.bind();
        }
        new
    }

    fn number(&mut self) -> Number {
        Number::from(self.random.random_range(-4..=4)) / Number::from(2)
    }

    fn interval(&mut self) -> Interval {
        let (low, width) = (self.number(), self.number().abs());
        let high = self.random.random_bool(0.8).then(|| &low + &width + &width);
        Interval { low: self.random.random_bool(0.8).then_some(low), high }
    }

    fn time(&mut self) -> Time {
        self.times[self.random.random_range(0..self.times.len())]
    }

    fn difference(&self, left: Time, right: Time) -> Linear {
        let sum = |time| self.formulas.variable(time).map(Linear::from).unwrap_or_default();
        sum(left) - sum(right)
    }

    /// A time whose distance from an outer one lies in an interval. A flag picks between two such ranges.
    fn bind(&mut self) {
        let ranges = [(self.time(), self.interval()), (self.time(), self.interval())];
        let [first, second] = ranges.each_ref().map(|(from, bounds)| self.formulas.window(*from).plus(bounds));
        let high = first.high.clone().zip(second.high.clone()).map(|(one, other)| one.max(other));
        let time = self.formulas.bound_time("bound", Interval { low: first.low.clone().min(second.low.clone()), high });
        let flag = self.flags[self.random.random_range(0..2)].clone();
        let mut cases = Vec::new();
        for (((from, bounds), window), negated) in ranges.into_iter().zip([first, second]).zip([false, true]) {
            let condition = self.formulas.opaque(&flag).negated_if(negated);
            let range = self.formulas.unpruned_within(time, from, &bounds);
            cases.push(Case { condition, implied: Vec::new(), range, window });
            let applies = if negated { !&flag } else { flag.clone() };
            self.domain_terms.push(applies.implies(self.difference(time, from).within(&bounds)));
        }
        self.domains.push(Domain { time, cases });
        self.times.push(time);
    }

    fn leaf(&mut self) -> Both {
        let (left, right, limit) = (self.time(), self.time(), self.number());
        let difference = self.difference(left, right);
        match self.random.random_range(0..8) {
            0 => {
                let flag = self.flags[self.random.random_range(0..2)].clone();
                (self.formulas.opaque(&flag), flag)
            }
            1 => (
                self.formulas.unpruned_within(left, right, &Interval::exactly(limit.clone())),
                difference.equals(limit),
            ),
            2..5 => (self.formulas.atom(left, right, Bound::below(limit.clone())), difference.below(limit)),
            _ => (self.formulas.atom(left, right, Bound::at_most(limit.clone())), difference.at_most(limit)),
        }
    }

    /// A leaf that is not constant, if one turns up soon.
    fn open_leaf(&mut self) -> Both {
        let open = (0..3).map(|_| self.leaf()).find(|(formula, _)| formula.plain() != Formula::TRUE);
        open.unwrap_or_else(|| self.leaf())
    }

    fn formula(&mut self, depth: usize) -> Both {
        let (formula, term) = match self.random.random_range(0..8) {
            0 if !self.drawn.is_empty() => self.drawn[self.random.random_range(0..self.drawn.len())].clone(),
            choice if choice == 1 || depth == 0 => self.open_leaf(),
            _ => {
                let count = self.random.random_range(2..=3);
                let (formulas, terms): (Vec<_>, Vec<_>) = (0..count).map(|_| self.formula(depth - 1)).unzip();
                (self.formulas.and(formulas), Term::all(terms))
            }
        };
        self.drawn.push((formula, term.clone()));
        if self.random.random_bool(0.6) { (!formula, !term) } else { (formula, term) }
    }
}

/// Whether the result for `seed` depends on the free variables. Panics if it differs from the quantified formula.
fn eliminates_exactly(seed: u64, run: &Run) -> bool {
    let mut draft = Draft::new(u64::MAX, &Budget::default());
    let mut generator = Generator::new(&mut draft, seed);
    let [(first, first_term), (second, second_term)] = [generator.formula(3), generator.formula(2)];
    let Generator { mut formulas, times, domains, domain_terms, .. } = generator;
    let (formula, prefix) = (formulas.and([first, second]), Prefix(domains));
    let bound = times.iter().filter(|time| time.level > 0).filter_map(|&time| formulas.variable(time).cloned());
    let expected =
        Term::quantified(Quantifier::Exists, bound.collect(), Term::all(domain_terms) & first_term & second_term);

    let results = [true, false].map(|distribute| {
        let result = Eliminator::new(&prefix, distribute).exists(&mut formulas, formula).unwrap();
        assert_eq!(formulas.level(result), 0);
        Lowering::default().term(&mut formulas, result).unwrap()
    });
    let mut session = Session::start(run, Logic { quantifiers: true, ..Logic::default() }).unwrap();
    draft.hand_to(&mut session);
    session.assert(!(results[0].iff(&expected) & results[1].iff(&results[0])));
    assert!(session.solve(&[]).unwrap().is_none(), "seed {seed}");
    results[0].as_constant().is_none()
}

#[test]
fn agrees_with_z3_on_random_formulas() {
    const SEEDS: u64 = 300;
    let z3 = ProcessSolver::find(Profile::Z3).unwrap();
    let open = (0..SEEDS).filter(|&seed| eliminates_exactly(seed, &Run::new(&z3))).count();
    assert!(open as u64 > SEEDS / 3, "only {open} results are not constant");
}

/// A time that is bound, and may be anything.
fn unbounded(formulas: &mut Formulas) -> (Time, Prefix) {
    let time = formulas.bound_time("x", Interval::ALL);
    let case = Case { condition: Formula::TRUE, implied: Vec::new(), range: Formula::TRUE, window: Interval::ALL };
    (time, Prefix(vec![Domain { time, cases: vec![case] }]))
}

#[test]
fn a_point_lies_between_two_others_exactly_where_the_strictness_allows() {
    for (above, below) in [(true, true), (true, false), (false, true), (false, false)] {
        let mut draft = Draft::new(u64::MAX, &Budget::default());
        let variables = [draft.fresh("low", Sort::Real), draft.fresh("high", Sort::Real)];
        let formulas = &mut Formulas::new(&mut draft);
        let [low, high] = variables.map(|variable| formulas.free_time(&variable, Interval::ALL));
        let (time, prefix) = unbounded(formulas);
        let mut ordered = |left, right, inclusive| formulas.atom(left, right, Bound { limit: Number::ZERO, inclusive });
        let (between, expected) =
            ([ordered(low, time, above), ordered(time, high, below)], ordered(low, high, above && below));
        let between = formulas.and(between);
        assert_eq!(Eliminator::new(&prefix, true).exists(formulas, between), Ok(expected));
    }
}

/// Alternates `depth` conjunctions and disjunctions with flags, over `0 < x < y`.
fn deep_formula(formulas: &mut Formulas, depth: usize) -> (Formula, Prefix) {
    let variable = formulas.draft.fresh("y", Sort::Real);
    let free = formulas.free_time(&variable, Interval::ALL);
    let (time, prefix) = unbounded(formulas);
    let between =
        [(Time::ZERO, time), (time, free)].map(|(left, right)| formulas.atom(left, right, Bound::below(Number::ZERO)));
    let mut formula = formulas.and(between);
    for _ in 0..depth {
        let flag = formulas.draft.boolean("flag");
        let flag = formulas.opaque(&flag);
        formula = formulas.and([flag, !formula]);
    }
    (formula, prefix)
}

#[test]
fn depth_does_not_overflow_a_small_stack() {
    let work = || {
        let mut draft = Draft::new(u64::MAX, &Budget::default());
        let formulas = &mut Formulas::new(&mut draft);
        let (formula, prefix) = deep_formula(formulas, 3000);
        let result = Eliminator::new(&prefix, true).exists(formulas, formula).unwrap();
        let declared = formulas.draft.declared.len();
        assert_eq!(Lowering::default().term(formulas, result).unwrap().as_constant(), None);
        assert!(formulas.draft.declared.len() > declared, "the deep parts have names");
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn names_for_deep_parts_keep_the_meaning_under_a_quantifier() {
    let mut draft = Draft::new(u64::MAX, &Budget::default());
    let formulas = &mut Formulas::new(&mut draft);
    let (formula, prefix) = deep_formula(formulas, 250);
    let flags = Term::all(formulas.draft.declared[1..].iter().map(Term::from));
    let free = Linear::from(&formulas.draft.declared[0]);
    let never = Lowering::for_all(formulas, &[prefix.0[0].time], &[formula], Formula::FALSE).unwrap();
    let z3 = ProcessSolver::find(Profile::Z3).unwrap();
    for (limit, is_empty) in [(0, true), (1, false)] {
        let mut session = Session::start(&Run::new(&z3), Logic { quantifiers: true, ..Logic::default() }).unwrap();
        formulas.draft.declared.iter().for_each(|variable| session.declare(variable));
        session.assert(&flags & &never & free.equals(limit));
        assert_eq!(session.solve(&[]).unwrap().is_some(), is_empty);
    }
}

#[test]
fn stops_at_the_size_limit() {
    let mut draft = Draft::new(u64::MAX, &Budget::default());
    deep_formula(&mut Formulas::new(&mut draft), 1000);
    let limit = draft.size + 100;
    let mut draft = Draft::new(limit, &Budget::default());
    let formulas = &mut Formulas::new(&mut draft);
    let (formula, prefix) = deep_formula(formulas, 1000);
    let stopped = Eliminator::new(&prefix, true).exists(formulas, formula);
    assert!(matches!(stopped, Err(Limit::FormulaSize { size, .. }) if size > limit && size < limit + 100));
}
