.PHONY: demo test lint reproduce figures experiments-built

demo: ## Solve a bundled game
	cargo run --release --locked -- solve examples/games/blotto.toml

test: ## Run every test
	cargo test --workspace --locked

lint: ## Check the formatting, the lints and the API documentation
	cargo fmt --all --check
	cargo clippy --workspace --all-targets --locked -- --deny warnings
	cargo clippy --lib --no-default-features --locked -- --deny warnings
	RUSTDOCFLAGS="--deny warnings" cargo doc --no-deps --locked

EXPERIMENTS := transfer illustration scaling rates convergence certificates explicit flow inequalities oracles beyond errata
EXPERIMENT := cargo run --release --locked --quiet --package cantle-experiments --bin

# Experiments take timings, so they run one at a time.
.NOTPARALLEL:

reproduce: $(EXPERIMENTS:%=experiment-%) figures ## Rerun every experiment, and write the figures and the report

figures: ## Redraw the figures and rewrite the report from the saved data
	@$(EXPERIMENT) report

experiment-%: experiments-built ## Rerun one experiment and redraw its figure
	@$(EXPERIMENT) $*

experiments-built:
	cargo build --release --locked --package cantle-experiments --bins

include experiments/peers/bench.mk
