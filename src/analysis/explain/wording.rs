//! A conflict and its relaxation in words.

use indexmap::IndexMap;

use super::case::{Case, Part};
use super::relaxation::Shift;
use super::search::Found;
use crate::model::Periods;
use crate::numbers::{count, show};

/// Terms of a row, and roughly the lines of a list, that are written out.
const MOST_TERMS: usize = 8;
const MOST_LINES: usize = 30;

/// A trajectory with more members than this shows its first two and its last.
const SHORT_GROUP: usize = 4;

/// Solvers commonly let each row be violated by this much.
const SLIGHT: f64 = 1e-7;

/// "a", "a and b", "a, b and c"
pub fn listed(items: &[String]) -> String {
    match items {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// "1-4, 7", from ascending periods.
pub fn period_spans(periods: &[u32]) -> String {
    const MOST_SPANS: usize = 8;
    let span =
        |run: &[u32]| if run.len() == 1 { run[0].to_string() } else { format!("{}-{}", run[0], run[run.len() - 1]) };
    let spans: Vec<_> = periods.chunk_by(|a, b| b - a <= 1).map(span).take(MOST_SPANS + 1).collect();
    if spans.len() > MOST_SPANS { spans[..MOST_SPANS].join(", ") + ", …" } else { spans.join(", ") }
}

/// Indented lines for named items, with those of one trajectory together and long trajectories cut short.
pub fn grouped<'n, Item>(items: impl Iterator<Item = (&'n str, Item)>, line: impl Fn(&Item) -> String) -> Vec<String> {
    let mut groups = IndexMap::<String, Vec<(u32, Item)>>::new();
    for (name, item) in items {
        let (bare, scenario) = name.split_at(name.rfind('@').unwrap_or(name.len()));
        let split = Periods::split_name(bare).map(|(generic, period)| (generic + scenario, period));
        let (generic, period) = split.unwrap_or((name.into(), 0));
        groups.entry(generic).or_default().push((period, item));
    }
    let mut lines = Vec::new();
    let mut hidden = 0;
    for (generic, mut group) in groups {
        group.sort_by_key(|&(period, _)| period);
        if lines.len() >= MOST_LINES {
            hidden += group.len();
        } else if group.len() <= SHORT_GROUP {
            lines.extend(group.iter().map(|(_, item)| format!("  {}", line(item))));
        } else {
            let periods: Vec<_> = group.iter().map(|&(period, _)| period).collect();
            lines.push(format!("  {generic} in periods {}:", period_spans(&periods)));
            let [first, second, last] = [0, 1, group.len() - 1].map(|index| line(&group[index].1));
            lines.extend([first, second, "…".into(), last].map(|line| format!("    {line}")));
        }
    }
    lines.extend((hidden > 0).then(|| format!("  … and {hidden} more")));
    lines
}

pub struct Wording<'c>(pub &'c Case<'c>);

