//! How a plan fared in simulated outcomes.

use itertools::Itertools;
use strongline_model::{Plan, Problem};
use strongline_validator::{Flaw, Simulation};

use super::chart::chart;
use super::failure::Breach;
use super::headline;
use super::style::{TextOptions, Tone, sections};
use crate::escape::printable;
use crate::scene::Scene;
use crate::wording::{blamed_tokens, broken_rule, cite_rule, counted, describe_token, root_flaw};

/// How many outcomes the plan held in, what broke in the others, and a chart of the first that broke it.
///
/// A single outcome is charted even where the plan holds.
pub fn simulation_text(problem: &Problem, plan: &Plan, simulation: &Simulation, options: &TextOptions) -> String {
    let (trials, uses) = (&simulation.trials, &simulation.timed_uses);
    let broken = trials.iter().enumerate().filter_map(|(index, trial)| Some((index, trial, trial.flaw.as_ref()?)));
    let broken = broken.collect_vec();
    let total = counted(trials.len(), "outcome") + " tried";
    let Some(&(index, first, flaw)) = broken.first() else {
        let caveat = "A simulation proves nothing about other outcomes; validation does.";
        let held = headline(options, Tone::Good, "Holds", &format!("nothing breaks in the {total}."));
        let only =
            trials.iter().exactly_one().ok().map(|trial| Scene::new(problem, plan, uses, Some(&trial.outcome), &[]));
        return sections([
            held + &options.paragraph(0, caveat),
            only.map(|scene| chart(&scene, options)).unwrap_or_default(),
        ]);
    };
    let causes = broken.iter().map(|(.., flaw)| cause(problem, plan, flaw)).counts();
    let causes = causes.into_iter().sorted_by(|a, b| b.1.cmp(&a.1).then(a.0.cmp(&b.0)));
    let rows = causes.map(|(cause, count)| [count.to_string(), cause]);
    let tally = options.table(["outcomes", "first thing broken"], 1, options.minor_rows(), rows);
    let then = uses.iter().map(|each| each.to_use_at(|moment| moment.time(&first.outcome))).collect_vec();
    let breach = Breach { problem, plan, uses: &then, flaw, outcome: Some(&first.outcome) };
    sections([
        headline(options, Tone::Bad, "Breaks", &format!("the plan breaks in {} of the {total}.", broken.len())),
        if broken.len() > 1 { tally } else { String::new() },
        options.heading(&format!("In outcome {}", index + 1)) + &breach.text(options),
        chart(&Scene::new(problem, plan, uses, Some(&first.outcome), &blamed_tokens(flaw, &then)), options),
    ])
}

/// What `flaw` breaks, without the times that differ from outcome to outcome.
fn cause(problem: &Problem, plan: &Plan, flaw: &Flaw) -> String {
    printable(&match (broken_rule(flaw), root_flaw(flaw)) {
        (Some(rule), _) => cite_rule(problem, rule),
        (_, Flaw::Duration { token, .. }) => format!("the duration of {}", describe_token(problem, plan, *token)),
        (_, Flaw::Horizon { timeline, .. }) => format!("the horizon, on {}", problem[*timeline].name),
        (_, Flaw::Resource { resource, .. }) => format!("the bounds of {}", problem[*resource].name),
        (_, other) => other.describe(problem, plan),
    })
}
