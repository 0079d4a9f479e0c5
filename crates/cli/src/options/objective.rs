//! Which plan is best.

use clap::{Args, ValueEnum};
use strongline::analysis::Objective;

#[derive(Args, Clone, Copy, Debug)]
#[command(next_help_heading = "Best plan")]
pub struct ObjectiveOptions {
    /// Find the least horizon, up to the problem's, that has a strong plan
    #[arg(long, value_name = "WHAT")]
    minimize: Option<Least>,
    /// Find the plan that bears the most widening of uncontrollable durations, or that earns most by optional goals
    #[arg(long, value_name = "WHAT", conflicts_with = "minimize")]
    maximize: Option<Greatest>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Least {
    Horizon,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Greatest {
    Margin,
    Reward,
}

impl ObjectiveOptions {
    pub fn objective(self) -> Option<Objective> {
        let least = self.minimize.map(|Least::Horizon| Objective::LeastHorizon);
        least.or((self.maximize == Some(Greatest::Margin)).then_some(Objective::GreatestMargin))
    }

    pub fn is_reward(self) -> bool {
        self.maximize == Some(Greatest::Reward)
    }
}
