//! The problems that are built into the binary.

/// A problem's files as text.
#[derive(Debug, PartialEq)]
pub struct Sample {
    pub name: &'static str,
    pub title: &'static str,
    /// A paragraph for the start screen.
    pub story: &'static str,
    pub(super) mps: &'static str,
    pub(super) specs: &'static str,
    pub(super) crit: &'static str,
}

/// The tutorial comes first.
pub static SAMPLES: &[Sample] = &[
    Sample {
        name: "mann04",
        title: "Tutorial: consume now or invest",
        story: "A small economy over four periods, from the 1988 guide. Three wishes pull against each other: much \
                consumption in all, consumption close to a target path, and much capital at the end.",
        mps: include_str!("../../samples/mann04/_mps"),
        specs: include_str!("../../samples/mann04/_specs"),
        crit: include_str!("../../samples/mann04/_crit"),
    },
    Sample {
        name: "mann02",
        title: "The same economy with one objective",
        story: "Two periods and a single objective, from the 1988 guide. Its second set of right-hand sides asks for \
                more capital than can be built, which shows how a conflict is explained.",
        mps: include_str!("../../samples/mann02/_mps"),
        specs: include_str!("../../samples/mann02/_specs"),
        crit: "",
    },
];
