//! `strongline solve --minimize` and `--maximize`.

use std::sync::Arc;

use strongline::analysis::{Objective, Optimum};
use strongline::report::{TextOptions, optimum_text};
use strongline::{Problem, Solver};

use super::{Format, Presenter, Solve};
use crate::documents;
use crate::ending::{Failure, Reply};
use crate::supervision::Context;

impl Solve {
    pub(super) fn optimize(
        &self,
        problem: &Arc<Problem>,
        objective: Objective,
        second: Option<&dyn Solver>,
        presenter: &Presenter,
        context: &Context,
    ) -> Result<Reply, Failure> {
        if !self.strategy.is_auto() {
            return Err(Failure::Usage("--minimize and --maximize work only with --strategy auto".to_owned()));
        }
        let keep = |so_far: &Optimum| {
            let (presenter, problem, so_far) = (presenter.clone(), Arc::clone(problem), so_far.clone());
            context.if_stopped(move |limit| presenter.best(&problem, objective, &so_far.stopped_by(limit)));
        };
        match self.with_planner(second, context, |planner| planner.optimize_observed(problem, objective, keep))? {
            Optimum::Unknown { limit, .. } => Err(limit.into()),
            optimum => Ok(presenter.clone().best(problem, objective, &optimum)),
        }
    }
}

impl Presenter {
    fn best(mut self, problem: &Problem, objective: Objective, optimum: &Optimum) -> Reply {
        let options = if self.format == Format::Text { self.text.clone() } else { TextOptions::default() };
        self.optimum =
            Some((documents::optimum(objective, optimum), optimum_text(problem, objective, optimum, &options)));
        let horizon = optimum.best().map_or(&problem.horizon, |best| &best.horizon).clone();
        let support = optimum.best().map(|best| best.support.clone());
        self.reply(&Problem { horizon, ..problem.clone() }, &optimum.verdict(), support)
    }
}
