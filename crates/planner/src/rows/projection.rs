//! Removes variables from a conjunction of linear comparisons that a solution meets.

use std::collections::BTreeMap;

use strongline_model::Number;
use strongline_smt::{Assignment, Linear, Sign, Variable};

use crate::tuning::MOST_PROJECTED_PAIRS;

/// A sum with its sign.
pub type Comparison = (Linear, Sign);

/// Comparisons without `variable` that `solution` meets, and under which some value of it meets `comparisons`.
///
/// The result is exact (Fourier-Motzkin) where that is small. Elsewhere it is the case in which the solution's greatest
/// lower bound is the greatest (Loos-Weispfenning). Either way a conjunction has finitely many results.
pub fn project(comparisons: Vec<Comparison>, variable: &Variable, solution: &Assignment) -> Vec<Comparison> {
    let (mut kept, mut lower, mut upper, mut equal) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (sum, sign) in comparisons {
        let Some(factor) = sum.factor(variable).cloned() else {
            kept.push((sum, sign));
            continue;
        };
        let bound = Linear::from(variable) - &sum * &(Number::ONE / &factor);
        match sign {
            Sign::Zero => equal.push(bound),
            _ if factor.is_negative() => lower.push((bound, sign)),
            _ => upper.push((bound, sign)),
        }
    }
    if let Some(value) = equal.pop() {
        kept.extend(equal.into_iter().map(|other| (other - &value, Sign::Zero)));
        kept.extend(lower.into_iter().map(|(low, sign)| (low - &value, sign)));
        kept.extend(upper.into_iter().map(|(high, sign)| (&value - high, sign)));
        return tightest(kept);
    }
    if lower.len() * upper.len() > MOST_PROJECTED_PAIRS {
        lower.sort_by_cached_key(|(low, sign)| (solution.number(low), *sign == Sign::Negative));
        let others: Vec<Comparison> = lower.drain(..lower.len() - 1).collect();
        let (greatest, greatest_sign) = &lower[0];
        for (low, sign) in others {
            kept.push((low - greatest, if *greatest_sign == Sign::Negative { Sign::NotPositive } else { sign }));
        }
    }
    for (low, low_sign) in &lower {
        for (high, high_sign) in &upper {
            kept.push((low - high, if *low_sign == Sign::Negative { Sign::Negative } else { *high_sign }));
        }
    }
    tightest(kept)
}

/// Drops comparisons without variables, which the solution shows to be true, and inequalities that another implies.
fn tightest(comparisons: Vec<Comparison>) -> Vec<Comparison> {
    let mut best: BTreeMap<(Linear, bool), (Number, bool)> = BTreeMap::new();
    for (sum, sign) in comparisons.into_iter().filter(|(sum, _)| sum.as_constant().is_none()) {
        let strength = (sum.constant().clone(), sign == Sign::Negative);
        let entry = best.entry((sum - &strength.0, sign == Sign::Zero)).or_insert_with(|| strength.clone());
        *entry = strength.max(entry.clone());
    }
    let rebuilt = best.into_iter().map(|((sum, is_equality), (constant, strict))| {
        let inequality = if strict { Sign::Negative } else { Sign::NotPositive };
        (sum + constant, if is_equality { Sign::Zero } else { inequality })
    });
    rebuilt.collect()
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;
    use strongline_smt::{Constant, Sort, Term, Variables};

    use super::*;

    fn meets(comparisons: &[Comparison], variables: &[Variable; 3], halves: [i64; 3]) -> (bool, Assignment) {
        let mut point = Assignment::default();
        for (variable, half) in variables.iter().zip(halves) {
            point.set(variable, Constant::Number(Number::from(half) / Number::from(2)));
        }
        (comparisons.iter().all(|(sum, sign)| point.holds(&Term::compare(sum.clone(), *sign))), point)
    }

    #[test]
    fn a_projection_keeps_the_model_and_admits_only_points_that_extend() {
        let mut source = Variables::default();
        let variables = ["x", "a", "b"].map(|name| source.fresh(name, Sort::Real));
        for seed in 0..150 {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            let at = [(); 3].map(|()| 2 * random.random_range(-2..=2));
            let mut comparisons = Vec::new();
            // Long enough, on every third seed, to have too many pairs of bounds.
            while comparisons.len() < if seed % 3 == 0 { 24 } else { 5 } {
                let other = variables[1..].get(random.random_range(0..3)).map(Linear::from).unwrap_or_default();
                let sum = Linear::from(&variables[0]) - other + random.random_range(-4..=4i64);
                let sign = if seed % 5 == 1 && comparisons.is_empty() {
                    Sign::Zero
                } else {
                    [Sign::Negative, Sign::NotPositive][random.random_range(0..2)]
                };
                let comparison = [(if random.random() { sum } else { -sum }, sign)];
                if meets(&comparison, &variables, at).0 {
                    comparisons.extend(comparison);
                }
            }
            let projected = project(comparisons.clone(), &variables[0], &meets(&[], &variables, at).1);
            assert!(projected.iter().all(|(sum, _)| sum.factor(&variables[0]).is_none()));
            assert!(meets(&projected, &variables, at).0, "{seed}");
            for (a, b) in itertools::iproduct!(-3..=3, -3..=3) {
                let extends = || (-20..=20).any(|x| meets(&comparisons, &variables, [x, 2 * a, 2 * b]).0);
                assert!(!meets(&projected, &variables, [0, 2 * a, 2 * b]).0 || extends(), "{seed}: {a}, {b}");
            }
        }
    }
}
