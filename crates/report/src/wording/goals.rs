//! Optional goals.

use itertools::Itertools;
use strongline_model::{Number, Request};

/// What a plan for `kept` earns, and each goal that it drops, with its reward.
pub(crate) fn dropped_goals(kept: &Request) -> Option<String> {
    let (dropped, count, reward) = (kept.dropped(), kept.optional_goals().len(), kept.total_reward());
    if dropped.is_empty() {
        return kept.has_rewards().then(|| format!("The plan keeps every optional goal, and earns {reward}."));
    }
    let total = dropped.iter().map(|goal| goal.reward.clone()).sum::<Number>() + &reward;
    let names = dropped.iter().map(|goal| format!("{} ({})", goal.name, goal.reward)).join(", ");
    let all = count + dropped.len();
    Some(format!("The plan keeps {count} of {all} optional goals, and earns {reward} of {total}. It drops {names}."))
}
