//! What a `no-plan` rests on.

use strongline_model::{Confirmation, Formulation, Proof};

use crate::escape::printable;

/// Sentences on who proved that there is no plan, and on whether a second solver has confirmed that.
pub fn describe_proof(proof: &Proof) -> [String; 2] {
    let engine = match proof.engine.as_str() {
        "relaxation" => "relaxation, with its bounds propagation and counting arguments,",
        other => other,
    };
    let solver = if proof.solver == "built-in" { "the built-in solver" } else { &proof.solver };
    let basis = format!("That rests on Strongline's {engine} and on any answers that it needed from {solver}.");
    let confirmation = match &proof.confirmation {
        None => "No second solver has checked it.".to_owned(),
        Some(Confirmation { solver, refuted: Err(reason), .. }) => {
            format!("Unconfirmed: {solver} did not prove it for itself ({reason}).")
        }
        Some(Confirmation { solver, refuted: Ok(Formulation::BoundedEncoding), .. }) => {
            format!("Confirmed on {solver}. It refuted the bounded encoding, with every token that can matter.")
        }
        Some(Confirmation { solver, .. }) => {
            format!("Confirmed on {solver}. It refuted conditions that every strong plan meets, stated afresh.")
        }
    };
    [basis, confirmation].map(|sentence| printable(&sentence))
}
