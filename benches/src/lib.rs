//! Generates Strongline's benchmarks, and measures it on them.

mod bench;
mod families;
mod speed;
mod table_1;

pub use bench::{Bench, Error};
pub use families::{Benchmark, Family, satellite_scaling, standard_suite, table_1_suite};
pub use speed::Speed;
pub use table_1::Table1;
