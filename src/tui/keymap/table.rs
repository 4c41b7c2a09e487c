//! Every key. An earlier row wins over a later one, and comes first in the key bar.

use super::Action::*;
use super::Motion::{Down, First, Last, PageDown, PageUp, Up};
use super::{Binding, Mode, PaneId, Scope, View};

const CRITERIA: Scope = Scope::Panes(&[PaneId::Criteria]);
const PLOT: Scope = Scope::Panes(&[PaneId::Trajectories, PaneId::Overlay]);
const SERIES: Scope = Scope::Panes(&[PaneId::Trajectories, PaneId::Values, PaneId::Overlay]);
const OWN_SERIES: Scope = Scope::Panes(&[PaneId::Trajectories, PaneId::Values]);
const OWN_PLOT: Scope = Scope::Panes(&[PaneId::Trajectories]);
const VALUES: Scope = Scope::Panes(&[PaneId::Values]);
const PLAN: Scope = Scope::Panes(&[PaneId::Plan]);
const VERDICT: Scope = Scope::Panes(&[PaneId::Verdict]);
const SPECS: Scope = Scope::Panes(&[PaneId::Specs]);
const WIDE: Scope = Scope::Panes(&[PaneId::Log, PaneId::Comparison]);
const BROWSER: Scope = Scope::Panes(&[PaneId::Browser]);
const ENTRIES: Scope = Scope::Panes(&[PaneId::Entries]);
const MODEL: Scope = Scope::Panes(&[PaneId::Browser, PaneId::Entries]);
const REQUIREMENTS: Scope = Scope::Panes(&[PaneId::Requirements]);
const CHANGES: Scope = Scope::Panes(&[PaneId::Changes]);
const SCENARIOS: Scope = Scope::Panes(&[PaneId::Scenarios]);
const PLANS: Scope = Scope::Panes(&[PaneId::Plans]);
const FRONTS: Scope = Scope::Panes(&[PaneId::Front, PaneId::Fronts]);
/// The panes that select rows or columns.
const SELECTING: Scope = Scope::Panes(&[PaneId::Variables, PaneId::Browser, PaneId::Entries, PaneId::Plan]);
const VARIABLES: Scope = Scope::Panes(&[PaneId::Variables]);
const RANGES: Scope = Scope::Panes(&[PaneId::Ranges]);
const MOVERS: Scope = Scope::Panes(&[PaneId::Movers]);
const COMPARED: Scope = Scope::Panes(&[PaneId::Comparison, PaneId::Movers]);
const SOLUTIONS: Scope = Scope::Panes(&[PaneId::Solutions]);
const FRONT: Scope = Scope::Panes(&[PaneId::Front]);
const FINDINGS: Scope = Scope::Panes(&[PaneId::Findings]);
/// The lists that have no search of their own.
const LISTS: Scope = Scope::Panes(&[
    PaneId::Variables,
    PaneId::Ranges,
    PaneId::Entries,
    PaneId::Requirements,
    PaneId::Changes,
    PaneId::Scenarios,
    PaneId::Plans,
    PaneId::Plan,
    PaneId::Log,
    PaneId::Solutions,
    PaneId::Comparison,
    PaneId::Movers,
    PaneId::Findings,
]);
const START: Scope = Scope::Modes(&[Mode::Start]);
const LOADING: Scope = Scope::Modes(&[Mode::Loading]);
const CELL: Scope = Scope::Modes(&[Mode::Cell]);
const SPECS_TEXT: Scope = Scope::Modes(&[Mode::SpecsText]);
const SEARCH: Scope = Scope::Modes(&[Mode::Search]);
const HELP: Scope = Scope::Modes(&[Mode::Help]);
const FORM: Scope = Scope::Modes(&[Mode::Form]);
const CHOICE: Scope = Scope::Modes(&[Mode::Picker, Mode::Question]);
const FILES: Scope = Scope::Modes(&[Mode::Files]);
const TERMS: Scope = Scope::Modes(&[Mode::Terms]);
const PAYOFF: Scope = Scope::Modes(&[Mode::Payoff]);
const READING: Scope = Scope::Modes(&[Mode::Help, Mode::Errors, Mode::Terms, Mode::Payoff]);
const ASKING: Scope =
    Scope::Modes(&[Mode::Cell, Mode::Form, Mode::Picker, Mode::Question, Mode::Files, Mode::Expression, Mode::Change]);
