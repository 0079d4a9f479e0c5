//! `strongline solve`, for a problem with rewards.

use std::sync::Arc;

use strongline::analysis::{Optimum, Selection};
use strongline::report::selection_text;
use strongline::{Planner, Request, Solver};

use super::best::proof;
use super::{Presenter, Solve, Solvers};
use crate::documents;
use crate::ending::{Failure, Reply};
use crate::supervision::Context;

impl Solve {
    pub(super) fn maximize_reward(
        &self,
        request: &Request,
        second: Option<&dyn Solver>,
        presenter: &Presenter,
        context: &Context,
    ) -> Result<Reply, Failure> {
        if !self.strategy.is_auto() {
            return Err(Failure::Usage("the greatest reward is found only with --strategy auto".to_owned()));
        }
        let keep = |so_far: &Selection| {
            let (presenter, so_far) = (presenter.clone(), so_far.clone());
            context.if_stopped(move |limit| presenter.selected(so_far.stopped_by(limit)));
        };
        let search = |planner: Planner, solvers: Solvers| {
            let selection = planner.maximize_reward_observed(request, keep)?;
            let proof = (selection.optimum == Optimum::NoPlan).then(|| {
                let required = request.without(request.optional_goals()).into_problem();
                proof(&required, &required.horizon, &solvers, context)
            });
            Ok((selection, proof.transpose()?))
        };
        match self.with_planner(second, context, search)? {
            (Selection { optimum: Optimum::Unknown { limit, .. }, .. }, _) => Err(limit.into()),
            (selection, proof) => Ok(Presenter { proof, ..presenter.clone() }.selected(selection)),
        }
    }
}

impl Presenter {
    fn selected(mut self, selection: Selection) -> Reply {
        self.optimum = Some((documents::reward(&selection), selection_text(&selection, &self.optimum_options())));
        let Selection { optimum, kept, .. } = selection;
        let kept = Arc::new(kept);
        self.kept = Some(Arc::clone(&kept));
        self.reply(kept.problem(), &optimum.verdict(), optimum.best().map(|best| best.support.clone()))
    }
}
