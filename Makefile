.PHONY: demo test lint bench

demo: ## Solve a bundled game
	cargo run --release --locked --quiet -- solve examples/games/blotto.toml

test: ## Run every test
	cargo test --workspace --locked

lint: ## Check the formatting, the lints and the API documentation
	cargo fmt --all --check
	cargo clippy --workspace --all-targets --locked -- --deny warnings
	cargo clippy --lib --no-default-features --locked -- --deny warnings
	RUSTDOCFLAGS="--deny warnings" cargo doc --no-deps --locked
