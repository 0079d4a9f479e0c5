//! Seeded mutation fuzzing. No input may panic; a refusal names a place, and what is accepted survives writing.

use std::ops::Range;
use std::panic::catch_unwind;

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strongline_formats::{ReadError, Source, lint, read_durations, read_plan, write_result};
use strongline_model::{Plan, Problem, Verdict};

use crate::ddl::STATION;
use crate::support::{DURATIONS, JSON, PLAN, assert_round_trips, joined, problem, read};

const EXTREMES: &str = r#"0 -1 0.5 1/3 1/0 1e400 9223372036854775807 -9223372036854775808 INF -INF null true [] {} "" self
    * + - = != < >= // /* */ \ \u0000 \ud800 é 雲 assumed never exists listed external uncontrollable goal fact FACT"#;

/// Splits a text into words and single other characters.
fn pieces(text: &str) -> Vec<Vec<u8>> {
    let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-?".contains(byte) || !byte.is_ascii();
    text.as_bytes()
        .chunk_by(|a, b| (in_word(a) && in_word(b)) || (a == &b' ' && b == &b' '))
        .map(<[u8]>::to_vec)
        .collect()
}

/// Most mutations swap a word for one of its own kind, so that many mutants get past the parser.
fn mutate(original: &[Vec<u8>], random: &mut ChaCha8Rng) -> Vec<u8> {
    let kind =
        |piece: &[u8]| piece.first().map(|byte| (byte.is_ascii_digit(), byte.is_ascii_alphabetic(), *byte == b'?'));
    let mut mutant = original.to_vec();
    for _ in 0..random.random_range(1..=3) {
        let at = random.random_range(0..mutant.len());
        let end = (at + random.random_range(1..40)).min(mutant.len());
        match random.random_range(0..12) {
            0 => mutant[at..end].fill(Vec::new()),
            1 => mutant[at] = [mutant[at..end].concat(), mutant[at].clone()].concat(),
            2 => mutant[at] = (0..random.random_range(0..4)).map(|_| random.random()).collect(),
            3 | 4 => mutant[at] = (*EXTREMES.split_whitespace().collect_vec().choose(random).unwrap()).into(),
            5 => mutant[at..].fill(Vec::new()),
            _ => {
                let Some(word) =
                    mutant[at..].iter_mut().find(|piece| kind(piece).is_some_and(|kind| kind != (false, false, false)))
                else {
                    continue;
                };
                let alike = original.iter().filter(|piece| kind(piece) == kind(word)).collect_vec();
                alike.choose(random).into_iter().for_each(|other| word.clone_from(other));
            }
        }
    }
    mutant.concat()
}

fn check_refusal(error: &ReadError) {
    assert!(error.errors().count() > 0 && error.errors().all(|error| error.origin.is_some()), "{error}");
    assert!(!error.to_string().contains(|character: char| character.is_control() && character != '\n'));
}

fn check_problem(bytes: &[u8]) -> Result<(), ReadError> {
    let loaded = read(bytes)?;
    assert_eq!(loaded.problem.defects(), []);
    lint(&loaded.problem, &[Source::new("model", bytes)]);
    assert_round_trips(&loaded.problem);
    Ok(())
}

fn check_plan(bytes: &[u8], problem: &Problem) -> Result<(), ReadError> {
    let plan = read_plan(&Source::new("plan", bytes), problem)?.plan;
    let written = write_result(problem, &Verdict::Plan(plan.clone()), &[]);
    assert_eq!(read_plan(&Source::new("plan", written), problem).unwrap().plan, plan);
    Ok(())
}

fn fuzz(text: &str, seeds: Range<u64>, check: impl Fn(&[u8]) -> Result<(), ReadError> + std::panic::RefUnwindSafe) {
    let original = pieces(text);
    let accepted = seeds.clone().filter(|seed| {
        let mutant = mutate(&original, &mut ChaCha8Rng::seed_from_u64(*seed));
        let outcome = catch_unwind(|| check(&mutant).inspect_err(check_refusal).is_ok());
        outcome.unwrap_or_else(|_| panic!("seed {seed}:\n{}", String::from_utf8_lossy(&mutant)))
    });
    let accepted = accepted.count();
    assert!(accepted * 100 > seeds.count(), "only {accepted} mutants were accepted");
}

fn fuzz_all(seeds: Range<u64>) {
    for text in [JSON, &joined(), STATION] {
        fuzz(text, seeds.clone(), check_problem);
    }
    let problem = problem(JSON);
    let plan: Plan = read_plan(&Source::new("plan", PLAN), &problem).unwrap().plan;
    fuzz(PLAN, seeds.clone(), |bytes| check_plan(bytes, &problem));
    fuzz(DURATIONS, seeds, |bytes| read_durations(&Source::new("durations", bytes), &problem, &plan).map(drop));
}

#[test]
fn a_short_campaign() {
    fuzz_all(0..3000);
}

#[test]
#[ignore = "takes minutes"]
fn a_long_campaign() {
    fuzz_all(3000..60_000);
}
