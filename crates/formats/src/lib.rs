//! Reads and writes Strongline's files: problems in JSON and DDL/PDL, and results in JSON.
//!
//! Readers take [`Source`]s, which are names and bytes, and report all that they find wrong as located
//! [`Diagnostic`]s. A problem that they return has no [defects](strongline_model::Problem::defects).
//!
//! ```
//! use strongline_formats::{ReadOptions, Source, read_problem, write_ddl};
//!
//! let text = r#"{
//!   "format": "strongline-problem/1",
//!   "horizon": 10,
//!   "timelines": [{"name": "Oven", "values": [{"name": "Bake", "duration": [4, "19/3"]}]}]
//! }"#;
//! let loaded = read_problem(&[Source::new("oven.json", text)], &ReadOptions::default())?;
//! assert!(write_ddl(&loaded.problem).domain.contains("VALUE Bake() [4, 19/3]"));
//! # Ok::<(), strongline_formats::ReadError>(())
//! ```

mod ddl;
mod diagnostic;
mod json;
pub mod limits;
mod lint;
mod names;
mod read;
mod reporter;
mod resolve;
mod rewards;
mod source;
mod spell;
mod text;

pub use ddl::{DdlText, write_ddl, write_request_ddl};
pub use diagnostic::{Diagnostic, ReadError, Severity};
pub use json::{
    LoadedPlan, json_number, problem_schema, read_durations, read_full_plan, read_plan, read_plan_for, result_schema,
    write_full_plan, write_json, write_plan_for, write_problem, write_request, write_result,
};
pub use lint::{lint, lint_timelines};
pub use read::{
    Format, Loaded, LoadedRequest, ReadOptions, RequestOptions, read_files, read_problem, read_problem_or_domain,
    read_request, read_request_files,
};
pub use source::Source;
