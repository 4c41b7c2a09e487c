//! Patterns over the names of columns or rows.

use super::names::{Names, without_serial};

/// `*` is any text and `?` one character. Round and square brackets match each other.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pattern {
    pub text: String,
    /// The parts between the stars, with round brackets only.
    segments: Vec<Vec<u8>>,
}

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

    /// The matches among the first `count` names. An exact name wins, and linopy's `#123` need not be written.
    pub fn select(&self, names: &Names, count: usize) -> Vec<usize> {
        if let Some(exact) = names.get_index_of(&*self.text).filter(|&index| index < count) {
            return vec![exact];
        }
        let has_serial = self.text.contains('#');
        let matches = |name: &str| {
            if has_serial {
                return self.matches_whole(name);
            }
            let bare = without_serial(name);
            // linopy numbers a variable without indices too.
            let scalar = || name.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix('#');
            self.matches_whole(bare) || (bare.len() == name.len() && scalar().is_some_and(|s| self.matches_whole(s)))
        };
        names.iter().take(count).enumerate().filter(|(_, name)| matches(name)).map(|(index, _)| index).collect()
    }
}
