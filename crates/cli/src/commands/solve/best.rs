//! `strongline solve --minimize` and `--maximize`.

use std::sync::Arc;

use strongline::analysis::{Objective, Optimum};
use strongline::report::optimum_text;
use strongline::{Boundary, Error, Number, Planner, Problem, Proof, Solver};

use super::{Presenter, Solve, Solvers};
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
        // Under `inside`, a plan for a shorter horizon is one for the problem's own.
        let covers_shorter = objective == Objective::LeastHorizon && problem.boundary != Boundary::Inside;
        let least = if covers_shorter { &Number::ZERO } else { &problem.horizon };
        let search = |planner: Planner, solvers: Solvers| {
            let optimum = planner.optimize_observed(problem, objective, keep)?;
            let proof = (optimum == Optimum::NoPlan).then(|| proof(problem, least, &solvers, context));
            Ok((optimum, proof.transpose()?))
        };
        match self.with_planner(second, context, search)? {
            (Optimum::Unknown { limit, .. }, _) => Err(limit.into()),
            (optimum, proof) => Ok(Presenter { proof, ..presenter.clone() }.best(problem, objective, &optimum)),
        }
    }
}

/// What it rests on that the search for the best plan has found none, at any horizon from `least` on.
pub(super) fn proof(problem: &Problem, least: &Number, solvers: &Solvers, context: &Context) -> Result<Proof, Error> {
    let confirmation = solvers.second.map(|second| context.planner(Some(second)).confirm(problem, least));
    Ok(Proof::new("search for the best plan", solvers.first.name()).with_confirmation(confirmation.transpose()?))
}

impl Presenter {
    fn best(mut self, problem: &Problem, objective: Objective, optimum: &Optimum) -> Reply {
        let options = self.optimum_options();
        self.optimum =
            Some((documents::optimum(objective, optimum), optimum_text(problem, objective, optimum, &options)));
        let horizon = optimum.best().map_or(&problem.horizon, |best| &best.horizon).clone();
        let support = optimum.best().map(|best| best.support.clone());
        self.reply(&Problem { horizon, ..problem.clone() }, &optimum.verdict(), support)
    }
}