impl Wording<'_> {
    pub fn text(&self, found: Option<&Found>, changes: &[Shift]) -> String {
        let mut lines = match found {
            Some(found) => self.conflict(found),
            None => vec!["Infeasible, but no set of conflicting rows could be confirmed in the time allowed.".into()],
        };
        if changes.is_empty() {
            lines.push("No relaxation could be confirmed.".into());
        } else {
            let count = count(changes.len(), "change");
            let has_laws = self.0.criteria.is_empty() && !self.0.instance.periods.state_equations.is_empty();
            let proviso = if has_laws { ", sparing the state equations where it can" } else { "" };
            lines.push(format!("The smallest relaxation that restores feasibility{proviso} ({count}):"));
            lines.extend(grouped(changes.iter().map(|change| (self.name(change.member), change)), |c| self.change(c)));
        }
        lines.join("\n")
    }

    fn name(&self, member: usize) -> &str {
        match self.0.part(member) {
            Part::Row(row) => &self.0.instance.rows[row],
            Part::Bound(column) => &self.0.instance.columns[column],
            Part::Limit(criterion) => &self.0.criteria[criterion].name,
            Part::Auxiliary => "",
        }
    }

    fn conflict(&self, found: &Found) -> Vec<String> {
        let system = &self.0.system;
        if let [(member, 0.0)] = *found.certificate {
            let name = self.name(member);
            let (lower, upper) = system.bounds(member);
            let crossing = format!("Infeasible: {name} must be at least {} and at most {}.", show(lower), show(upper));
            return [crossing].into_iter().chain(self.scenarios(found)).collect();
        }
        let of_kind = |is_kind: fn(Part) -> bool| {
            found.certificate.iter().filter(|entry| is_kind(self.0.part(entry.0))).collect::<Vec<_>>()
        };
        let kinds = [
            ("limit", "Limits:", of_kind(|part| matches!(part, Part::Limit(_)))),
            ("row", "Rows:", of_kind(|part| matches!(part, Part::Row(_)))),
            ("bound", "Bounds:", of_kind(|part| matches!(part, Part::Bound(_)))),
        ];
        let present = || kinds.iter().filter(|(.., members)| !members.is_empty());
        let counts = listed(&present().map(|(noun, _, members)| count(members.len(), noun)).collect::<Vec<_>>());
        let limits: Vec<_> = kinds[0].2.iter().map(|entry| self.name(entry.0).to_string()).collect();
        let mut lines = Vec::from_iter(match limits.len() {
            0 => None,
            1 => Some(format!("The model is feasible, but not with the limit on {}.", limits[0])),
            _ => Some(format!("The model is feasible, but not with the limits on {} together.", listed(&limits))),
        });
        lines.push(match (found.is_irreducible(), found.certificate.len()) {
            (true, 1) => format!("Infeasible: {counts} can never hold."),
            (true, _) => format!("Infeasible: {counts} conflict. Without any one of them, the others can hold."),
            (false, _) => {
                format!("Infeasible: {counts} conflict. This is the smallest set found; it may be reducible.")
            }
        });
        lines.extend(self.scenarios(found));
        lines.extend(found.is_irreducible().then(|| self.shortfall(found)).flatten());
        let weight: f64 = found.certificate.iter().map(|&(_, multiplier)| multiplier.abs()).sum();
        if found.is_irreducible() && system.excess(&found.certificate) < SLIGHT * weight {
            lines.push("The conflict is so slight that a solver with the usual tolerance may call it feasible.".into());
        }
        for (_, title, members) in present() {
            lines.push((*title).into());
            lines.extend(grouped(members.iter().map(|entry| (self.name(entry.0), **entry)), |&(k, mu)| {
                self.inequality(k, mu)
            }));
        }
        lines
    }

    /// The scenarios of a joint model that the conflict's members come from.
    fn scenarios(&self, found: &Found) -> Option<String> {
        let instance = self.0.instance;
        instance.is_joint().then_some(())?;
        let mut blocks = std::collections::BTreeSet::new();
        for &(member, multiplier) in &found.certificate {
            match self.0.part(member) {
                Part::Row(row) => blocks.extend(instance.block_of_row(row)),
                Part::Bound(column) => blocks.extend(instance.bounding_blocks(column, multiplier)),
                Part::Limit(_) | Part::Auxiliary => {}
            }
        }
        let names: Vec<_> = blocks.into_iter().map(|block| instance.scenarios[block].to_string()).collect();
        Some(match &names[..] {
            [] => "The conflict is among the shared columns, in every scenario.".into(),
            [only] => format!("The conflict lies in scenario {only}."),
            several if several.len() > MOST_TERMS => format!("The conflict spans {} scenarios.", several.len()),
            several => format!("The conflict spans the scenarios {}.", listed(several)),
        })
    }

    /// How far the most demanding member is from what the others allow: by the certificate, `excess / |μₖ|`.
    fn shortfall(&self, found: &Found) -> Option<String> {
        let system = &self.0.system;
        let demand = |&(member, multiplier): &(usize, f64)| {
            let (lower, upper) = system.bounds(member);
            let rank = match self.0.part(member) {
                Part::Limit(_) => 3,
                Part::Auxiliary => 0,
                _ => 1 + u8::from(lower != upper && multiplier * system.side(member, multiplier) > 0.0),
            };
            (rank, multiplier * system.side(member, multiplier))
        };
        let order = |a: (u8, f64), b: (u8, f64)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1));
        let &(member, multiplier) = found.certificate.iter().max_by(|a, b| order(demand(a), demand(b)))?;
        let asked = system.side(member, multiplier);
        let allowed = show(super::null_space::sum(asked, -system.excess(&found.certificate) / multiplier));
        let (side, others) =
            if multiplier > 0.0 { ("least", "allows at most") } else { ("most", "forces it to at least") };
        (found.certificate.len() > 1 && allowed != show(asked)).then(|| {
            format!(
                "{} must be at {side} {}, but the rest of the conflict {others} {allowed}.",
                self.name(member),
                show(asked)
            )
        })
    }

    fn inequality(&self, member: usize, multiplier: f64) -> String {
        let system = &self.0.system;
        let name = self.name(member);
        let (lower, upper) = system.bounds(member);
        let relation = if lower == upper {
            "="
        } else if multiplier > 0.0 {
            ">="
        } else {
            "<="
        };
        let left = match self.0.part(member) {
            Part::Row(_) => format!("{name}: {}", self.sum_of_terms(member)),
            _ => name.into(),
        };
        format!("{left} {relation} {}", show(system.side(member, multiplier)))
    }

    fn sum_of_terms(&self, row: usize) -> String {
        let columns = &self.0.instance.columns;
        let terms = || self.0.system.normal(row).filter(|&(column, _)| column < columns.len());
        let mut text = String::new();
        for (column, coefficient) in terms().take(MOST_TERMS) {
            let sign = [["+ ", "- "], ["", "-"]][usize::from(text.is_empty())][usize::from(coefficient < 0.0)];
            let factor = if coefficient.abs() == 1.0 { String::new() } else { show(coefficient.abs()) + " " };
            text += &format!("{sign}{factor}{} ", columns[column]);
        }
        match terms().count() {
            0 => "0".into(),
            count if count > MOST_TERMS => format!("{text}… ({count} terms)"),
            _ => text.trim_end().into(),
        }
    }

    fn change(&self, change: &Shift) -> String {
        let noun = match self.0.part(change.member) {
            Part::Limit(_) => "limit on",
            Part::Row(_) => "row",
            _ => "bound of",
        };
        let sides = [(">=", change.old.0, change.new.0), ("<=", change.old.1, change.new.1)];
        let moved = sides.iter().filter(|(_, old, new)| old != new);
        let moved: Vec<_> =
            moved.map(|&(relation, old, new)| format!("{relation} {} in place of {}", show(new), show(old))).collect();
        format!("{noun} {}: {}", self.name(change.member), listed(&moved))
    }
}
