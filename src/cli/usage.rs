//! Tips for the slips on a command line that clap can only call unexpected.

use std::path::Path;

use clap::error::{ContextKind, ContextValue, ErrorKind};

use crate::formats::keys_named;

/// `error`, with what was probably meant in place of clap's own tips.
pub fn with_tip(mut error: clap::Error) -> clap::Error {
    if let Some(tip) = tip(&error) {
        let tips = ContextValue::StyledStrs(vec![tip.into()]);
        error.insert(ContextKind::Suggested, tips);
        error.remove(ContextKind::SuggestedArg);
        error.remove(ContextKind::SuggestedSubcommand);
    }
    error
}

fn tip(error: &clap::Error) -> Option<String> {
    let word = |kind| error.get(kind).map(ToString::to_string);
    match error.kind() {
        ErrorKind::InvalidSubcommand => {
            let file = word(ContextKind::InvalidSubcommand).filter(|word| is_file(word))?;
            Some(format!("to plan this design, use 'voltplan run {file}'"))
        }
        ErrorKind::UnknownArgument => {
            let word = word(ContextKind::InvalidArg)?;
            if is_file(&word) {
                return Some("give one input: a design's other files are found by its stem".into());
            }
            let name = word.trim_start_matches('-').split('=').next()?;
            let name = name.rsplit('.').next()?.replace('-', "_");
            let keys = keys_named(&name);
            let options = Vec::from_iter(keys.map(|key| format!("'--set {key}=VALUE'")));
            (!options.is_empty()).then(|| format!("this is a config key: {}", options.join(" or ")))
        }
        _ => None,
    }
}

fn is_file(word: &str) -> bool {
    Path::new(word).is_file()
}
