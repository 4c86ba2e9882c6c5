"""The solvers that cantle is compared with. They share no code with it."""
