//! Decides whether a plan with settled uses is strong.
//!
//! Windows and fixed witnesses settle most of what must hold. The rest is tried on the extreme outcomes, and then
//! handed to a solver. An outcome that breaks only the ties becomes a sample that the next ties must serve.

use strongline_smt::{Halt, Run};

use crate::clock::{PointId, Times};
use crate::concern::Concern;
use crate::matcher::{Binding, Ties};
use crate::scene::Scene;
use crate::support::Testimony;
use crate::symbolic::{Chooser, Refuter};
use crate::tidy::tidy;
use crate::ties::{Effort, Tying, tie};
use crate::world::{FIRST_PATTERN, Timely, World};
use crate::{Failure, Flaw, Support, Validation};

/// A [`Validation`], with the outcomes that together prove a failure.
pub struct Finding {
    pub validation: Validation,
    pub samples: Vec<Times>,
}

pub fn decide(world: &World, run: &Run) -> Result<Finding, Halt> {
    let mut refuter = Refuter::new(world, run);
    let mut probes = world.extreme_outcomes()?;
    if probes.is_empty() {
        probes.extend(refuter.any_outcome()?);
    }
    let doubts = world.ledgers.iter().map(|ledger| ledger.doubts(world)).collect::<Timely<_>>()?;
    let mut decider = Decider { world, run, refuter, probes, doubts, samples: Vec::new(), chooser: None };
    let validation = match decider.run()? {
        Ok(support) => Validation::Strong(support),
        Err(flaw) => {
            let times = decider.samples.last().map(Vec::as_slice);
            let outcome = times.map(|times| world.outcome(times));
            Validation::Failed(Box::new(Failure { flaw, outcome, uses: world.plain_uses(times) }))
        }
    };
    Ok(Finding { validation, samples: decider.samples })
}

struct Decider<'a> {
    world: &'a World<'a>,
    run: &'a Run<'a>,
    refuter: Refuter<'a>,
    /// Some outcomes, unless there are none.
    probes: Vec<Times>,
    doubts: Vec<Vec<PointId>>,
    /// The outcomes that ties must serve. After a flaw, the last one shows it.
    samples: Vec<Times>,
    /// The solver's search for ties, and how many samples it has been told.
    chooser: Option<(Chooser<'a>, usize)>,
}

impl Decider<'_> {
    fn run(&mut self) -> Result<Result<Support, Flaw>, Halt> {
        let world = self.world;
        let Some(probe) = self.probes.first() else { return Ok(Err(Flaw::NoOutcome)) };
        if let Some(flaw) = world.transition_flaw() {
            self.samples.push(probe.clone());
            return Ok(Err(flaw));
        }
        let mut ties = match self.first_ties()? {
            Ok(ties) => ties,
            Err(flaw) => return Ok(Err(flaw)),
        };
        loop {
            let mut testimony = Testimony::default();
            let Some((concern, times)) = self.counterexample(&ties, &mut testimony)? else {
                return Ok(Ok(testimony.into_support(world, &ties)));
            };
            let (Concern::Duty(duty), None) = (concern, world.flaw(concern, &times, &[])?) else {
                return self.show(concern, times).map(Err);
            };
            self.samples.push(tidy(world, concern, &ties, times)?);
            match self.choose_ties()? {
                Ok(better) => ties = better,
                Err(_) => return Ok(Err(world.ties_flaw(duty))),
            }
        }
    }

    /// Ties that surely serve or, failing that, some that serve in the probes.
    fn first_ties(&mut self) -> Result<Result<Vec<Binding>, Flaw>, Halt> {
        let world = self.world;
        if let Tying::Found(ties) = tie(world, &[Scene::Surely], Effort::Brief)? {
            return Ok(Ok(ties));
        }
        if let Some((concern, times)) = self.failing_probe(&world.concerns().collect::<Vec<_>>(), &[])? {
            return self.show(concern, times).map(Err);
        }
        let mut ties = Vec::new();
        for probe in self.probes.clone() {
            self.samples.push(probe);
            match self.choose_ties()? {
                Ok(found) => ties = found,
                Err(duty) => return Ok(Err(world.ties_flaw(duty))),
            }
        }
        Ok(Ok(ties))
    }

    /// The flaw of `concern`, which fails at `times` under any ties.
    fn show(&mut self, concern: Concern, times: Times) -> Result<Flaw, Halt> {
        let times = tidy(self.world, concern, &[], times)?;
        let flaw = self.world.flaw(concern, &times, &[])?;
        self.samples.push(times);
        flaw.ok_or_else(|| Halt::Internal("the validator lost a flaw".to_owned()))
    }

    /// Ties that serve in all samples, or a duty among those that no ties serve.
    fn choose_ties(&mut self) -> Result<Result<Vec<Binding>, usize>, Halt> {
        let scenes: Vec<Scene> = self.samples.iter().map(|times| Scene::At(times)).collect();
        let duty = match tie(self.world, &scenes, Effort::Brief)? {
            Tying::Found(ties) => return Ok(Ok(ties)),
            Tying::Impossible(duty) => return Ok(Err(duty)),
            Tying::GaveUp(duty) => duty,
        };
        let (mut chooser, told) = match self.chooser.take() {
            Some(started) => started,
            None => (Chooser::new(self.world, &[], self.run)?, 0),
        };
        self.samples[told..].iter().try_for_each(|times| chooser.add_sample(times))?;
        let ties = chooser.ties()?;
        self.chooser = Some((chooser, self.samples.len()));
        Ok(ties.ok_or(duty))
    }

    fn counterexample(&mut self, ties: &Ties, testimony: &mut Testimony) -> Result<Option<(Concern, Times)>, Halt> {
        let mut open = Vec::new();
        for concern in self.world.concerns() {
            if !self.settle(concern, ties, testimony)? {
                open.push(concern);
            }
        }
        if open.is_empty() {
            return Ok(None);
        }
        match self.failing_probe(&open, ties)? {
            None => self.refuter.refute((&open, &self.doubts), ties, &self.probes, testimony),
            found => Ok(found),
        }
    }

    fn failing_probe(&self, concerns: &[Concern], ties: &Ties) -> Timely<Option<(Concern, Times)>> {
        for &concern in concerns {
            for probe in &self.probes {
                if self.world.flaw(concern, probe, ties)?.is_some() {
                    return Ok(Some((concern, probe.clone())));
                }
            }
        }
        Ok(None)
    }

    /// Whether windows and fixed witnesses show that `concern` holds in every outcome.
    fn settle(&self, concern: Concern, ties: &Ties, testimony: &mut Testimony) -> Timely<bool> {
        let world = self.world;
        let duty = match concern {
            Concern::Ledger(index) => return Ok(self.doubts[index].is_empty()),
            Concern::Demand(index) => {
                let demand = &world.demands[index];
                return Ok(world.within(Scene::Surely, demand.later, demand.earlier, &demand.bounds));
            }
            Concern::Duty(index) => &world.duties[index],
        };
        if !world.fires(duty, Scene::Surely, ties) {
            return Ok(true);
        }
        testimony.fire(world, duty);
        let Some(service) = world.serve(duty, Scene::Surely, ties)? else { return Ok(false) };
        for (task, found) in service {
            testimony.rely_on(world, duty, task);
            (FIRST_PATTERN..found.len()).for_each(|name| testimony.add(world, duty, task, name, found[name]));
        }
        Ok(true)
    }
}
