//! Runs the two searches over the order of the goals, by turns.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use strongline_model::Limit;
use strongline_smt::Run;

use super::domain::Domain;
use super::insertion::{Builder, Step};
use super::pace::Pace;
use super::repair::Repair;
use super::tactic::Policy;
use super::tuning::REPAIR_WORK_PER_PASS_WORK;
use super::wheel::Wheel;
use crate::draft::Draft;
use crate::task::Task;

/// A strong plan, if one turns up. Searches with different seeds take different ways.
pub fn search(task: &Task, seed: u64, run: &Run) -> Result<Option<Draft>, Limit> {
    let Some(domain) = Domain::new(task) else { return Ok(None) };
    let (mut random, mut pace) = (ChaCha8Rng::seed_from_u64(seed), Pace::new(&run.budget));
    let policy = if seed == 0 { Policy::PLAIN } else { Policy::draw(&mut random) };
    let mut repair = Repair::new(Builder::new(&domain, ChaCha8Rng::from_rng(&mut random)), policy);
    // Most problems need only the first pass, so the wheel starts at its first setback.
    let mut wheel: Option<Wheel> = None;
    let mut wheel_credit = 0;
    loop {
        let before = pace.total();
        let step = match &mut wheel {
            Some(wheel) if wheel_credit > 0 => {
                let step = wheel.step(&mut pace)?;
                wheel_credit -= REPAIR_WORK_PER_PASS_WORK * (pace.total() - before) as i64;
                step
            }
            _ => {
                let step = repair.step(&mut pace, &run.monitor)?;
                wheel_credit += wheel.as_ref().map_or(0, |_| (pace.total() - before) as i64);
                step
            }
        };
        match step {
            Step::Advanced => {}
            Step::SetBack => {
                pace.note_setback();
                run.monitor.count("constructive search: setbacks", 1);
                wheel.get_or_insert_with(|| Wheel::new(Builder::new(&domain, ChaCha8Rng::from_rng(&mut random))));
            }
            Step::Finished(draft) => return Ok(Some(*draft)),
            Step::GaveUp => return Ok(None),
        }
    }
}
