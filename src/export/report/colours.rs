//! A colour means one thing on the whole page. Plans have strong ones, and the parts of a chart pale ones.

use indexmap::IndexSet;
use plotters::style::{Color, HSLColor, RGBColor};

/// The chosen plan's first. The first five can be told apart with any common colour blindness.
const PLANS: [u32; 9] = [0x0072b2, 0xb87400, 0x007f5c, 0xc24a00, 0x6a3d9a, 0x7a6a00, 0x8c564b, 0x00838f, 0x1a237e];

const PARTS: [u32; 12] = [
    0x8fb8de, 0xf2c166, 0x8ccf9a, 0xe99a94, 0xb7a3d9, 0xc9ab8c, 0xf0b6dc, 0xc9d45f, 0x6fd0cf, 0xa3a9b3, 0xffa25e,
    0x9aa86f,
];

/// Hues that step by this share of the circle never repeat, and neighbours differ most.
const GOLDEN: f64 = 0.381_966;

fn pick(palette: &[u32], position: usize, lightness: f64) -> RGBColor {
    let listed = palette.get(position).map(|code| code.to_be_bytes()).map(|[_, red, green, blue]| (red, green, blue));
    let (red, green, blue) =
        listed.unwrap_or_else(|| HSLColor((position as f64 * GOLDEN).fract(), 0.5, lightness).rgb());
    RGBColor(red, green, blue)
}

/// By the plan's position on the page.
pub fn of_plan(position: usize) -> RGBColor {
    pick(&PLANS, position, 0.33)
}

pub fn code(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The labels that the page has given a colour.
#[derive(Default)]
pub struct Parts(IndexSet<String>);

impl Parts {
    pub fn colour(&mut self, label: &str) -> RGBColor {
        let position = self.0.insert_full(label.into()).0;
        pick(&PARTS, position, [0.62, 0.78][position % 2])
    }
}
