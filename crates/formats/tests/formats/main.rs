//! The readers and writers, through their public interface.

mod ddl;
mod defects;
mod docs;
mod errors;
mod frozen;
mod fuzz;
mod leniency;
mod limits;
mod lint;
mod options;
mod plans;
mod rewards;
mod round_trip;
mod saved_files;
mod schemas;
mod support;
