//! Writes terms, naming shared parts so that the text grows with the graph and not with the tree.

use std::collections::{HashMap, HashSet};

use super::atom::{sort_name, write_comparison};
use crate::{Node, Quantifier, Term, Variable};

/// The names of shared terms, by [`Term::identity`].
pub(super) type Names = HashMap<usize, String>;

/// The parts strictly within `root` that deserve a name and have none, each after its own parts.
/// Quantified terms are not entered: what they share may mention their variables.
pub(super) fn unnamed_parts<'a>(root: &'a Term, names: &Names) -> Vec<&'a Term> {
    let mut found = Vec::new();
    let mut seen = HashSet::new();
    let mut pending: Vec<_> = root.operands().iter().rev().map(|part| (part, false)).collect();
    while let Some((term, finished)) = pending.pop() {
        if finished {
            found.push(term);
        } else if !is_short(term) {
            if term.is_shared() {
                if names.contains_key(&term.identity()) || !seen.insert(term.identity()) {
                    continue;
                }
                pending.push((term, true));
            }
            pending.extend(term.operands().iter().rev().map(|part| (part, false)));
        }
    }
    found
}

fn is_short(term: &Term) -> bool {
    match term.node() {
        Node::Constant(_) | Node::Variable(_) => true,
        Node::Compare(sum, _) => sum.terms().len() <= 2,
        Node::Not(inner) => is_short(inner),
        Node::And(_) | Node::Or(_) | Node::Quantified(..) => false,
    }
}

/// Writes `root`, with each named part as its name.
pub(super) fn write_term(out: &mut String, root: &Term, names: &Names) {
    let mut open = Vec::new();
    let mut next = Some(root);
    loop {
        match next {
            Some(term) => {
                if write_head(out, term, names) {
                    open.push(term.operands().iter());
                }
            }
            None => {
                out.push(')');
                open.pop();
            }
        }
        let Some(operands) = open.last_mut() else { return };
        next = operands.next();
        if next.is_some() {
            out.push(' ');
        }
    }
}

/// Writes all of `term` but its operands, and says whether they must follow.
fn write_head(out: &mut String, term: &Term, names: &Names) -> bool {
    if !is_short(term)
        && let Some(name) = names.get(&term.identity())
    {
        out.push_str(name);
        return false;
    }
    match term.node() {
        Node::Constant(truth) => out.push_str(if *truth { "true" } else { "false" }),
        Node::Variable(variable) => out.push_str(variable.name()),
        Node::Compare(sum, sign) => write_comparison(out, sum, *sign),
        Node::Quantified(quantifier, bound, body) => write_quantified(out, *quantifier, bound, body),
        Node::Not(_) => out.push_str("(not"),
        Node::And(_) => out.push_str("(and"),
        Node::Or(_) => out.push_str("(or"),
    }
    !term.operands().is_empty()
}

fn write_quantified(out: &mut String, quantifier: Quantifier, bound: &[Variable], body: &Term) {
    out.push_str(if quantifier == Quantifier::ForAll { "(forall (" } else { "(exists (" });
    for (place, variable) in bound.iter().enumerate() {
        out.extend([if place == 0 { "(" } else { " (" }, variable.name(), " ", sort_name(variable.sort()), ")"]);
    }
    out.push_str(") ");
    write_closed(out, body);
    out.push(')');
}

/// Writes `root` under `let`s for its shared parts.
fn write_closed(out: &mut String, root: &Term) {
    let mut names = Names::new();
    let layers = layers(unnamed_parts(root, &names));
    for layer in &layers {
        out.push_str("(let (");
        for (place, part) in layer.iter().enumerate() {
            let name = format!("local.{}", names.len());
            out.extend([if place == 0 { "(" } else { " (" }, &name, " "]);
            write_term(out, part, &names);
            out.push(')');
            names.insert(part.identity(), name);
        }
        out.push_str(") ");
    }
    write_term(out, root, &names);
    out.push_str(&")".repeat(layers.len()));
}

/// Groups `parts` so that each needs only earlier groups. One `let` for each part would overflow a solver's parser.
fn layers(parts: Vec<&Term>) -> Vec<Vec<&Term>> {
    let mut layers: Vec<Vec<&Term>> = Vec::new();
    let mut layer_of = HashMap::new();
    for part in parts {
        let mut layer = 0;
        let mut pending: Vec<&Term> = part.operands().iter().collect();
        while let Some(term) = pending.pop() {
            match layer_of.get(&term.identity()) {
                Some(needed) => layer = layer.max(needed + 1),
                None => pending.extend(term.operands()),
            }
        }
        layer_of.insert(part.identity(), layer);
        layers.resize_with(layers.len().max(layer + 1), Vec::new);
        layers[layer].push(part);
    }
    layers
}
