//! The problems that are built into the binary.

/// A problem's files as text.
#[derive(Debug, PartialEq)]
pub struct Sample {
    pub name: &'static str,
    pub title: &'static str,
    /// A paragraph for the start screen.
    pub story: &'static str,
    pub mps: &'static str,
    pub specs: &'static str,
    pub crit: &'static str,
}

/// A file of a sample's folder.
macro_rules! text {
    ($name:literal, "") => {
        ""
    };
    ($name:literal, $file:literal) => {
        include_str!(concat!("../../../samples/", $name, "/", $file))
    };
}

/// The sample in a folder of `samples/`, given the names of its model, specs and criteria files, or "" for none.
macro_rules! sample {
    ($name:literal, $model:literal, $specs:tt, $crit:tt) => {{
        let (title, story) = title_and_story(text!($name, "story.txt"));
        Sample {
            name: $name,
            title,
            story,
            mps: text!($name, $model),
            specs: text!($name, $specs),
            crit: text!($name, $crit),
        }
    }};
}

/// Those of the tutorial's chapters come first.
pub static SAMPLES: &[Sample] = &[
    sample!("power", "power.lp", "", "power.crit"),
    sample!("valley", "valley.lp", "", ""),
    sample!("mann04", "_mps", "_specs", "_crit"),
    sample!("boilers", "boilers.lp", "", "boilers.crit"),
    sample!("flood", "_mps", "_specs", "_crit"),
    sample!("energy", "_mps", "", "_crit"),
    sample!("diet", "_mps", "", "_crit"),
    sample!("mann02", "_mps", "_specs", ""),
];

/// The first line, and the rest.
const fn title_and_story(text: &str) -> (&str, &str) {
    let mut end = 0;
    while text.as_bytes()[end] != b'\n' {
        end += 1;
    }
    let (title, story) = text.split_at(end);
    (title.trim_ascii(), story.trim_ascii())
}
