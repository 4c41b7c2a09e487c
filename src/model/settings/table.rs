//! Every statement, described once. The parser, the editor's completion, F1 and the manual all read this table.

use super::{Parameter, Scope, Statement};

macro_rules! statements {
    ($($key:ident, $scope:ident, $keywords:expr, $form:expr, $meaning:expr, $help:expr;)*) => {
        /// What a statement sets. Statements that undo each other, such as `SCALE` and `NOSCALE`, share a key.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Key { $($key),* }

        /// In the order of [`Key`].
        pub const STATEMENTS: &[Statement] = &[$(Statement {
            key: Key::$key, scope: Scope::$scope, keywords: &$keywords, form: $form, meaning: $meaning, help: $help,
        }),*];
    };
}

const OFF: Parameter = Parameter::Switch { default: 0 };
const ON: Parameter = Parameter::Switch { default: 1 };
const MANY: usize = u32::MAX as usize;
const HUGE: f64 = 1e30;

const fn integer(default: usize, least: usize, most: usize) -> Parameter {
    Parameter::Integer { default, least, most }
}

const fn real(default: f64, least: f64, most: f64) -> Parameter {
    Parameter::Real { default, least, most }
}

const SIZE_HELP: &str = "The 1988 program reserved its memory from this figure. Memory now grows with the model, so \
    the statement is accepted and limits nothing.";

