//! Conjunction, with the simplifications that keep elimination small. All else is built from it.

use super::{Formula, Formulas, Node, Time};

impl Formulas<'_> {
    pub fn and(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let Some(mut parts) = self.normalized(parts) else { return Formula::FALSE };
        while let Some(simpler) = self.simplified_by_each_other(&parts) {
            let Some(simpler) = self.normalized(simpler) else { return Formula::FALSE };
            parts = simpler;
        }
        self.conjunction(parts)
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(parts.into_iter().map(|part| !part))
    }

    pub fn implies(&mut self, premise: Formula, conclusion: Formula) -> Formula {
        self.or([!premise, conclusion])
    }

    fn conjunction(&mut self, normalized: Vec<Formula>) -> Formula {
        match normalized[..] {
            [] => Formula::TRUE,
            [only] => only,
            _ => self.intern(Node::And(normalized.into())),
        }
    }

    /// The conjuncts of `parts` in order, without repeats or needless bounds. `None` if they plainly conflict.
    fn normalized(&self, parts: impl IntoIterator<Item = Formula>) -> Option<Vec<Formula>> {
        let mut flat = Vec::with_capacity(8);
        for part in parts {
            match self.node(part) {
                Node::True if part.is_negated() => return None,
                Node::True => {}
                Node::And(inner) if !part.is_negated() => flat.extend_from_slice(inner),
                _ => flat.push(part),
            }
        }
        self.keep_tightest_bounds(&mut flat)?;
        flat.sort_unstable();
        flat.dedup();
        flat.windows(2).all(|pair| pair[0] != !pair[1]).then_some(flat)
    }

    /// Leaves one upper and one lower bound on each difference. `None` if they cross.
    fn keep_tightest_bounds(&self, parts: &mut Vec<Formula>) -> Option<()> {
        let times = |part: Formula| self.as_atom(part).map(|atom| atom.times());
        parts.sort_unstable_by_key(|&part| (times(part), part.is_negated()));
        parts.dedup_by(|next, kept| {
            if self.bound_implies(*next, *kept) {
                *kept = *next;
            }
            self.bound_implies(*kept, *next)
        });
        parts.windows(2).all(|pair| !self.bound_implies(pair[0], !pair[1])).then_some(())
    }

    /// Drops each disjunction that another conjunct meets, and each disjunct that one refutes. `None` if there is none.
    fn simplified_by_each_other(&mut self, parts: &[Formula]) -> Option<Vec<Formula>> {
        let mut bounds: Vec<_> = parts.iter().filter_map(|&part| Some((self.as_atom(part)?.times(), part))).collect();
        bounds.sort_unstable();
        let mut simpler: Option<Vec<Formula>> = None;
        for (index, &part) in parts.iter().enumerate() {
            let holds = |inner: Formula| parts.binary_search(&inner).is_ok() || self.is_bounded_by(&bounds, inner);
            // A part with parts of its own says that they do not all hold.
            let denied = self.parts(part);
            let replacement = if denied.iter().any(|&inner| holds(!inner)) {
                Formula::TRUE
            } else if denied.iter().any(|&inner| holds(inner)) {
                let open = denied.iter().copied().filter(|&inner| !holds(inner)).collect();
                !self.conjunction(open)
            } else {
                continue;
            };
            simpler.get_or_insert_with(|| parts.to_vec())[index] = replacement;
        }
        simpler
    }

    fn is_bounded_by(&self, bounds: &[((Time, Time), Formula)], formula: Formula) -> bool {
        let Some(atom) = self.as_atom(formula) else { return false };
        let first = bounds.partition_point(|(times, _)| *times < atom.times());
        bounds[first..].iter().take(2).any(|&(_, bound)| self.bound_implies(bound, formula))
    }
}
