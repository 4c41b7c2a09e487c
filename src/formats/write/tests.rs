//! The result files, read back.