statements! {
    Sense, Model, ["MINIMIZE", "MAXIMIZE"], OFF,
    "Direction of the objective",
    "Wins over the direction that the model file states with OBJSENSE or a *SENSE comment. With neither, the \
     objective is minimised. Criteria from a criteria file have directions of their own.";

    Objective, Model, ["OBJECTIVE"], Parameter::Name { default: "the first N row" },
    "The N row to optimise",
    "Names the objective of a single-criterion problem. The other N rows are computed but constrain nothing. GOAL \
     means the same.";

    Rhs, Model, ["RHS"], Parameter::Name { default: "the first set" },
    "The set of right-hand sides and ranges to use",
    "An MPS file may hold several scenarios as named sets in its RHS section. The set of ranges with the same name \
     is taken with it; failing that, the first set of ranges that is not named like another scenario.";

    Ranges, Model, ["RANGES"], Parameter::Name { default: "follows RHS" },
    "The set of ranges to use",
    "Needed only when the RANGES section holds several sets that are not named like the sets of right-hand sides.";

    Bounds, Model, ["BOUNDS"], Parameter::Name { default: "the first set" },
    "The set of bounds to use",
    "An MPS file may hold several named sets in its BOUNDS section. A column that the chosen set leaves out keeps \
     LBOUND and UBOUND.";

    Name, Model, ["NAME"], Parameter::Name { default: "from the model file" },
    "The problem's name",
    "Shown on the screen and written to the result files, in place of the name on the model's NAME line.";

    LBound, Model, ["LBOUND"], Parameter::Bound { default: 0.0, none: f64::NEG_INFINITY },
    "Lower bound of columns that state none",
    "The BOUNDS section overrides it column by column. LBOUND NONE lets the columns go negative.";

    UBound, Model, ["UBOUND"], Parameter::Bound { default: f64::INFINITY, none: f64::INFINITY },
    "Upper bound of columns that state none",
    "The BOUNDS section overrides it column by column. A large UBOUND turns an unbounded problem into one whose \
     solution shows the columns that run away.";

    MiZero, Model, ["NOMIZERO", "MIZERO"], OFF,
    "Whether MI and PL also set the other bound to zero",
    "Under MIZERO, as in 1988, MI confines a column to values up to 0 and PL to values from 0 up. Under NOMIZERO, \
     as in today's solvers, each removes one bound and leaves the other. A folder's _mps is read under MIZERO \
     unless the specs say otherwise.";

    Nt, Model, ["NT"], integer(0, 0, MANY),
    "Number of periods",
    "Periods are found from the columns' names, so NT is optional. When stated, it must agree with the model, and \
     the quadratic term (QCF) then leaves the state variables out. NT 0 states nothing.";

    Time, Model, ["TIME"], Parameter::Name { default: "found from the model" },
    "Which index of a variable is time",
    "Overrides the guess for the variables of the matching columns. Write a pattern with {t} at each index of time, as \
     in TIME Inv(*,{t},*) or TIME p({t},{t},*). TIME NONE:cap(*) says that the matching columns have no time. Several \
     patterns, on one line or on more, all apply. TIME NONE makes the model static, except for the patterns that \
     follow it.";

    Nstv, Model, ["NSTV"], integer(0, 0, MANY),
    "Number of state variables in each period",
    "A state variable is a column named like the row that defines it. They are found without NSTV; when stated, it \
     must agree with the model. NSTV 0 states nothing.";

    Qcf, Model, ["QCF"], real(0.0, 0.0, HUGE),
    "Weight of the quadratic term",
    "Adds QCF/2 times the squared distance from a centre to a minimised objective, and subtracts it from a \
     maximised one. The centre is zero unless --centre gives one. With NT stated, state variables are left out. \
     For single-criterion problems only.";

    Bign, Model, ["BIGN"], real(1e20, 1.0, f64::MAX),
    "Magnitude from which a limit is infinite",
    "A bound, right-hand side or range this large or larger is no limit at all. Lower it for a file that writes \
     infinity as, say, 1e10. If it is stated, the user file has it for a missing limit, and otherwise 1e30.";

    Tzero, Model, ["TZERO"], real(2.22e-16, 0.0, 1.0),
    "Magnitude below which a number is zero",
    "Smaller coefficients, right-hand sides, ranges and bounds are replaced by zero, and a note counts them.";

    Continuous, Model, ["NOCONTINUOUS", "CONTINUOUS"], OFF,
    "Whether integer columns are relaxed",
    "CONTINUOUS drops the integrality and keeps the bounds. That is quick, but the plan may be fractional, and better \
     than any with whole numbers.";

    Accept, Reading, ["NOACCEPT", "ACCEPT"], OFF,
    "Whether an entry given twice is accepted",
    "Under ACCEPT, two coefficients for the same row and column are summed, and the later of two right-hand sides \
     or ranges counts, each with a warning. Under NOACCEPT they are errors.";

    Modify, Reading, ["NOMODIFY", "MODIFY"], OFF,
    "Whether the folder's _modif is applied",
    "The file changes coefficients, right-hand sides, ranges, bounds and row types after the model is read. Beside \
     NAME.mps it is NAME.modif. --modif names a file directly and needs no statement.";

    MErrors, Reading, ["MERRORS"], integer(50, 1, 100_000),
    "Number of errors after which reading stops",
    "All errors in a file are reported together, up to this number.";

    Multi, Criteria, ["NOMULTI", "MULTI"], OFF,
    "Whether the problem has several criteria",
    "A criteria file makes the problem multicriteria unless NOMULTI is stated. MULTI without a criteria file takes \
     every N row as a criterion, in the objective's direction.";

    Relative, Criteria, ["ABSOLUTE", "RELATIVE"], ON,
    "How criteria are made comparable",
    "RELATIVE measures each criterion's miss against its range from utopia to nadir. ABSOLUTE, as in 1988, measures \
     it in the criterion's own units, so one with large numbers can drown the others.";

    Meps, Criteria, ["MEPS"], real(0.01, 0.0, 1e6),
    "Weight of the sum of misses in the achievement",
    "The achievement is the largest miss plus MEPS times the sum of all misses. A larger MEPS accepts a loss in the \
     worst criterion for a large enough gain in the others. The answer is Pareto-optimal even with MEPS 0.";

    Method, Solver, ["METHOD"], Parameter::Choice { words: &["AUTO", "INTERIOR", "CG"] },
    "The solver's engine",
    "INTERIOR takes Newton steps on a sparse factorisation, and is fast and accurate. CG is the method of 1988: \
     conjugate gradients, which need little memory. AUTO takes INTERIOR unless its factor would not fit in memory.";

    Vertex, Solver, ["VERTEX"], Parameter::Choice { words: &["AUTO", "ALWAYS", "NEVER"] },
    "Whether a plan is finished at a vertex",
    "At a vertex zeros are zero, ties are broken exactly, and the next solve can start from its basis. AUTO finishes \
     there where that is cheap, and wherever the plan cannot be confirmed otherwise. With NEVER such a solve ends as \
     failed. A quadratic objective has no such finish.";

    Threads, Solver, ["THREADS"], integer(0, 0, 1024),
    "Number of threads; 0 takes all cores",
    "Threads share the solves of a payoff table, a sweep, a front or ranges, and two share a large solve. With 0, only as many \
    run as fit in half the memory.";

    Feas, Solver, ["FEAS"], real(1e-5, 1e-14, 0.1),
    "Feasibility tolerance",
    "The largest relative residual of an optimal answer. CG ends at the first point within it. The interior engine \
     aims for 1e-8, or for FEAS if that is less, and accepts FEAS where it falls short. Unless it is stated, each \
     engine keeps its own tolerance, which is tighter than the 1988 default shown here.";

    MipGap, Solver, ["MIPGAP"], real(1e-4, 0.0, 1.0),
    "The gap at which a plan with integers is optimal",
    "How far the plan may be from the search's bound: relative for an objective or a utopia, and a share of the scales \
     for the achievement.";

    MIter, Solver, ["MITER"], integer(0, 0, MANY),
    "Iteration limit; 0 lets the engine choose",
    "Counts Newton steps, or under METHOD CG multiplier updates, where the automatic limit is twice the number of \
     rows and columns and at least 1000. A solve that reaches it ends with status limit.";

    MTime, Solver, ["MTIME"], real(10.0, 1e-6, 1e7),
    "Time limit of one solve or payoff table, in minutes",
    "A solve that reaches it ends with status limit, and a search for integers with its best plan. Fractions are \
     allowed: MTIME 0.5 is thirty seconds.";

    Scale, Solver, ["NOSCALE", "SCALE"], ON,
    "Whether rows and columns are scaled",
    "Scaling brings the coefficients near 1 before solving. Results are always in the model's own units.";

    ItScal, Cg, ["ITSCAL"], integer(30, 0, 10_000),
    "Most passes of scaling",
    "Scaling ends after this many passes, or earlier by SEPS or SEP1.";

    Seta, Cg, ["SETA"], real(0.5, 0.0, 1.0),
    "Scaling: weight of right-hand sides and ranges",
    "How much they count beside the matrix's coefficients when the scales are chosen.";

    Sbeta, Cg, ["SBETA"], real(0.5, 0.0, 1.0),
    "Scaling: weight of bounds",
    "How much they count beside the matrix's coefficients when the scales are chosen.";

    Seps, Cg, ["SEPS"], real(0.985, 0.0, 1.0),
    "Scaling: least progress of a pass",
    "Scaling ends when a pass leaves more than this share of the coefficients' spread.";

    Sep1, Cg, ["SEP1"], real(0.01, 0.0, 1.0),
    "Scaling: accuracy",
    "Scaling ends when the gradient of the coefficients' spread has fallen to this share of its first value.";

    Ro, Cg, ["RO"], real(1.0, 1e-12, 1e12),
    "First penalty",
    "The weight of squared violations in the augmented Lagrangian. A larger one needs fewer multiplier updates, but \
     makes each harder.";

    Rost, Cg, ["ROST"], real(2.0, 1.0, 1e6),
    "Usual growth of the penalty",
    "The factor by which the penalty grows, up to ROMX, after a cheap multiplier update that halved the \
     violations.";

    Ros2, Cg, ["ROS2"], real(4.0, 1.0, 1e6),
    "Fast growth of the penalty",
    "Used in place of ROST after an update that did not halve the violations.";

    Romx, Cg, ["ROMX"], real(512.0, 1e-12, 1e15),
    "Largest penalty",
    "When stated, the penalty stops growing here. Otherwise the engine may pass the default when it stalls.";

    RegZero, Cg, ["NOREGUL", "REGZERO"], OFF,
    "Whether the problem is regularised towards zero",
    "REGZERO adds a fading multiple of the squared length of the solution, which steadies degenerate problems and \
     favours the shortest of several optima. RETA, RSET and RMET set how it fades.";

    Reta, Cg, ["RETA"], real(0.0, 0.0, HUGE),
    "First regularisation parameter; 0 is automatic",
    "The regularising term is divided by it. That term draws towards the last iterate, or under REGZERO towards \
     zero. The automatic value is 1 over the largest coefficient's magnitude.";

    Rset, Cg, ["RSET"], real(0.0, 0.0, HUGE),
    "Growth of the regularisation parameter; 0 is automatic",
    "The factor by which the parameter grows, up to RMET. The automatic value is ROST squared.";

    Rmet, Cg, ["RMET"], real(0.0, 0.0, HUGE),
    "Largest regularisation parameter; 0 is automatic",
    "The automatic value is 10000 over the square root of FEAS. A stated one that stalls the method gives way, \
     with a note.";

    Precondition, Cg, ["NOPRE", "PREC", "PREM"], OFF,
    "Preconditioning of the conjugate gradients",
    "PREC divides by the Hessian's diagonal. PREM takes a symmetric Gauss-Seidel sweep, which needs fewer but \
     dearer steps, and leaves the states uneliminated. NOPRE switches both off.";

    Spirit, Cg, ["NOSPIR", "SPIRIT"], OFF,
    "Whether a starting point is computed",
    "SPIRIT spends some steps on reducing the violations before the first multiplier iteration.";

    ComMult, Cg, ["NOCOMMULT", "COMMULT"], OFF,
    "Whether the first multipliers are estimated",
    "COMMULT implies SPIRIT, and estimates the multipliers at its starting point by least squares. Otherwise they \
     start at zero.";

    GetFeas, Cg, ["NOGETFEAS", "GETFEAS"], OFF,
    "Whether feasibility is checked before optimising",
    "Finds an infeasible model sooner, and costs extra iterations on a feasible one.";

    IFeas, Cg, ["IFEAS"], integer(2, 1, 2),
    "When feasibility is checked during the solve",
    "1 checks after the first multiplier update; 2 checks only when the violations stop falling.";

    Eps, Cg, ["EPS"], real(0.0, 0.0, HUGE),
    "First accuracy of the inner minimisation; 0 is automatic",
    "With EPS and EPSS both 0, a minimisation ends when its error is half the move that it makes. Stating either \
     ends it when the gradient, relative to a typical cost, is below EPS over the penalty; an unstated EPS is then \
     1.";

    Epss, Cg, ["EPSS"], real(0.0, 0.0, 1.0),
    "Tightening of the inner accuracy; 0 is automatic",
    "The factor by which the inner minimisation's tolerance shrinks after a multiplier update, down to EPSM. It is \
     0.5 when only EPS is stated.";

    Epsm, Cg, ["EPSM"], real(1.5e-8, 1e-16, 1.0),
    "Finest accuracy of the inner minimisation",
    "When stated, no minimisation of the augmented Lagrangian is asked for a smaller gradient than this. Otherwise \
     the floor is the level of rounding. A floor that stalls the method gives way, with a note.";

    Epsd, Cg, ["EPSD"], real(0.0, 0.0, 0.1),
    "Optimality tolerance; 0 takes FEAS",
    "The largest error in the dual conditions that a solution may have.";

    INorm, Cg, ["INORM"], integer(1, 0, 1),
    "Norm of the stopping test",
    "1 takes the largest component; 0 takes the Euclidean norm, which is stricter.";

    MsIter, Cg, ["MSITER"], integer(0, 0, MANY),
    "Most steps of one inner minimisation; 0 is automatic",
    "The automatic limit is the number of columns times the number of rows and columns, and at least 1000.";

    ItLog, Cg, ["ITLOG"], integer(0, 0, MANY),
    "Detail of the iteration log",
    "0 logs a line for each multiplier update. A positive n also logs every n-th conjugate gradient step.";

    ISecure, Cg, ["ISECURE"], integer(500, 1, MANY),
    "Steps between checkpoints of a batch run",
    "Counts conjugate gradient steps. An interrupted batch run resumes from its last checkpoint. With either \
     engine, it also stores its state after the dialogue and after the payoff table.";

    Small, Output, ["SMALL"], real(1e-6, 0.0, 1.0),
    "Magnitude below which result files show zero",
    "It tidies the printed solution, and changes no computation.";

    ByRows, Output, ["NOBROWS", "BYROWS"], OFF,
    "Whether the matrix is listed by rows",
    "_byrows lists each row with its limits and coefficients. A batch run writes it under BYROWS; an export writes \
     it unless NOBROWS is stated.";

    ByCols, Output, ["NOBCOLS", "BYCOLS"], OFF,
    "Whether the matrix is listed by columns",
    "_bycols lists each column with its bounds and coefficients. A batch run writes it under BYCOLS; an export \
     writes it unless NOBCOLS is stated.";

    MpsOut, Output, ["NOMPS", "MPSOUT"], OFF,
    "Whether the problem is written as MPS",
    "_mpso holds the problem as solved, with its modifications and criteria, for any other solver to read. A batch \
     run writes it under MPSOUT; an export writes it unless NOMPS is stated.";

    Parallel, Output, ["NOPARALLEL", "PARALLEL"], OFF,
    "Whether the log lists parallel rows",
    "Of two parallel rows, one is redundant or the two can be merged into a range. `hybrid check` and the \
     diagnostics view always look for them.";

    Print, Output, ["NOPRINT", "PRINT"], OFF,
    "Whether statements are echoed to the log",
    "Each line of the specs or the modifications is echoed from PRINT until NOPRINT.";

    MRows, Obsolete, ["MROWS"], integer(100, 0, MANY), "Room for rows; limits nothing", SIZE_HELP;
    MCols, Obsolete, ["MCOLS"], integer(500, 0, MANY), "Room for columns; limits nothing", SIZE_HELP;
    MElem, Obsolete, ["MELEM"], integer(2500, 0, MANY), "Room for coefficients; limits nothing", SIZE_HELP;
    MDiff, Obsolete, ["MDIFF"], integer(2500, 0, MANY), "Room for distinct numbers; limits nothing", SIZE_HELP;
    MaxCrit, Obsolete, ["MAXCRIT"], integer(10, 0, MANY), "Room for criteria; limits nothing", SIZE_HELP;
}

/// Other spellings that people use, and the keyword that each stands for.
pub const ALIASES: &[(&str, &str)] = &[
    ("MIN", "MINIMIZE"),
    ("MAX", "MAXIMIZE"),
    ("GOAL", "OBJECTIVE"),
    ("OBJ", "OBJECTIVE"),
    ("NOBYROWS", "NOBROWS"),
    ("NOBYCOLS", "NOBCOLS"),
    ("NO-PRINT", "NOPRINT"),
];
