//! The `strongline` executable, from the outside.
#![cfg(unix)]

mod analyses;
mod cases;
mod comparing;
mod explaining;
mod faults;
mod help;
mod limits;
mod models;
mod output;
mod plans;
mod rewards;
mod sandbox;
mod solvers;
mod solving;
mod unprobed_faults;
mod uses;
