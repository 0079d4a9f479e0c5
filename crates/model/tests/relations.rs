//! The lowering of relations, against the table in `docs/semantics.md`. Every engine and the validator rest on it, so
//! comparing them with each other cannot show a fault here.

use strongline_model::{Interval, Number, Point, Relation, RelationKind, Subject};

/// A start and an end.
type Token = (i64, i64);
type Bounds = (Option<i64>, Option<i64>);

/// The table, row by row.
fn by_the_table(name: &str, a: Token, b: Token, [i, j]: [Bounds; 2]) -> bool {
    let within =
        |gap: i64, (low, high): Bounds| low.is_none_or(|low| low <= gap) && high.is_none_or(|high| gap <= high);
    let inverse = |name| by_the_table(name, b, a, [i, j]);
    let ((a_start, a_end), (b_start, b_end)) = (a, b);
    match name {
        "equals" => a_start == b_start && a_end == b_end,
        "meets" => a_end == b_start,
        "before" => within(b_start - a_end, i),
        "during" => within(a_start - b_start, i) && within(b_end - a_end, j),
        "starts" => within(b_end - a_end, i) && a_start == b_start,
        "finishes" => within(a_start - b_start, i) && a_end == b_end,
        "overlaps" => within(a_end - b_start, i) && a_start <= b_start && a_end <= b_end,
        "starts-during" => within(a_start - b_start, i) && within(b_end - a_start, j),
        "ends-during" => within(a_end - b_start, i) && within(b_end - a_end, j),
        "start-start" => within(b_start - a_start, i),
        "start-end" => within(b_end - a_start, i),
        "end-start" => within(b_start - a_end, i),
        "end-end" => within(b_end - a_end, i),
        "met-by" => inverse("meets"),
        "after" => inverse("before"),
        "contains" => inverse("during"),
        "started-by" => inverse("starts"),
        "finished-by" => inverse("finishes"),
        "overlapped-by" => inverse("overlaps"),
        other => panic!("the table has no {other}"),
    }
}

fn by_the_model(relation: &Relation, a: Token, b: Token) -> bool {
    let time = |Point { of, side }| <[i64; 2]>::from(if of == Subject::Trigger { a } else { b })[side as usize];
    relation.differences().iter().all(|each| each.bounds.contains(&(time(each.later) - time(each.earlier)).into()))
}

const DEFAULT: Bounds = (Some(0), None);
const BOUNDS: [Bounds; 5] = [DEFAULT, (Some(0), Some(0)), (Some(1), Some(2)), (Some(-2), Some(-1)), (None, Some(1))];

fn pairs_of_tokens() -> Vec<(Token, Token)> {
    let tokens = || (0..=4).flat_map(|start| (start..=4).map(move |end| (start, end)));
    tokens().flat_map(|a| tokens().map(move |b| (a, b))).collect()
}

#[test]
fn each_relation_means_what_the_table_says() {
    let interval = |(low, high): Bounds| Interval { low: low.map(Number::from), high: high.map(Number::from) };
    for kind in RelationKind::ALL {
        let mut truths = Vec::new();
        for (given, stated) in BOUNDS.into_iter().flat_map(|i| BOUNDS.map(|j| [i, j])).zip((0..=2).cycle()) {
            let stated = kind.bound_count().min(stated);
            let bounds = given[..stated].iter().copied().map(interval).collect();
            let relation = Relation { bounds, ..Relation::new(Subject::Trigger, kind, Subject::Pattern(0)) };
            let meant = [0, 1].map(|index| if index < stated { given[index] } else { DEFAULT });
            for (a, b) in pairs_of_tokens() {
                let truth = by_the_table(kind.name(), a, b, meant);
                assert_eq!(by_the_model(&relation, a, b), truth, "{a:?} {} {b:?} within {meant:?}", kind.name());
                truths.push(truth);
            }
        }
        assert!(truths.contains(&true) && truths.contains(&false), "{kind:?}");
    }
}

#[test]
fn each_relation_takes_the_bounds_that_its_row_reads() {
    for kind in RelationKind::ALL {
        let is_read = |index: &usize| {
            let mut bounds = [DEFAULT; 2];
            bounds[*index] = (Some(1), Some(2));
            let holds = |(a, b), bounds| by_the_table(kind.name(), a, b, bounds);
            pairs_of_tokens().into_iter().any(|pair| holds(pair, bounds) != holds(pair, [DEFAULT; 2]))
        };
        assert_eq!(kind.bound_count(), (0..2).filter(is_read).count(), "{kind:?}");
    }
}
