//! Names in formats whose words end at a blank: DEF, LEF, Bookshelf and HotSpot.

/// These end a word, or start a comment, a string, an escape or a wildcard.
const RESERVED: &str = ";#\"'\\*?%(),:";
/// DEF would take a component of one of these names for syntax.
const KEYWORDS: [&str; 4] = ["-", "+", "PIN", "END"];

/// `name` as one word: a character that cannot stand in it becomes `_xHEX_`, as in `a_x20_b`.
pub fn to_word(name: &str) -> String {
    // From the end, since whether a `_` reads as the start of a code depends on what follows it.
    name.char_indices()
        .rfold(String::new(), |rest, (index, c)| {
            let plain = format!("{c}{rest}");
            let is_keyword = index == 0 && KEYWORDS.contains(&name);
            match is_keyword || is_reserved(c) || code(&plain).is_some() {
                true => format!("_x{:X}_{rest}", u32::from(c)),
                false => plain,
            }
        })
}

/// An instance's path as DEF has it, where brackets mark no bit of a bus.
pub fn to_component(path: &str) -> String {
    to_word(path).replace('[', "\\[").replace(']', "\\]")
}

fn is_reserved(c: char) -> bool {
    c.is_whitespace() || c.is_control() || RESERVED.contains(c)
}

/// The inverse of [`to_word`]. It also drops DEF's backslashes.
pub fn from_word(word: &str) -> String {
    let (mut name, mut rest) = (String::new(), word);
    while let Some(first) = rest.chars().next() {
        let mut after = rest[first.len_utf8()..].chars();
        let (c, tail) = match (first, code(rest)) {
            (_, Some(decoded)) => decoded,
            ('\\', _) => (after.next().unwrap_or(first), after.as_str()),
            _ => (first, after.as_str()),
        };
        name.push(c);
        rest = tail;
    }
    name
}

/// The character whose code starts `text`, and what follows. Only what [`to_word`] writes counts,
/// so that another tool's `ram_x64_a` keeps its name.
fn code(text: &str) -> Option<(char, &str)> {
    let (digits, rest) = text.strip_prefix("_x")?.split_once('_')?;
    let c = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
    let is_coded = is_reserved(c) || c == '_' || KEYWORDS.contains(&format!("{c}{rest}").as_str());
    (is_coded && digits == format!("{:X}", u32::from(c))).then_some((c, rest))
}

#[cfg(test)]
mod tests {
    use super::{from_word, to_word};

    #[test]
    fn every_name_is_one_word_and_comes_back() {
        let parts = [
            "", " ", "_", "_x", "20", "_x20_", "\\", ";", "PIN", "µ", "-",
        ];
        for a in parts {
            for b in parts {
                for name in parts.map(|c| [a, b, c].concat()) {
                    let word = to_word(&name);
                    assert!(!word.contains([' ', ';', '\\']), "{word}");
                    assert_eq!(from_word(&word), name);
                }
            }
        }
    }

    #[test]
    fn ordinary_names_stay_as_they_are() {
        for name in ["u_cpu/ram[0]", "$auto$1", "=sum", "ram_x64_a"] {
            assert_eq!(to_word(name), name);
            assert_eq!(from_word(name), name);
        }
        assert_eq!(from_word(r"ram\[0\]"), "ram[0]");
    }
}
