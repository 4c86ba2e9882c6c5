//! The built-in sets, each against an independent account of it.

#[path = "../support/mod.rs"]
mod support;

mod cases;
mod combined;
mod continuous;
mod errors;
mod finite;
mod spectral;
mod total_variation;
