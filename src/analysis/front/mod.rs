//! The Pareto front, approximated from inside and outside.
