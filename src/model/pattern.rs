//! Patterns over the names of columns or rows.

use aho_corasick::AhoCorasick;
use foldhash::HashMap;

use super::names::{Names, split_digits, without_serial};

/// `*` is any text and `?` one character. Round and square brackets match each other.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub text: String,
    /// The parts between the stars, with round brackets only.
    segments: Vec<Vec<u8>>,
}

/// More patterns than this are looked for in one pass over the names.
const FEW: usize = 4;

fn rounded(byte: u8) -> u8 {
    match byte {
        b'[' => b'(',
        b']' => b')',
        other => other,
    }
}

/// Where a segment ends that starts at `start`, if it matches there.
fn match_at(segment: &[u8], text: &str, start: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    segment.iter().try_fold(start, |place, &wanted| match (wanted, *bytes.get(place)?) {
        (b'?', _) => Some(place + text.get(place..)?.chars().next()?.len_utf8()),
        (_, byte) => (rounded(byte) == wanted).then_some(place + 1),
    })
}

impl Pattern {
    pub fn new(text: &str) -> Self {
        Self { text: text.into(), segments: text.split('*').map(|part| part.bytes().map(rounded).collect()).collect() }
    }

    /// Its last word, after which something that is made of it can be named.
    pub fn last_word(&self) -> Option<&str> {
        let mut words = self.text.split(|c: char| !c.is_alphanumeric() && c != '_').map(|word| word.trim_matches('_'));
        words.rfind(|word| word.contains(char::is_alphabetic))
    }

    /// Whether the text starts as the pattern does.
    pub fn may_start(&self, text: &str) -> bool {
        match_at(&self.segments[0], text, 0).is_some()
    }

    pub fn matches_whole(&self, text: &str) -> bool {
        let Some(mut place) = match_at(&self.segments[0], text, 0) else { return false };
        let Some((last, middle)) = self.segments[1..].split_last() else { return place == text.len() };
        // A question mark may stand for up to four bytes.
        let longest = last.len() + 3 * last.iter().filter(|&&byte| byte == b'?').count();
        let mut starts = (text.len().saturating_sub(longest).max(place)..=text.len()).rev();
        let Some(end) = starts.find(|&start| match_at(last, text, start) == Some(text.len())) else { return false };
        for segment in middle {
            match (place..=end).find_map(|start| match_at(segment, text, start)) {
                Some(after) if after <= end => place = after,
                _ => return false,
            }
        }
        true
    }

    /// linopy's `#123` need not be written.
    fn matches(&self, name: &str, has_serial: bool) -> bool {
        if has_serial {
            return self.matches_whole(name);
        }
        let bare = without_serial(name);
        // linopy numbers a variable without indices too.
        let scalar = || split_digits(name).0.strip_suffix('#');
        self.matches_whole(bare) || (bare.len() == name.len() && scalar().is_some_and(|s| self.matches_whole(s)))
    }

    pub fn matches_name(&self, name: &str) -> bool {
        self.matches(name, self.text.contains('#'))
    }

    fn exact(&self, names: &Names, count: usize) -> Option<usize> {
        names.get_index_of(&*self.text).filter(|&index| index < count)
    }

    /// The matches among the first `count` names. An exact name wins.
    pub fn select(&self, names: &Names, count: usize) -> Vec<usize> {
        if let Some(exact) = self.exact(names, count) {
            return vec![exact];
        }
        let has_serial = self.text.contains('#');
        (0..count.min(names.len())).filter(|&index| self.matches(&names[index], has_serial)).collect()
    }

    /// The texts that every match holds.
    fn literals(&self) -> impl Iterator<Item = &[u8]> {
        self.segments.iter().flat_map(|segment| segment.split(|&byte| byte == b'?')).filter(|text| !text.is_empty())
    }

    /// What [`Self::select`] gives for each pattern. Of many, each is tried only on the names that hold its rarest text.
    pub fn select_each(patterns: &[&Self], names: &Names, count: usize) -> Vec<Vec<usize>> {
        let mut uses: HashMap<&[u8], usize> = HashMap::default();
        patterns.iter().flat_map(|pattern| pattern.literals()).for_each(|text| *uses.entry(text).or_default() += 1);
        let rarest = |(number, pattern): (usize, &&'_ Self)| {
            let is_wanted = patterns.len() > FEW && pattern.exact(names, count).is_none();
            let text = pattern.literals().min_by_key(|text| (uses[text], std::cmp::Reverse(text.len())));
            Some((number, text.filter(|_| is_wanted)?.to_vec()))
        };
        let (numbers, texts): (Vec<_>, Vec<_>) = patterns.iter().enumerate().filter_map(rarest).unzip();
        let mut found = vec![None; patterns.len()];
        if let Some(searcher) = AhoCorasick::new(&texts).ok().filter(|_| !texts.is_empty()) {
            numbers.iter().for_each(|&number| found[number] = Some(Vec::new()));
            let mut text = Vec::new();
            for (index, name) in names.iter().take(count).enumerate() {
                text.clear();
                text.extend(name.bytes().map(rounded));
                for number in searcher.find_overlapping_iter(&text).map(|hit| numbers[hit.pattern().as_usize()]) {
                    let (pattern, own) = (patterns[number], found[number].get_or_insert_default());
                    if own.last() != Some(&index) && pattern.matches_name(name) {
                        own.push(index);
                    }
                }
            }
        }
        found
            .into_iter()
            .zip(patterns)
            .map(|(own, pattern)| own.unwrap_or_else(|| pattern.select(names, count)))
            .collect()
    }
}
