//! The screen in ASCII, for terminals that lack Unicode.

use ratatui::buffer::Buffer;

/// Each group of characters, and what stands in for it.
const STAND_INS: [(&str, char); 24] = [
    ("─╌┄–−—", '-'),
    ("━", '='),
    ("│┃┊┤├‖▏▎▍", '|'),
    ("█▌▋▊▉", '#'),
    ("▓", '%'),
    ("▒", 'x'),
    ("░·…", '.'),
    ("▸▹▶›→", '>'),
    ("‹←◂◀", '<'),
    ("▲↑", '^'),
    ("▼↓", 'v'),
    ("●◉", '@'),
    ("○", 'o'),
    ("◆◇", '$'),
    ("•", '*'),
    ("✓", '+'),
    ("✗×", 'x'),
    ("≈", '~'),
    ("≤", '<'),
    ("≥", '>'),
    ("∞", '8'),
    ("²", '2'),
    ("‘’", '\''),
    ("“”", '"'),
];

/// Whether the terminal needs it: `HYBRID_ASCII` says so, the locale names another encoding, or it is a bare console.
pub fn is_wanted(variable: impl Fn(&str) -> Option<String>) -> bool {
    let set = |name: &str| variable(name).filter(|value| !value.is_empty());
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(set).map(|locale| locale.to_lowercase());
    let is_narrow =
        |locale: String| matches!(&*locale, "c" | "posix") || (locale.contains('.') && !locale.contains("utf"));
    let is_bare = set("TERM")
        .is_some_and(|term| matches!(&*term, "linux" | "dumb") || term.starts_with("vt1") || term.starts_with("vt2"));
    set("HYBRID_ASCII").map_or(is_bare || locale.is_some_and(is_narrow), |wish| wish != "0")
}

fn stand_in(character: char) -> char {
    let known = STAND_INS.iter().find(|(group, _)| group.contains(character));
    match (known, character) {
        (Some(&(_, stand_in)), _) => stand_in,
        (_, '\u{2500}'..='\u{257f}') => '+',
        // The bits of a Braille pattern are its dots; these are the upper and the lower four.
        (_, '\u{2800}'..='\u{28ff}') => match (character as u32 & 0x1b != 0, character as u32 & 0xe4 != 0) {
            (true, true) => ':',
            (true, false) => '\'',
            (false, _) => '.',
        },
        _ => '?',
    }
}

pub fn reduce(buffer: &mut Buffer) {
    for cell in buffer.content.iter_mut().filter(|cell| !cell.symbol().is_ascii()) {
        let first = cell.symbol().chars().next().unwrap_or(' ');
        cell.set_char(if first.is_ascii() { first } else { stand_in(first) });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_environment_decides() {
        let wanted = |pairs: &[(&str, &str)]| {
            is_wanted(|name| pairs.iter().find(|pair| pair.0 == name).map(|pair| pair.1.into()))
        };
        assert!(
            !wanted(&[]) && !wanted(&[("LANG", "de_AT.UTF-8")]) && !wanted(&[("LANG", "C"), ("HYBRID_ASCII", "0")])
        );
        assert!(wanted(&[("LANG", "en_US.UTF-8"), ("LC_ALL", "C")]) && wanted(&[("LANG", "pl_PL.ISO-8859-2")]));
        assert!(wanted(&[("TERM", "linux")]) && wanted(&[("HYBRID_ASCII", "1")]));
    }
}
