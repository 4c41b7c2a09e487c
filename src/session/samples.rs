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

/// The sample in a folder of `samples/`, which has the named files besides `_mps` and `story.txt`.
macro_rules! sample {
    ($name:literal $(, $field:ident: $file:literal)*) => {{
        const TEXT: (&str, &str) = title_and_story(include_str!(concat!("../../samples/", $name, "/story.txt")));
        Sample {
            name: $name,
            title: TEXT.0,
            story: TEXT.1,
            mps: include_str!(concat!("../../samples/", $name, "/_mps")),
            $($field: include_str!(concat!("../../samples/", $name, "/", $file)),)*
            ..BLANK
        }
    }};
}

const BLANK: Sample = Sample { name: "", title: "", story: "", mps: "", specs: "", crit: "" };

/// The tutorial comes first.
pub static SAMPLES: &[Sample] = &[
    sample!("mann04", specs: "_specs", crit: "_crit"),
    sample!("flood", specs: "_specs", crit: "_crit"),
    sample!("energy", crit: "_crit"),
    sample!("diet", crit: "_crit"),
    sample!("mann02", specs: "_specs"),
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
