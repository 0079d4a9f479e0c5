//! The pipe driver, on real solvers and on scripted faulty ones.

mod drivers;
mod faults;
mod installing;
mod recording;
