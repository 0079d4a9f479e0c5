//! Generates Strongline's benchmarks, and measures it on them.

mod bench;
mod families;
mod figures;
mod growth;
mod scheduling;
mod selection;
mod speed;
mod table_1;

pub use bench::{Bench, Error};
pub use families::{Benchmark, Family, Scalable, Set, satellite_scaling, standard_suite, table_1_suite};
pub use growth::Growth;
pub use scheduling::Scheduling;
pub use selection::{Selection, Written};
pub use speed::Speed;
pub use table_1::Table1;
