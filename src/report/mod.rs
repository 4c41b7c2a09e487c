//! One self-contained HTML page for the decision maker.
