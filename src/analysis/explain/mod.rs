//! What is wrong with a model: statistics, findings, conflicts and rays.
