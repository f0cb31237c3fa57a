//! The list of commands in `--help`, under several headings. By itself, clap offers only one.

use std::fmt::Write;

use clap::Command;

/// Each of `groups` is a heading with the number of subcommands under it, in their order. Clap's
/// own `help` joins the last group.
pub fn with_groups(command: Command, groups: &[(&str, usize)]) -> Command {
    let (header, literal) = (
        *command.get_styles().get_header(),
        *command.get_styles().get_literal(),
    );
    let mut built = command.clone();
    built.build();
    let names = built.get_subcommands().map(Command::get_name);
    let width = names.map(str::len).max().unwrap_or(0);
    let mut rows = built.get_subcommands().map(|inner| {
        let (name, about) = (inner.get_name(), inner.get_about().unwrap_or_default());
        format!("  {literal}{name:width$}{literal:#}  {about}\n")
    });

    let mut template = "{about-with-newline}\n{usage-heading} {usage}\n".to_owned();
    for (heading, size) in groups {
        let _ = write!(template, "\n{header}{heading}:{header:#}\n");
        template.extend(rows.by_ref().take(*size));
    }
    template.extend(rows);
    let _ = write!(
        template,
        "\n{header}Options:{header:#}\n{{options}}{{after-help}}"
    );
    command.help_template(template)
}
