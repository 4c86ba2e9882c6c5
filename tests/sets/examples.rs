//! Runs the checks that the examples carry.

#[path = "../../examples/denoise.rs"]
mod denoise;
#[path = "../../examples/own_oracle.rs"]
mod own_oracle;
#[path = "../../examples/patrol.rs"]
mod patrol;
#[expect(dead_code, reason = "its `main` reads the command line")]
#[path = "../../examples/spectral_fit.rs"]
mod spectral_fit;
