//! Writes the JSON Schemas into the folder given: `cargo run -p strongline-formats --example schemas schemas`.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let folder = PathBuf::from(env::args_os().nth(1).ok_or_else(|| io::Error::other("name the folder to write to"))?);
    fs::write(folder.join("problem.schema.json"), strongline_formats::problem_schema())?;
    fs::write(folder.join("result.schema.json"), strongline_formats::result_schema())
}
