//! Compares engines on many seeded random problems, and prints each problem on which they disagree.

use std::error::Error;
use std::ops::Range;
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use itertools::Itertools;
use strongline_process::ProcessSolver;
use strongline_schedule::BuiltIn;
use strongline_smt::{Halt, Run};
use strongline_tests::{Answer, Disagreement, Engine, Profile, Tally, Trial, audit_validator, generate};

/// Compares engines on seeded random problems. Exits with 1 if any disagree, fail, or give a plan that is not strong.
#[derive(Parser)]
struct Arguments {
    /// The families of problems [default: all]
    #[arg(long, value_delimiter = ',')]
    profile: Vec<Profile>,
    /// The seeds, as FIRST..END with END left out
    #[arg(long, default_value = "0..100", value_parser = seed_range)]
    seeds: Range<u64>,
    /// The engines to compare
    #[arg(long, value_delimiter = ',', default_value = "auto,oracle")]
    engines: Vec<Engine>,
    /// Also check that the first engine keeps its verdict when a problem is narrowed, renamed, reordered or scaled
    #[arg(long)]
    laws: bool,
    /// Shorten each horizon until the first engine just fails to find a plan, and compare there
    #[arg(long)]
    tight: bool,
    /// Compare the validator with the oracle on random plans, and run no engine
    #[arg(long, conflicts_with_all = ["engines", "laws", "tight"])]
    validator: bool,
    /// The SMT solver of everything but the oracle, which uses Z3 [default: the built-in solver]
    #[arg(long, value_parser = solver_profile)]
    solver: Option<strongline_process::Profile>,
    /// Seconds for one engine on one problem
    #[arg(long, default_value_t = 10)]
    timeout: u64,
    /// Print the problems as JSON, and do nothing else
    #[arg(long)]
    print: bool,
}

fn seed_range(text: &str) -> Result<Range<u64>, String> {
    let bounds = text.split_once("..").and_then(|(first, end)| Some(first.parse().ok()?..end.parse().ok()?));
    bounds.filter(|range| !range.is_empty()).ok_or_else(|| "expected a range such as 0..100".to_owned())
}

fn solver_profile(name: &str) -> Result<strongline_process::Profile, String> {
    let profiles = strongline_process::Profile::ALL;
    let found = profiles.iter().copied().find(|profile| profile.name() == name);
    found.ok_or_else(|| format!("the solvers are {}", profiles.iter().map(|profile| profile.name()).join(", ")))
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let mut arguments = Arguments::parse();
    if arguments.profile.is_empty() {
        arguments.profile = Profile::ALL.into();
    }
    if arguments.print {
        for (&profile, seed) in itertools::iproduct!(&arguments.profile, arguments.seeds.clone()) {
            print!("{}", strongline_formats::write_problem(&generate(profile, seed)));
        }
        return Ok(ExitCode::SUCCESS);
    }
    let (named, built_in) = (arguments.solver.map(ProcessSolver::find).transpose()?, BuiltIn::default());
    let z3 = ProcessSolver::find(strongline_process::Profile::Z3)?;
    let run = named.as_ref().map_or_else(|| Run::new(&built_in), |solver| Run::new(solver));
    let trial = Trial { run, reference: Run::new(&z3), time: Duration::from_secs(arguments.timeout) };
    let soak = if arguments.validator { soak_validator } else { soak_engines };
    let disagreements: usize = arguments.profile.iter().map(|&profile| soak(&arguments, &trial, profile)).sum();
    println!("{disagreements} disagreements");
    Ok(if disagreements == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Prints a line on `profile`, and returns the number of disagreements.
fn soak_engines(arguments: &Arguments, trial: &Trial, profile: Profile) -> usize {
    let (mut plans, mut no_plans, mut disagreements) = (0, 0, 0);
    let mut unknown = vec![Vec::new(); arguments.engines.len()];
    for seed in arguments.seeds.clone() {
        let answers = compare(arguments, trial, profile, seed).unwrap_or_else(|disagreement| {
            disagreements += report(&disagreement);
            Vec::new()
        });
        let verdict = answers.iter().find_map(Answer::has_plan);
        plans += usize::from(verdict == Some(true));
        no_plans += usize::from(verdict == Some(false));
        for (seeds, _) in unknown.iter_mut().zip(&answers).filter(|(_, answer)| **answer == Answer::Unknown) {
            seeds.push(seed);
        }
    }
    print!("{profile:<16} {plans} plan, {no_plans} no-plan");
    for (engine, seeds) in arguments.engines.iter().zip(&unknown).filter(|(_, seeds)| !seeds.is_empty()) {
        print!("; {engine:?}: {} unknown, first {:?}", seeds.len(), &seeds[..seeds.len().min(4)]);
    }
    println!();
    disagreements
}

fn compare(
    arguments: &Arguments,
    trial: &Trial,
    profile: Profile,
    seed: u64,
) -> Result<Vec<Answer>, Box<Disagreement>> {
    let (mut problem, first) = (generate(profile, seed), arguments.engines[0]);
    if arguments.tight {
        problem = trial.tightened(first, problem)?;
    }
    let answers = trial.compare(&arguments.engines, &problem)?;
    if arguments.laws {
        trial.check_laws(first, &problem, &answers[0], seed)?;
    }
    Ok(answers)
}

fn soak_validator(arguments: &Arguments, trial: &Trial, profile: Profile) -> usize {
    let (mut tally, mut disagreements) = (Tally::new(), 0);
    for seed in arguments.seeds.clone() {
        let [run, reference] =
            [&trial.run, &trial.reference].map(|run| run.with_budget(run.budget.clone().within(trial.time)));
        match audit_validator(profile, seed, &run, &reference, &mut tally) {
            Ok(found) => disagreements += found.as_ref().map_or(0, report),
            Err(Halt::Limit(_)) => *tally.entry("unknown").or_default() += 1,
            Err(halt) => {
                disagreements +=
                    report(&Disagreement { cause: halt.to_string(), problem: generate(profile, seed), plan: None })
            }
        }
    }
    println!("{profile:<16} {tally:?}");
    disagreements
}

fn report(disagreement: &Disagreement) -> usize {
    println!("DISAGREEMENT {disagreement}");
    1
}
