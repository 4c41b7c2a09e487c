//! Chooses among a model's sets of right-hand sides, ranges and bounds.

use crate::model::{BoundEntry, Diagnostic, InputError, Key, Model, NamedSet, Remarks, Settings, did_you_mean};

/// The sets in effect; `None` where the model has none that applies.
pub struct ChosenSets<'m> {
    pub rhs: Option<&'m NamedSet<(usize, f64)>>,
    pub ranges: Option<&'m NamedSet<(usize, f64)>>,
    pub bounds: Option<&'m NamedSet<BoundEntry>>,
}

fn named<'m, Entry>(sets: &'m [NamedSet<Entry>], name: &str) -> Option<&'m NamedSet<Entry>> {
    sets.iter().find(|set| set.name == name).or_else(|| sets.iter().find(|set| set.name.eq_ignore_ascii_case(name)))
}

fn listed<'m, Entry: 'm>(sets: impl IntoIterator<Item = &'m NamedSet<Entry>>) -> String {
    let show = |set: &NamedSet<Entry>| {
        if set.name.is_empty() { "one without a name".into() } else { format!("`{}`", set.name) }
    };
    sets.into_iter().take(12).map(show).collect::<Vec<_>>().join(", ")
}

/// The set that a statement names, if the statement is given.
fn stated<'m, Entry>(
    sets: &'m [NamedSet<Entry>],
    settings: &Settings,
    key: Key,
) -> Result<Option<&'m NamedSet<Entry>>, Diagnostic> {
    let missing = |name: &str| {
        let others = if sets.is_empty() { "none".into() } else { listed(sets) };
        Diagnostic::error(format!(
            "the model has no {} set named `{name}`; it has {others}",
            key.statement().keywords[0]
        ))
        .maybe_suggest(did_you_mean(name, sets.iter().map(|set| &*set.name)))
    };
    settings.name(key).map(|name| named(sets, name).ok_or_else(|| missing(name))).transpose()
}

impl<'m> ChosenSets<'m> {
    pub fn new(model: &'m Model, settings: &Settings) -> Result<Self, InputError> {
        // In 1988 one name chose both, so a scenario may consist of ranges alone.
        let scenario = settings.name(Key::Rhs).and_then(|name| named(&model.range_sets, name));
        let rhs = match stated(&model.rhs_sets, settings, Key::Rhs) {
            Err(_) if scenario.is_some() => None,
            stated => stated?.or(model.rhs_sets.first()),
        };
        let rhs_names: foldhash::HashSet<&str> = model.rhs_sets.iter().map(|set| &*set.name).collect();
        let ranges = stated(&model.range_sets, settings, Key::Ranges)?
            .or(scenario)
            .or_else(|| named(&model.range_sets, &rhs?.name))
            .or_else(|| model.range_sets.iter().find(|set| !rhs_names.contains(&*set.name)));
        let bounds = stated(&model.bound_sets, settings, Key::Bounds)?.or(model.bound_sets.first());
        Ok(Self { rhs, ranges, bounds })
    }

    /// Names the sets that were passed over without the user's saying so.
    pub(super) fn mention_unused(&self, model: &Model, settings: &Settings, remarks: &mut Remarks) {
        let unless_given = |keys: &[Key]| keys.iter().all(|&key| !settings.is_given(key)).then_some(keys[0]);
        let all = [
            unless_given(&[Key::Rhs]).and_then(|key| unused(key, &model.rhs_sets, self.rhs, |entry| entry.0)),
            unless_given(&[Key::Ranges, Key::Rhs])
                .and_then(|key| unused(key, &model.range_sets, self.ranges, |entry| entry.0)),
            unless_given(&[Key::Bounds])
                .and_then(|key| unused(key, &model.bound_sets, self.bounds, |entry| entry.column)),
        ];
        all.into_iter().flatten().for_each(|remark| remarks.push(remark));
    }
}

/// An alternative restates what the chosen set states. A set that does not is more likely a slip in its name.
fn unused<Entry>(
    key: Key,
    sets: &[NamedSet<Entry>],
    chosen: Option<&NamedSet<Entry>>,
    subject: impl Fn(&Entry) -> usize,
) -> Option<Diagnostic> {
    let others: Vec<_> = sets.iter().filter(|set| chosen.is_none_or(|chosen| chosen.name != set.name)).collect();
    others.first()?;
    let covered: foldhash::HashSet<usize> = chosen.iter().flat_map(|set| &set.entries).map(&subject).collect();
    let are_alternatives = others.iter().all(|set| set.entries.iter().any(|entry| covered.contains(&subject(entry))));
    let keyword = key.statement().keywords[0];
    let used = if chosen.is_some() { listed(chosen) } else { "none".into() };
    let cause = format!("of the {keyword} sets, {used} is used, and not {}", listed(others));
    let remark = if are_alternatives { Diagnostic::note(cause) } else { Diagnostic::warning(cause) };
    Some(remark.suggest(format!("the statement `{keyword} name` chooses another")))
}
