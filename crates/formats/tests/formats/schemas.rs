//! The published schemas are current, and agree with the readers and writers.

use std::fs;

use boon::{Compiler, Schemas};
use serde_json::Value;
use strongline_formats::{
    Source, problem_schema, read_full_plan, read_plan, result_schema, write_full_plan, write_problem, write_result,
};
use strongline_model::{FullPlan, Limit, Moment, Plan, Side, Verdict};

use crate::support::{JSON, PLAN, edited, problem, read, repository, sample_problems, samples};

/// A check of documents against `schema`, which gives the violation.
fn checker(schema: &str) -> impl Fn(&str) -> Result<(), String> + use<> {
    let (mut compiler, mut schemas) = (Compiler::new(), Schemas::new());
    compiler.add_resource("urn:strongline", schema.parse::<Value>().unwrap()).unwrap();
    let root = compiler.compile("urn:strongline", &mut schemas).unwrap();
    move |document| schemas.validate(&document.parse().unwrap(), root).map_err(|violation| format!("{violation:#}"))
}

#[test]
fn the_published_schemas_are_current() {
    for (name, schema) in [("problem", problem_schema()), ("result", result_schema())] {
        let published = fs::read_to_string(repository(&format!("schemas/{name}.schema.json"))).unwrap();
        assert!(published == schema, "run `cargo run -p strongline-formats --example schemas schemas`");
    }
}

#[test]
fn the_samples_and_what_is_written_conform() {
    let (problems, results) = (checker(&problem_schema()), checker(&result_schema()));
    for text in samples("json").iter().map(|path| fs::read_to_string(path).unwrap()).chain([JSON.to_owned()]) {
        assert_eq!(problems(&text), Ok(()));
    }
    for problem in sample_problems() {
        assert_eq!(problems(&write_problem(&problem)), Ok(()));
    }
    assert_eq!(results(PLAN), Ok(()));
    let problem = problem(JSON);
    for verdict in [Verdict::Plan(Plan::empty(&problem)), Verdict::NoPlan, Verdict::Unknown(Limit::Memory)] {
        assert_eq!(results(&write_result(&problem, &verdict, &[])), Ok(()));
    }
    assert!(results(&edited(PLAN, "\"plan\"", "\"maybe\"")).is_err());
}

#[test]
fn a_use_between_two_points_conforms_and_is_read_back_only_in_full() {
    let problem = problem(JSON);
    let plan = read_plan(&Source::new("plan", PLAN), &problem).unwrap().full;
    let mut uses = plan.timed_uses().unwrap().to_vec();
    let token = uses[1].followed().unwrap();
    uses[1].span = [Moment::fixed(2.into()), Moment::after(token, Side::End, "-1/3".parse().unwrap())];
    let plan = FullPlan::new(plan.into_plan(), uses);
    let text = write_full_plan(&problem, &plan, &[]);
    assert_eq!(checker(&result_schema())(&text), Ok(()));
    let source = Source::new("plan", text);
    let loaded = read_full_plan(&source, &problem).unwrap();
    assert_eq!((loaded.full, loaded.plan.uses), (plan, None));
    assert!(read_plan(&source, &problem).unwrap_err().to_string().contains("read_full_plan"));
}

#[test]
fn the_schema_and_the_reader_both_refuse_an_unknown_key_in_any_object() {
    let problems = checker(&problem_schema());
    for (offset, _) in JSON.match_indices('{').filter(|(offset, _)| !JSON[*offset..].starts_with("{}")) {
        let text = format!("{}\"colour\": 1, {}", &JSON[..=offset], &JSON[offset + 1..]);
        assert!(problems(&text).is_err() && read(&*text).is_err(), "{text}");
    }
}
