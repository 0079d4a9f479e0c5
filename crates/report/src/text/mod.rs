//! Reports for a terminal. Each ends with a line break.

mod chart;
mod explanation;
mod failure;
mod optimum;
mod plan;
mod repairs;
mod reward;
mod simulation;
mod statistics;
mod strip;
mod style;

use strongline_model::{Plan, Problem, Proof, TimedUse, Verdict};
use strongline_validator::{Failure, Margin, Support, Validation};

pub(crate) use explanation::explanation_sections;
pub use explanation::{explanation_text, explanation_text_with};
pub use optimum::optimum_text;
pub use reward::{dropped_text, selection_text, tradeoffs_text};
pub use simulation::simulation_text;
pub use statistics::statistics_text;
pub use style::TextOptions;

use self::chart::chart;
use self::failure::Breach;
use self::style::{Tone, sections};
use crate::escape::printable;
use crate::scene::Scene;
use crate::wording::{describe_proof, no_plan, standing, summary};

/// The answer to a problem: for a plan, its commands, uncertain times, resources and chart.
///
/// `support` comes from validating the plan. Without it, tokens that escape a rule are not pointed out.
pub fn verdict_text(problem: &Problem, verdict: &Verdict, support: Option<&Support>, options: &TextOptions) -> String {
    let plan = match verdict {
        Verdict::Plan(plan) => plan,
        Verdict::NoPlan => return headline(options, Tone::Bad, "No plan", &no_plan(problem)),
        Verdict::Unknown(limit) => {
            return headline(options, Tone::Uncertain, "Unknown", &printable(&format!("{limit}.")));
        }
    };
    let listed = || Some(plan.uses.as_ref()?.iter().map(TimedUse::from).collect());
    let uses = support.map(|support| support.timed_uses.clone()).or_else(listed);
    let mut scene = Scene::strong(problem, plan, uses.as_deref().unwrap_or_default());
    if uses.is_none() {
        scene.levels.clear();
    }
    sections([
        headline(options, Tone::Good, "Strong plan", &format!("{}.", summary(problem, plan))),
        plan::commands(&scene, options),
        plan::uncertain_tokens(&scene, options),
        plan::resources(&scene, options),
        chart(&scene, options),
        plan::escapes(&scene, support.map_or(&[], |support| &support.escapes), options),
    ])
}

/// What a `no-plan` rests on, to follow its [verdict](verdict_text).
pub fn proof_text(proof: &Proof, options: &TextOptions) -> String {
    describe_proof(proof).map(|sentence| options.paragraph(0, &sentence)).concat()
}

/// Whether a plan is strong, with its chart. If it is not: what breaks, and the outcome in which it does.
pub fn validation_text(problem: &Problem, plan: &Plan, validation: &Validation, options: &TextOptions) -> String {
    let scene = Scene::validated(problem, plan, None, validation);
    let drawn = |part: &dyn Fn(&Scene) -> String| scene.as_ref().map(part).unwrap_or_default();
    let picture = drawn(&|scene| chart(scene, options));
    match validation {
        Validation::Strong(support) => sections([
            headline(
                options,
                Tone::Good,
                "Strong",
                &format!("the plan holds in every outcome. {}.", summary(problem, plan)),
            ),
            drawn(&|scene| plan::resources(scene, options)),
            picture,
            drawn(&|scene| plan::escapes(scene, &support.escapes, options)),
        ]),
        Validation::Failed(failure) => {
            let (lead, detail) = standing(problem, plan, validation);
            sections([
                headline(options, Tone::Bad, lead, &format!("{detail}.")) + &breach(problem, plan, failure, options),
                picture,
            ])
        }
    }
}

/// How much more uncertainty a plan can take, and what limits it. `problem` is the one before widening.
pub fn margin_text(problem: &Problem, plan: &Plan, margin: &Margin, options: &TextOptions) -> String {
    let widened = "the plan stays strong when each uncontrollable duration may be shorter or longer by";
    match margin {
        Margin::NotStrong(failure) => {
            headline(options, Tone::Bad, "No margin", "the plan is not strong.")
                + &breach(problem, plan, failure, options)
        }
        Margin::Unbounded => headline(options, Tone::Good, "Unbounded margin", &format!("{widened} any amount.")),
        Margin::Bounded { value, attained, limit } => {
            let detail = match (attained, value.is_zero()) {
                (true, true) => {
                    "the plan is strong, but breaks if uncontrollable durations may vary any more:".to_owned()
                }
                (true, false) => format!("{widened} up to {value}. Beyond that:"),
                (false, _) => format!("{widened} less than {value}. At {value}:"),
            };
            headline(options, Tone::Heading, &format!("Margin {value}"), &detail)
                + &breach(problem, plan, limit, options)
        }
    }
}

fn breach(problem: &Problem, plan: &Plan, failure: &Failure, options: &TextOptions) -> String {
    Breach { problem, plan, uses: &failure.uses, flaw: &failure.flaw, outcome: failure.outcome.as_ref() }.text(options)
}

/// `lead: detail`, with the lead in colour.
fn headline(options: &TextOptions, tone: Tone, lead: &str, detail: &str) -> String {
    options.paragraph(0, &format!("{lead}: {detail}")).replacen(lead, &options.paint(tone, lead), 1)
}
