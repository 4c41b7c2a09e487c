//! One self-contained HTML page for the decision maker: no script, and nothing fetched from elsewhere.

mod charts;
mod html;
mod plans;
mod sections;

use std::collections::BTreeMap;

use crate::analysis::comparison::VariableDifference;
use crate::analysis::front::Front;
use crate::analysis::ranges::Ranges;
use crate::model::chart::{Curves, Form};
use crate::model::{Caption, Instance};
use html::Text;

/// All that the page shows. Every text in it may come from a user's file.
pub struct Content<'a> {
    pub name: String,
    pub note: &'a str,
    /// The chosen plan in words.
    pub sentences: Vec<String>,
    pub measures: Vec<Measure>,
    /// The chosen plan, and then its alternatives.
    pub plans: Vec<Alternative<'a>>,
    pub is_utopia_exact: bool,
    pub is_nadir_exact: bool,
    pub ranges: Option<&'a Ranges>,
    pub front: Option<&'a Front>,
    pub courses: Vec<Course>,
    pub instance: &'a Instance,
}

/// A criterion, with the wish that led to the chosen plan.
#[derive(Debug, Default)]
pub struct Measure {
    pub name: String,
    pub caption: Caption,
    /// +1 where smaller is better, −1 where larger is.
    pub sign: f64,
    pub active: bool,
    pub rfp: Option<f64>,
    pub limit: Option<f64>,
    pub utopia: Option<f64>,
    pub nadir: Option<f64>,
    /// A smaller range is none.
    pub noise: f64,
}

impl Measure {
    /// 0 at the nadir and 100 at the utopia; `None` where there is no such range.
    fn score(&self, value: f64) -> Option<f64> {
        let (utopia, nadir) = self.utopia.zip(self.nadir)?;
        ((utopia - nadir).abs() > self.noise).then(|| 100.0 * (value - nadir) / (utopia - nadir))
    }
}

pub struct Alternative<'a> {
    /// Its number in the history.
    pub number: u32,
    pub note: &'a str,
    pub date: String,
    /// Whether it was found with the chosen plan's data and criteria.
    pub same_model: bool,
    /// One for each measure.
    pub values: Vec<Option<f64>>,
    /// What the chosen plan does differently.
    pub differences: Vec<VariableDifference>,
    /// By the numbers that charts give them.
    pub quantities: Box<dyn Fn(usize) -> f64 + 'a>,
}

/// Something to chart.
pub struct Course {
    pub curves: Curves,
    pub form: Form,
    pub reference: Option<BTreeMap<u32, f64>>,
}

pub fn page(content: &Content) -> String {
    let sections = [
        sections::chosen,
        sections::integers,
        sections::alternatives,
        plans::changes,
        plans::ranges,
        sections::front,
        plans::dashboard,
        sections::columns,
    ];
    let name = Text(&content.name);
    let note = if content.note == content.plans[0].note { String::new() } else { html::comment(content.note) };
    let (rows, columns) = (content.instance.rows.len(), content.instance.columns.len());
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>{name}: the chosen plan</title>\n<style>\n{style}</style>\n</head>\n<body>\n\
         <h1>{name}</h1>\n{note}{body}\
         <footer>Made with HYBRID {version} from a linear model of {rows} rows and {columns} columns.</footer>\n\
         </body>\n</html>\n",
        style = include_str!("style.css"),
        body = sections.map(|section| section(content)).concat(),
        version = env!("CARGO_PKG_VERSION"),
    )
}
