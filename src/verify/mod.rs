//! Rigorous bounds, from the problem and the mixtures alone.
