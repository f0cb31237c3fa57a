//! The names of runs. They follow from the swept values, so a longer list keeps the earlier runs.

use std::collections::BTreeMap;

use crate::digest::digest;

const LONGEST_SLUG: usize = 40;
const LONGEST_NAME: usize = 160;
const DIGEST_LENGTH: usize = 8;

/// For each of `texts` a part of a file's name. They differ even where case does not count.
pub fn slugs(texts: &[String]) -> Vec<String> {
    let mut uses = BTreeMap::<String, usize>::new();
    for text in texts {
        *uses.entry(slug(text).to_lowercase()).or_default() += 1;
    }
    let distinct = |text: &String| match slug(text) {
        slug if uses[&slug.to_lowercase()] == 1 => slug,
        slug => format!("{slug}-{}", &digest(text)[..DIGEST_LENGTH]),
    };
    texts.iter().map(distinct).collect()
}

/// The end of `text`, in letters that need no quotes in any shell or file system.
fn slug(text: &str) -> String {
    let text = text.strip_suffix(".toml").unwrap_or(text);
    let words = text.split(|c: char| !(c.is_ascii_alphanumeric() || c == '.' || c == '-'));
    let words = words.map(|word| word.trim_matches('.'));
    let slug = Vec::from_iter(words.filter(|word| !word.is_empty())).join("-");
    slug[slug.len().saturating_sub(LONGEST_SLUG)..].to_owned()
}

/// Such as `islands-4_seed-2`, from the last words of the keys and the slugs of their values.
pub fn run_name<'a>(parts: impl Iterator<Item = (&'a str, String)>) -> String {
    let parts = parts.map(|(word, value)| format!("{}-{value}", slug(word)));
    let name = Vec::from_iter(parts).join("_");
    match name.len() {
        0 => "run".to_owned(),
        1..=LONGEST_NAME => name,
        _ => format!(
            "{}-{}",
            &name[..LONGEST_NAME],
            &digest(&name)[..2 * DIGEST_LENGTH]
        ),
    }
}
