//! Tells the executable where the libraries of embedded solvers were found, so that it runs with no search path set.

use std::env;

fn main() {
    for (feature, variable) in [("Z3", "Z3_LIBRARY_PATH_OVERRIDE"), ("CVC5", "CVC5_LIB_DIR")] {
        println!("cargo::rerun-if-env-changed={variable}");
        let is_linked = env::var_os(format!("CARGO_FEATURE_{feature}")).is_some();
        if let (true, Ok(folder), Ok(_)) = (is_linked, env::var(variable), env::var("CARGO_CFG_UNIX")) {
            println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
        }
    }
}