const CHANGE: Scope = Scope::Modes(&[Mode::Change]);
const EXPRESSION: Scope = Scope::Modes(&[Mode::Expression]);

macro_rules! bindings {
    ($($scope:expr, $keys:literal, $action:expr, $label:literal, $meaning:literal;)*) => {
        pub const BINDINGS: &[Binding] =
            &[$(Binding { scope: $scope, keys: $keys, action: $action, label: $label, meaning: $meaning }),*];
    };
}

bindings! {
    CRITERIA, "+ =", Nudge(1), "steer", "Raise the selected criterion's RFP, and solve";
    CRITERIA, "- _", Nudge(-1), "steer", "Lower the selected criterion's RFP, and solve";
    CRITERIA, "Enter", Enter, "edit", "Edit the selected cell; typing a number does the same";
    CRITERIA, "←", Left, "", "Select the column to the left";
    CRITERIA, "→", Right, "", "Select the column to the right; more scroll into sight";
    CRITERIA, "Backspace", Back, "", "Return the selected cell to its default";
    CRITERIA, "Space", Toggle, "on/off", "Switch the criterion on or off";
    CRITERIA, "w", Weight, "weight", "Edit the criterion's weight";
    CRITERIA, "v", Reservation, "", "Edit the reservation level: the worst value still acceptable";
    CRITERIA, "l", Limit, "limit", "Edit the hard limit";
    CRITERIA, "b", Utopia, "best", "Solve for this criterion's best value, its utopia; again to switch the rest back on";
    CRITERIA, "c", Change, "", "Change the criterion's expression, coefficients or reference trajectory";
    CRITERIA, "C", Redefine, "", "Redefine the criterion: what it measures, and its type";
    CRITERIA, "n", Rename, "", "Rename the criterion, or give it a unit and a description";
    CRITERIA, "Del D", Remove, "", "Remove the criterion";
    CRITERIA, "/", Find, "plot", "Find a criterion, variable or trajectory to plot";

    CHANGES, "+ =", Nudge(1), "amount", "Raise what the change adds or sets, and solve";
    CHANGES, "- _", Nudge(-1), "amount", "Lower what the change adds or sets, and solve";
    CHANGES, "Space", Toggle, "on/off", "Switch the change on or off, and solve";
    CHANGES, "n", Insert, "scenario", "Turn the changes that are on into a scenario";
    CHANGES, "Enter c", Enter, "edit", "Edit the change, or rename it";
    CHANGES, "Del D", Remove, "", "Remove the change";

    SCENARIOS, "Enter", Enter, "go in", "Make the scenario, or the joint model, the problem";
    SCENARIOS, "J", Share, "share", "Choose the variables that all scenarios share, for one plan for all";
    SCENARIOS, "c w", Change, "chance", "Give the scenario a probability, or another name";
    SCENARIOS, "L", LoadFile, "file", "Add a model file as a scenario";
    SCENARIOS, "n", Insert, "new", "Turn the changes that are on into a scenario";
    SCENARIOS, "Del D", Remove, "", "Remove the scenario; on the joint model, share nothing";
    SCENARIOS, "C", Tabulate, "", "Export the plans in the scenarios as CSV";
    PLANS, "←", Left, "scenario", "Select the scenario to the left";
    PLANS, "→", Right, "scenario", "Select the scenario to the right; more scroll into sight";
    PLANS, "X", NextX, "criterion", "Show the next criterion";
    PLANS, "i", Explain, "why", "Tell all about the selected plan in the selected scenario";
    PLANS, "Enter", Enter, "go in", "Make the selected scenario the problem";
    PLANS, "c C", Tabulate, "CSV", "Export the plans in the scenarios as CSV";

    SERIES, "/", Find, "find", "Find a plot by a few letters of its name";
    PLOT, "↑ k", Move(Up), "other", "Show the previous plot";
    PLOT, "↓ j", Move(Down), "other", "Show the next plot";
    PLOT, "←", Left, "read", "Move the cursor to an earlier period, and read its values";
    PLOT, "→", Right, "read", "Move the cursor to a later period, and read its values";
    PLOT, "PgUp", Move(PageUp), "", "Move the cursor a tenth of the plot to the left";
    PLOT, "PgDn", Move(PageDown), "", "Move the cursor a tenth of the plot to the right";
    VALUES, "v", Tabulate, "plot", "Return from the table of values to the plot";
    VALUES, "←", Left, "other", "List the previous plot";
    VALUES, "→", Right, "other", "List the next plot";
    SERIES, "Space", Toggle, "pin", "Pin the plot to the dashboard, or unpin it";
    PLOT, "y", Restyle, "form", "Change the plot's form: stack, lines or duration curve";
    SERIES, "X", NextX, "", "Part a variable's plot by its next index";
    PLOT, "[", ZoomOut, "zoom", "Zoom out to twice as many periods";
    PLOT, "]", ZoomIn, "zoom", "Zoom in on the periods around the cursor";
    PLOT, "^", Peak, "", "Put the cursor on the plot's highest value";
    OWN_PLOT, "v", Tabulate, "table", "List the values in a table";
    OWN_SERIES, "Enter c", Change, "reference", "Edit the reference trajectory, by period or range";
    OWN_SERIES, "L", LoadFile, "", "Load the reference trajectory from a CSV file";
    PLOT, "b", Bounds, "bounds", "Show or hide the bounds";
    OWN_PLOT, "l", Earlier, "earlier", "Show or hide earlier solutions: the marked ones, or else the last";

    PLAN, "Enter", Enter, "inspect", "Show the column in the model browser";
    VERDICT, "A Enter", Relax, "relax", "Apply the smallest relaxation, and solve";
    VERDICT, "/", Find, "go to", "Go to one of the rows or columns named";
    SPECS, "Enter i", Enter, "edit", "Edit the specs";
    SPECS, "n", Insert, "new statement", "Pick a statement from the list of all, and add it";
    WIDE, "←", Left, "column", "Select the column to the left";
    WIDE, "→", Right, "column", "Select the column to the right; more scroll into sight";

    BROWSER, "/", Find, "search", "Search the names of rows or columns";
    BROWSER, "c", Change, "change", "Change the row's right-hand side, range or type, or the column's bounds";
    BROWSER, "b", Filter, "binding", "List all, only those that bind, or only the binding inequalities";
    BROWSER, "Enter", Enter, "entries", "Go to the coefficients of the row or column";
    BROWSER, "i", Ranging, "ranging", "Find how far the bound or cost can move before the duals or the plan change";
    BROWSER, "D", DualUnit, "dual unit", "Give the duals in the units of the next criterion, or of the achievement";
    BROWSER, "←", Left, "rows/columns", "List the rows";
    BROWSER, "→", Right, "rows/columns", "List the columns";
    ENTRIES, "Enter", Enter, "follow", "Jump to the column or row of this coefficient";
    ENTRIES, "c", Change, "change", "Change the coefficient";
    MODEL, "Backspace", Back, "back", "Return to the row or column before the last jump";
    MODEL, "n", Insert, "new entry", "Add a coefficient to the row or column";
    VARIABLES, "Enter", Enter, "open", "Break the selection down by its next index, or show its one column";
    VARIABLES, "Space", Toggle, "plot", "Plot the selection, and pin it to the dashboard";
    VARIABLES, "w", Ranging, "ranges", "Find how far the marked lines, or the selection, can move in plans that are nearly as good";
    VARIABLES, "c", Change, "criterion", "Make the selection a criterion";
    VARIABLES, "Backspace", Back, "back", "Return to the list before";
    VARIABLES, "n", Insert, "require", "Make the selection a requirement";
    VARIABLES, "v", Tabulate, "pivot", "Pivot two indices into a table, or return to the list";
    VARIABLES, "*", Mark, "mark", "Mark the line for ranges, or unmark it";
    VARIABLES, "L", Rename, "label", "Give the variable or label a readable name, for screens and reports";
    VARIABLES, "X", NextX, "", "Put the next index across the table";
    VARIABLES, "→", Right, "index", "Break down by the next index; at the top, list the constraints; in a table, scroll";
    VARIABLES, "←", Left, "", "Break down by the index before; in a table, scroll back";
    VARIABLES, "b", Filter, "sort", "List the largest changes, totals or duals first, or the decisions";
    SELECTING, "!", AddChange, "what if", "What if? Change the costs, bounds or other data of the selection";
    SELECTING, "J", Share, "", "Let all scenarios share the selected columns, or no longer";

    RANGES, "←", Left, "end", "Select the least value";
    RANGES, "→", Right, "end", "Select the greatest value";
    RANGES, "Enter", Enter, "take this plan", "Make the plan at the selected end a solution in the history";
    REQUIREMENTS, "Del D", Remove, "revert", "Revert the selected modification of the model, or remove the requirement";
    REQUIREMENTS, "X", RevertAll, "revert all", "Revert all modifications of the model";
    REQUIREMENTS, "Enter", Enter, "go to", "Go to the changed row or column, or change the requirement";

    SOLUTIONS, "Space", Toggle, "mark", "Mark the solution for comparison, or unmark it";
    SOLUTIONS, "Enter", Enter, "restore", "Restore the solution with its inputs";
    SOLUTIONS, "n", Annotate, "note", "Annotate the solution with a note";
    SOLUTIONS, "Del D", Remove, "delete", "Delete the solution";
    SOLUTIONS, "Backspace", Back, "", "Unmark all solutions";
    SOLUTIONS, "c", Tabulate, "CSV", "Export the history as CSV";
    MOVERS, "Enter", Enter, "all labels", "List all the variable's labels that changed, or only the first";
    COMPARED, "c", Tabulate, "CSV", "Export the comparison as CSV";

    FRONT, "←", Left, "point", "Select the next point of the front to the left";
    FRONT, "→", Right, "point", "Select the next point of the front to the right";
    FRONT, "Enter", Enter, "pick", "Make the selected point the reference point, and solve";
    FRONTS, "X", NextX, "axes", "Put the next criterion on the horizontal axis";
    FRONTS, "Y", NextY, "axes", "Put the next criterion on the vertical axis";
    FRONT, "c", Refine, "tolerance", "Compute the front to a tolerance of your choice";
    FINDINGS, "Enter", Enter, "go to", "Go to the finding's row or column";
    LISTS, "/", Search, "search", "Go to a line of the list by a few of its letters";

    START, "/", Search, "", "Go to a line of the list by a few of its letters";
    START, "Enter", Enter, "open", "Open the selected item";
    START, "Del D", Remove, "", "Discard the selected unsaved work";
    LOADING, "Esc", Cancel, "cancel", "Stop opening the problem";
    CELL, "Enter", Enter, "accept", "Accept the number; an empty cell takes its default";
    SPECS_TEXT, "Esc", Cancel, "done", "Apply the specs and stop editing";
    SPECS_TEXT, "Tab", Complete, "complete", "Complete the keyword or name; with nothing to complete, go to the next pane";
    SEARCH, "Enter", Enter, "keep", "Keep the search and return to the list";
    SEARCH, "Esc", Cancel, "clear", "Clear the search";
    HELP, "Tab →", Right, "link", "Select the next link";
    HELP, "Shift-Tab ←", Left, "", "Select the previous link";
    HELP, "Enter", Enter, "follow", "Follow the selected link";
    HELP, "Backspace", Back, "back", "Return to the page before";
    HELP, "i", HelpIndex, "index", "Show the index of all pages";
    HELP, "/", Find, "search", "Search all pages";
    FORM, "Enter", Enter, "accept", "Accept all fields";
    FORM, "Tab", NextPane, "next field", "Go to the next field";
    FORM, "Shift-Tab", PreviousPane, "", "Go to the previous field";
    EXPRESSION, "Tab", Complete, "complete", "Take the selected variable, label or keyword";
    EXPRESSION, "Enter", Enter, "accept", "Accept the expression";
    CHANGE, "Enter", Enter, "accept", "Take the selected line; once the change is whole, apply it";
    CHANGE, "Tab", Complete, "complete", "Take the selected data, name or operation";
    CHOICE, "Enter", Enter, "choose", "Choose the selected line";
    FILES, "Enter", Enter, "open", "Open the selected line, or the path that you typed";
    FILES, "Tab", Complete, "look inside", "List the selected folder, even if it holds a problem";
    TERMS, "Enter c", Enter, "change", "Change the coefficient";
    TERMS, "n a", Insert, "new term", "Add a column to the criterion";
    TERMS, "/", Search, "search", "Go to a term by a few of its letters";
    TERMS, "Del D", Remove, "remove", "Remove the term";
    PAYOFF, "Enter", Enter, "aim at it", "Make the selected row the reference point, and solve";
    PAYOFF, "←", Left, "", "Select the column to the left";
    PAYOFF, "→", Right, "", "Select the column to the right; more scroll into sight";
    READING, "Esc q", Cancel, "close", "Close this box";
    ASKING, "Esc", Cancel, "cancel", "Leave without a change";

    Scope::Everywhere, "F1 ?", Help, "help", "Help on whatever has the focus";
    Scope::Working, "F5 r", Solve, "solve", "Solve for the present reference point";
    Scope::Working, "Tab", NextPane, "pane", "Go to the next pane";
    Scope::Working, "F2 s Ctrl-S", Save, "save", "Save a snapshot with a comment";
    Scope::Main, "F3 o Ctrl-O", Open, "open", "Open a snapshot or a model";
    Scope::Problem, "u Ctrl-Z", Undo, "undo", "Undo the last edit";
    Scope::Problem, "U Ctrl-Y Ctrl-R", Redo, "", "Redo the edit that was undone";
    Scope::Problem, "+ =", Nudge(1), "", "Raise the selected criterion's RFP, if the criteria are in sight";
    Scope::Problem, "- _", Nudge(-1), "", "Lower the selected criterion's RFP, if the criteria are in sight";
    Scope::Problem, "e", Show(View::Explore), "", "Explore: criteria, plots, specs and log";
    Scope::Problem, "m", Show(View::Model), "", "Model: variables, ranges, rows and columns";
    Scope::Problem, "h", Show(View::History), "", "History: compare, annotate and restore solutions";
    Scope::Problem, "f", Show(View::Front), "", "Front: plot the Pareto front and find the true nadir";
    Scope::Problem, "S", Show(View::Scenarios), "", "Scenarios: compare futures, and try each plan in each";
    Scope::Problem, "d", Show(View::Diagnostics), "", "Diagnostics: statistics and findings on the model";
    Scope::Problem, "a", AddCriterion, "add criterion", "Add a criterion or a requirement, as an expression";
    Scope::Problem, "!", AddChange, "what if", "What if? Change prices, demands or other data by pattern";
    Scope::Problem, "J", Share, "", "Choose the variables that all scenarios share, for a joint plan";
    Scope::Problem, "V", Variables, "", "List the variables with their totals, and what has changed";
    Scope::Problem, "N", Ranges, "", "Show the ranges of the plans that are nearly as good";
    Scope::Problem, "Q", Requirements, "", "List the requirements, to change or remove them";
    Scope::Problem, "W", WriteCriteria, "", "Write the criteria, requirements, changes and scenarios as a .crit file";
    Scope::Problem, "Ctrl-L", Reload, "", "Reload the model from its file, and keep the work";
    Scope::Problem, "P", Payoff, "payoff", "Show the payoff table";
    Scope::Problem, "M", Meps, "", "Edit MEPS, the share of the sum of misses in the achievement";
    Scope::Problem, "B", Sets, "", "Switch to another set of right-hand sides or bounds";
    Scope::Problem, "@", Time, "", "Choose which index of a variable is time";
    Scope::Problem, "A", Relax, "", "Apply the remedy on offer, a relaxation or a requirement, and solve";
    Scope::Problem, "K", Accept, "", "Keep the best plan so far, and end the search for integers";
    Scope::Problem, "E", Rescale, "", "Make the scales anew, from the best values found for estimated utopias";
    Scope::Problem, "p", Report, "report", "Write the report: one HTML page for the decision maker";
    Scope::Problem, "x", Export, "export", "Export the result files and CSV tables";
    Scope::Problem, "z", Maximise, "", "Zoom the pane to the full screen, or back";
    Scope::Working, "Shift-Tab", PreviousPane, "", "Go to the previous pane";
    Scope::Main, "O", StartScreen, "", "Show the start screen, with samples and recent files";
    Scope::Main, "R", Recover, "", "Recover unsaved work from an earlier run";
    Scope::Main, "t", Tutorial, "", "Start the guided tutorial, or go to its next step";
    Scope::Problem, "T", EndTutorial, "", "End the tutorial";
    Scope::Main, "I", HelpIndex, "", "Show the index of the help";
    Scope::Main, ": Ctrl-P", Palette, "menu", "Find any command by name";
    Scope::Main, "q", Quit, "quit", "Quit; unsaved work is kept and offered back";
    Scope::Everywhere, "Ctrl-C", Quit, "", "Quit, even from a dialog";
    Scope::Everywhere, "Esc", Cancel, "", "Cancel the running work, or go back";
    Scope::Everywhere, "↑ k", Move(Up), "", "Move up";
    Scope::Everywhere, "↓ j", Move(Down), "", "Move down";
    Scope::Everywhere, "PgUp", Move(PageUp), "", "Move up a page";
    Scope::Everywhere, "PgDn", Move(PageDown), "", "Move down a page";
    Scope::Everywhere, "Home g", Move(First), "", "Move to the start";
    Scope::Everywhere, "End G", Move(Last), "", "Move to the end";
}
