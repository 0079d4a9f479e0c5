//! Each global constraint, on every solver, against a plain reading of its definition over every schedule.

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strongline_model::{Interval, Number};
use strongline_process::{ProcessSolver, Profile};
use strongline_schedule::{
    Activity, BuiltIn, Change, Constraint, Cumulative, Effort, Load, Model, NoOverlap, Outcome, Reservoir, Search,
};
use strongline_smt::{Assignment, Constant, Linear, Node, Run, Solver, Term};

const JOBS: usize = 4;
const LAST_START: i64 = 3;

fn solvers() -> Vec<Box<dyn Solver>> {
    vec![Box::new(BuiltIn::default()), Box::new(ProcessSolver::find(Profile::Yices).unwrap())]
}

struct Job {
    activity: Activity,
    starts: (i64, i64),
    length: i64,
    amount: i64,
}

/// A model with all but the global constraint. Of the first two jobs, at least one takes place.
fn jobs(random: &mut ChaCha8Rng) -> (Model, Vec<Job>) {
    let mut model = Model::default();
    let jobs = (0..JOBS).map(|index| {
        let first = random.random_range(0..LAST_START);
        let (starts, length) = ((first, random.random_range(first + 1..=LAST_START)), random.random_range(0..=3));
        let start = model.time("start", &Interval::new(starts.0, starts.1));
        let present = if index < 2 { model.boolean("present") } else { Term::constant(true) };
        let activity = Activity::new(present, start.clone(), start + length, Number::ZERO);
        Job { activity, starts, length, amount: random.random_range(0..=3) }
    });
    let jobs = jobs.collect_vec();
    model.require(&jobs[0].activity.present | &jobs[1].activity.present);
    (model, jobs)
}

/// Whether a schedule of the present jobs, each with its start, is allowed.
type Definition<'a> = Box<dyn Fn(&[(usize, i64)]) -> bool + 'a>;

fn agrees(draw: impl for<'a> Fn(&mut ChaCha8Rng, &'a [Job]) -> (Constraint, Definition<'a>)) {
    let (solvers, mut tally) = (solvers(), [0, 0]);
    for (seed, solver) in (0..150).cartesian_product(&solvers) {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let (mut model, jobs) = jobs(&mut random);
        let (constraint, allows) = draw(&mut random, &jobs);
        let mut is_feasible = false;
        let schedules = jobs.iter().map(|job| job.starts.0..=job.starts.1).multi_cartesian_product();
        for (starts, absent) in schedules.cartesian_product([0, 1, JOBS]) {
            let mut values = Assignment::default();
            for (index, (job, &start)) in jobs.iter().zip(&starts).enumerate() {
                values.set(&job.activity.start.terms()[0].0, Constant::Number(start.into()));
                if let Node::Variable(present) = job.activity.present.node() {
                    values.set(present, Constant::Boolean(index != absent));
                }
            }
            let allowed = allows(&starts.into_iter().enumerate().filter(|(index, _)| *index != absent).collect_vec());
            assert_eq!(constraint.holds(&values), allowed, "{seed}");
            is_feasible |= allowed;
        }
        let mut search = Search::new(&Run::new(solver.as_ref()), true);
        let guess = model.guess_that("global", constraint.clone());
        match search.solve(&mut model, &[guess], Effort::UNLIMITED).unwrap() {
            Outcome::Solution(solution) => assert!(constraint.holds(&solution), "{seed}"),
            Outcome::Core(_) => assert!(!is_feasible, "{seed}"),
            other => panic!("{seed}: a guess gave {other:?}"),
        }
        assert!(search.solve(&mut model, &[], Effort::UNLIMITED).unwrap().solution().is_some(), "{seed}");
        model.require(constraint);
        match search.solve(&mut model, &[], Effort::UNLIMITED).unwrap() {
            Outcome::Solution(_) => assert!(is_feasible, "{seed}"),
            Outcome::Refuted(_) => assert!(!is_feasible, "{seed}"),
            other => panic!("{seed}: {other:?}"),
        }
        tally[usize::from(is_feasible)] += 1;
    }
    assert!(tally.iter().all(|&count| count >= 15), "{tally:?}");
}

#[test]
fn no_overlap_orders_every_pair() {
    agrees(|random, jobs| {
        let mut time = || Some(random.random_range(-1..=6i64)).filter(|&time| time >= 0).map(|time| time / 4);
        let times = [(); JOBS].map(|()| [(); JOBS].map(|()| time()));
        let matrix = times.iter().map(|row| row.iter().map(|time| time.map(Number::from)).collect()).collect();
        let global =
            NoOverlap::with_transitions(jobs.iter().map(|job| job.activity.clone()).zip(0..).collect(), matrix);
        let precedes = move |&(a, start): &(usize, i64), &(b, next): &(usize, i64)| {
            times[a][b].is_some_and(|time| start + jobs[a].length + time <= next)
        };
        let allows = move |starts: &[(usize, i64)]| {
            starts.iter().tuple_combinations().all(|(one, other)| precedes(one, other) || precedes(other, one))
        };
        (global.into(), Box::new(allows))
    });
}

#[test]
fn cumulative_bounds_the_load_at_every_instant() {
    agrees(|random, jobs| {
        let capacity: i64 = random.random_range(1..=4);
        let loads = jobs.iter().map(|job| Load::new(job.activity.clone(), job.amount.into())).collect();
        let allows = move |starts: &[(usize, i64)]| {
            (0..=LAST_START).all(|now| {
                let running = starts.iter().filter(|&&(job, start)| (start..start + jobs[job].length).contains(&now));
                running.map(|&(job, _)| jobs[job].amount).sum::<i64>() <= capacity
            })
        };
        (Cumulative::new(loads, capacity.into()).into(), Box::new(allows))
    });
}

#[test]
fn a_reservoir_bounds_the_level_at_every_instant() {
    agrees(|random, jobs| {
        let room: i64 = random.random_range(0..=2);
        let change =
            |job: &Job, time: &Linear| Change::new(job.activity.present.clone(), time.clone(), job.amount.into());
        let towards = jobs[..JOBS - 1].iter().map(|job| change(job, &job.activity.start)).collect();
        let away = jobs[JOBS - 2..].iter().map(|job| change(job, &job.activity.end)).collect();
        let allows = move |starts: &[(usize, i64)]| {
            (0..=LAST_START).all(|now| {
                let steps = starts.iter().map(|&(job, start)| {
                    let (takes, gives) =
                        (job < JOBS - 1 && start <= now, job >= JOBS - 2 && start + jobs[job].length <= now);
                    jobs[job].amount * (i64::from(takes) - i64::from(gives))
                });
                steps.sum::<i64>() <= room
            })
        };
        (Reservoir::new(towards, away, room.into()).into(), Box::new(allows))
    });
}
