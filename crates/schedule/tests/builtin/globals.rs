//! Random models, each with its horizon brought down until it is refuted, against their lowering to SMT.
//! A search checks each solution itself, so a propagator that infers too much shows as a refutation that Yices denies.

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strongline_model::{Interval, Number};
use strongline_process::{ProcessSolver, Profile};
use strongline_schedule::{
    Activity, BuiltIn, Change, Constraint, Cumulative, Effort, Load, Model, NoOverlap, Outcome, Reservoir, Search,
};
use strongline_smt::{Linear, Run, Term};

const HORIZON: i64 = 60;

struct Draw {
    random: ChaCha8Rng,
    model: Model,
    activities: Vec<Activity>,
    makespan: Linear,
}

impl Draw {
    /// Activities of every kind: optional, stretchable, of no length, at fixed times, and with lags between them.
    fn new(seed: u64, count: usize) -> Self {
        let (mut random, mut model) = (ChaCha8Rng::seed_from_u64(seed), Model::default());
        let (window, mut activities) = (Interval::new(0, HORIZON), Vec::<Activity>::new());
        let makespan = model.time("makespan", &window);
        while activities.len() < count {
            let release = random.random_range(0..6);
            let latest = if random.random_ratio(1, 25) { release } else { HORIZON };
            let start = model.time("start", &Interval::new(release, latest));
            let options = model.options("option", &Term::constant(true), 1 + usize::from(random.random_ratio(1, 4)));
            for present in options {
                let length = Number::from(random.random_range(0..7i64)) / Number::from(1 + seed as i64 % 2);
                let end = if random.random_ratio(1, 4) { model.time("end", &window) } else { &start + &length };
                let activity = Activity::new(present, start.clone(), end.clone(), length.clone());
                let mut conditions =
                    (&end + random.random_range(0..6i64)).at_most(&makespan) & end.at_least(&start + length);
                if !activities.is_empty() {
                    let other = &activities[random.random_range(0..activities.len())];
                    conditions = conditions
                        & match random.random_range(0..12) {
                            0 | 1 => other.end.at_most(&start),
                            2 => start.at_most(&other.start + 7),
                            3 => other.start.below(&end),
                            4 if seed.is_multiple_of(3) => start.below(&end),
                            _ => Term::constant(true),
                        };
                }
                model.require(activity.present.implies(conditions));
                activities.push(activity);
            }
        }
        Self { random, model, activities, makespan }
    }

    fn some(&mut self) -> Vec<Activity> {
        self.activities.iter().filter(|_| self.random.random_ratio(4, 5)).cloned().collect()
    }

    fn amount(&mut self) -> Linear {
        match self.random.random_range(0..8) {
            0 => self.model.integer("amount", (1, 4)),
            1 => {
                let [first, second] = [(); 2].map(|()| self.model.integer("part", (0, 2)));
                self.model.require(first.at_least(2) | second.at_most(0));
                first - second + 2
            }
            _ => self.random.random_range(1..5i64).into(),
        }
    }

    fn no_overlap(&mut self) -> Constraint {
        if self.random.random() {
            return NoOverlap::new(self.some()).into();
        }
        let activities = self.some().into_iter().map(|each| (each, self.random.random_range(0..3))).collect();
        let mut time =
            |same: bool| (same || self.random.random_ratio(9, 10)).then(|| self.random.random_range(0..3i64).into());
        NoOverlap::with_transitions(
            activities,
            (0..3).map(|from| (0..3).map(|to| time(from == to)).collect()).collect(),
        )
        .into()
    }

    fn cumulative(&mut self) -> Constraint {
        let loads = self.some().into_iter().map(|activity| Load::new(activity, self.amount())).collect();
        Cumulative::new(loads, self.random.random_range(4..8i64).into()).into()
    }

    fn reservoir(&mut self) -> Constraint {
        let towards =
            self.some().into_iter().map(|each| Change::new(each.present, each.start, self.amount())).collect();
        let away = self.some().into_iter().map(|each| Change::new(each.present, each.end, self.amount())).collect();
        Reservoir::new(towards, away, self.random.random_range(3..8i64).into()).into()
    }
}

fn agrees_with_yices(count: usize, globals: &[fn(&mut Draw) -> Constraint]) {
    let (yices, built_in) = (ProcessSolver::find(Profile::Yices).unwrap(), BuiltIn::default());
    let seeds = 120;
    let mut feasible = 0;
    for seed in 0..seeds {
        let mut draw = Draw::new(seed, count);
        let globals = globals.iter().map(|global| global(&mut draw)).collect_vec();
        let Draw { mut model, makespan, .. } = draw;
        globals.into_iter().for_each(|global| model.require(global));
        let (mut search, mut guesses) = (Search::new(&Run::new(&built_in), true), Vec::new());
        let mut effort = Effort::conflicts(1 + seed % 5 * 50);
        loop {
            effort.seed += seed % 2;
            match search.solve(&mut model, &guesses, effort).unwrap_or_else(|halt| panic!("seed {seed}: {halt}")) {
                Outcome::Solution(solution) => {
                    let sooner = makespan.at_most(solution.number(&makespan).ceil() - Number::ONE);
                    guesses = vec![model.guess_that("sooner", sooner)];
                }
                Outcome::OutOfConflicts => {}
                _ => break,
            }
        }
        feasible += u64::from(!guesses.is_empty());
        let second_opinion = Search::new(&Run::new(&yices), true).solve(&mut model, &guesses, Effort::UNLIMITED);
        assert!(second_opinion.unwrap().solution().is_none(), "seed {seed}");
    }
    assert!(feasible > seeds / 3, "{feasible}");
}

#[test]
fn no_overlap_has_the_same_optima() {
    agrees_with_yices(7, &[Draw::no_overlap, Draw::no_overlap]);
}

#[test]
fn cumulative_has_the_same_optima() {
    agrees_with_yices(7, &[Draw::cumulative, Draw::cumulative]);
}

#[test]
fn a_reservoir_has_the_same_optima() {
    agrees_with_yices(7, &[Draw::reservoir]);
}

#[test]
fn all_three_together_have_the_same_optima() {
    agrees_with_yices(6, &[Draw::no_overlap, Draw::cumulative, Draw::reservoir]);
}
