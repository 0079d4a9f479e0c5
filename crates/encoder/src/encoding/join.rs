//! Finds candidates for the names of a statement, as a formula.
//!
//! The paper nests one disjunction in another for each name. Here each disjunction covers only the conditions that
//! mention its name, so the size is the product of the candidates only among names that are related in a cycle.

use std::collections::BTreeSet;

use itertools::Itertools;
use strongline_model::Limit;

use crate::formula::{Formula, Formulas};

/// A formula for each way of picking candidates for some names.
struct Table {
    names: Vec<usize>,
    /// The last name varies fastest.
    entries: Vec<Formula>,
}

/// Conditions on names that each stand for one of their candidates.
pub(super) struct Join {
    /// How many candidates each name has.
    candidates: Vec<usize>,
    /// The candidate of each name, for the entry being built.
    picks: Vec<usize>,
    tables: Vec<Table>,
}

impl Join {
    pub fn new(candidates: Vec<usize>) -> Self {
        Self { picks: vec![0; candidates.len()], candidates, tables: Vec::new() }
    }

    /// Adds a condition on `names`. `entry` gets the candidate of each name, by name.
    pub fn require(
        &mut self,
        formulas: &mut Formulas,
        names: Vec<usize>,
        mut entry: impl FnMut(&mut Formulas, &[usize]) -> Formula,
    ) -> Result<(), Limit> {
        let table = self.tabulate(formulas, names, |join, formulas| Ok(entry(formulas, &join.picks)))?;
        self.tables.push(table);
        Ok(())
    }

    /// Whether candidates meet all conditions. A name with `ties` has the one candidate whose tie holds, if any.
    pub fn formula(mut self, formulas: &mut Formulas, ties: &[Option<Vec<Formula>>]) -> Result<Formula, Limit> {
        let mut open: BTreeSet<usize> = (0..ties.len()).filter(|&name| ties[name].is_none()).collect();
        while let Some(name) = open.iter().copied().min_by_key(|&name| self.size(&self.neighbours(name))) {
            open.remove(&name);
            self.pick_any(formulas, name)?;
        }
        let mut conjuncts: Vec<Formula> = ties.iter().flatten().map(|ties| formulas.or(ties.iter().copied())).collect();
        for table in std::mem::take(&mut self.tables) {
            let guarded = self.tabulate(formulas, table.names.clone(), |join, formulas| {
                let untied = table.names.iter().filter_map(|&name| Some(!ties[name].as_ref()?[join.picks[name]]));
                Ok(formulas.or(untied.chain([join.entry(&table)])))
            })?;
            conjuncts.extend(guarded.entries);
        }
        Ok(formulas.and(conjuncts))
    }

    /// Replaces the tables that mention `name` by one which says that some candidate meets them all.
    fn pick_any(&mut self, formulas: &mut Formulas, name: usize) -> Result<(), Limit> {
        let neighbours = self.neighbours(name);
        let tables: Vec<Table> = self.tables.extract_if(.., |table| table.names.contains(&name)).collect();
        let table = self.tabulate(formulas, neighbours, |join, formulas| {
            let mut disjuncts = Vec::new();
            for candidate in 0..join.candidates[name] {
                formulas.check()?;
                join.picks[name] = candidate;
                disjuncts.push(formulas.and(tables.iter().map(|table| join.entry(table))));
            }
            Ok(formulas.or(disjuncts))
        })?;
        self.tables.push(table);
        Ok(())
    }

    fn neighbours(&self, name: usize) -> Vec<usize> {
        let tables = self.tables.iter().filter(|table| table.names.contains(&name));
        tables.flat_map(|table| &table.names).copied().filter(|&other| other != name).sorted().dedup().collect()
    }

    fn size(&self, names: &[usize]) -> u64 {
        names.iter().fold(1, |size, &name| size.saturating_mul(self.candidates[name] as u64))
    }

    fn entry(&self, table: &Table) -> Formula {
        table.entries[table.names.iter().fold(0, |index, &name| index * self.candidates[name] + self.picks[name])]
    }

    fn tabulate(
        &mut self,
        formulas: &mut Formulas,
        names: Vec<usize>,
        mut entry: impl FnMut(&mut Self, &mut Formulas) -> Result<Formula, Limit>,
    ) -> Result<Table, Limit> {
        let size = self.size(&names);
        formulas.draft.foresee(size)?;
        formulas.draft.size += size;
        let mut entries = Vec::new();
        for mut index in 0..size as usize {
            formulas.check()?;
            for &name in names.iter().rev() {
                self.picks[name] = index % self.candidates[name];
                index /= self.candidates[name];
            }
            entries.push(entry(self, formulas)?);
        }
        Ok(Table { names, entries })
    }
}
