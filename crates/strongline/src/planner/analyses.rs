//! Explanations and best plans.

use strongline_analysis::{Analyst, Diagnosis, ExplainOptions, Explanation, Objective, Optimum, Selection, Tradeoffs};
use strongline_model::{Problem, Request};
use strongline_smt::Run;

use crate::{Error, Planner, SearchOptions, Strategy};

/// These always search with [`Strategy::Auto`], under its options if that is the planner's strategy.
impl Planner<'_> {
    /// Says why `problem` has no plan, and what would give it one. Reaching a limit is no error: each part of the
    /// result says whether it is proven.
    ///
    /// ```
    /// use strongline::analysis::{Cause, Diagnosis, ExplainOptions};
    /// use strongline::build::{Pattern, ProblemBuilder, Timeline, Value};
    /// use strongline::solvers::{ProcessSolver, Profile};
    ///
    /// let oven = Timeline::new("Oven")
    ///     .value(Value::new("Bake", 10..=14).uncontrollable().next(["Rest"]))
    ///     .value(Value::new("Rest", 1..));
    /// let problem = ProblemBuilder::new(12).timeline(oven).fact("bread", Pattern::of("Oven", "Bake")).build()?;
    ///
    /// let solver = ProcessSolver::find(Profile::Z3)?;
    /// let diagnosis = strongline::Planner::new(&solver).explain(&problem, &ExplainOptions::default())?;
    /// let Diagnosis::NoPlan(why) = diagnosis else { panic!("baking may take 14") };
    /// assert_eq!(why.cause, Cause::Uncertainty);
    /// assert_eq!(why.longer_horizon.best().map(|best| &best.horizon), Some(&14.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn explain(&self, problem: &Problem, options: &ExplainOptions) -> Result<Diagnosis, Error> {
        self.explain_observed(problem, options, |_| {})
    }

    /// The same, showing `observer` the explanation so far after each step.
    pub fn explain_observed(
        &self,
        problem: &Problem,
        options: &ExplainOptions,
        mut observer: impl FnMut(&Explanation) + Send,
    ) -> Result<Diagnosis, Error> {
        match self.call(problem, |run| Ok(self.analyst(run).explain(problem, options, &mut observer)?)) {
            Err(Error::Stopped(limit)) => Ok(Diagnosis::Unknown(limit)),
            diagnosis => diagnosis,
        }
    }

    /// Finds the best plan by `objective`. Reaching a limit is no error: it gives the best plan so far, as unproven.
    pub fn optimize(&self, problem: &Problem, objective: Objective) -> Result<Optimum, Error> {
        self.optimize_observed(problem, objective, |_| {})
    }

    /// The same, showing `observer` the best plan so far after each step.
    pub fn optimize_observed(
        &self,
        problem: &Problem,
        objective: Objective,
        mut observer: impl FnMut(&Optimum) + Send,
    ) -> Result<Optimum, Error> {
        match self.call(problem, |run| Ok(self.analyst(run).optimize(problem, objective, &mut observer)?)) {
            Err(Error::Stopped(limit)) => Ok(Optimum::Unknown { limit, bound: None }),
            optimum => optimum,
        }
    }

    /// Finds the plan that earns most by the optional goals that it keeps. Reaching a limit is no error: it gives the
    /// best plan so far as unproven, with a bound on the reward.
    ///
    /// ```
    /// use strongline::build::{Pattern, ProblemBuilder, Timeline, Value};
    ///
    /// let oven = Timeline::new("Oven")
    ///     .value(Value::new("Bread", 30..=40).uncontrollable().next(["Cake"]))
    ///     .value(Value::new("Cake", 20..=25).uncontrollable().next(["Bread"]));
    /// let request = ProblemBuilder::new(60).timeline(oven)
    ///     .optional_fact("bread", 3, Pattern::of("Oven", "Bread"))
    ///     .optional_fact("cake", 5, Pattern::of("Oven", "Cake"))
    ///     .build_request()?;
    ///
    /// let selection = strongline::Planner::default().maximize_reward(&request)?;
    /// assert_eq!(selection.optimum.best().and_then(|best| best.value.clone()), Some(5.into()));
    /// assert_eq!(selection.kept.dropped()[0].name, "bread");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn maximize_reward(&self, request: &Request) -> Result<Selection, Error> {
        self.maximize_reward_observed(request, |_| {})
    }

    /// The same, showing `observer` the best plan so far whenever it or the bound improves.
    pub fn maximize_reward_observed(
        &self,
        request: &Request,
        mut observer: impl FnMut(&Selection) + Send,
    ) -> Result<Selection, Error> {
        match self.call_for(request, |run| Ok(self.analyst(run).maximize_reward(request, &mut observer)?)) {
            Err(Error::Stopped(limit)) => Ok(Selection::unknown(request, limit)),
            selection => selection,
        }
    }

    /// [`Self::maximize_reward`], and then for each goal that is dropped: what it conflicts with, and what keeping it
    /// would cost.
    pub fn explain_drops(&self, request: &Request) -> Result<Tradeoffs, Error> {
        self.explain_drops_observed(request, |_| {})
    }

    /// The same, showing `observer` what is known after each step.
    pub fn explain_drops_observed(
        &self,
        request: &Request,
        mut observer: impl FnMut(&Tradeoffs) + Send,
    ) -> Result<Tradeoffs, Error> {
        match self.call_for(request, |run| Ok(self.analyst(run).explain_drops(request, &mut observer)?)) {
            Err(Error::Stopped(limit)) => Ok(Tradeoffs::of(Selection::unknown(request, limit))),
            tradeoffs => tradeoffs,
        }
    }

    fn call_for<T: Send>(
        &self,
        request: &Request,
        mut work: impl FnMut(&Run) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        self.call(request.problem(), |run| match request.defects() {
            defects if defects.is_empty() => work(run),
            defects => Err(Error::Defects(defects)),
        })
    }

    fn analyst<'r>(&'r self, run: &Run<'r>) -> Analyst<'r> {
        let search =
            if let Strategy::Auto(search) = &self.strategy { search.clone() } else { SearchOptions::default() };
        self.second_opinion.into_iter().fold(Analyst::new(run.clone(), search), Analyst::confirm_with)
    }
}
