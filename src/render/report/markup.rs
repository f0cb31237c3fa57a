//! The page around a report, and text that is safe in it.

use base64::prelude::{BASE64_STANDARD, Engine};
use sha2::{Digest, Sha256};

use crate::render::text::printable;

const STYLE: &str = include_str!("report.css");
const SCRIPT: &str = include_str!("report.js");

/// `text` as the content of an element or of a quoted attribute.
pub(super) fn escaped(text: &str) -> String {
    (printable(text).replace('&', "&amp;"))
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

pub(super) fn section(title: &str, content: &str) -> String {
    format!("<section>\n<h2>{title}</h2>\n{content}</section>\n")
}

/// Names with their values.
pub(super) fn definitions(pairs: &[(String, String)]) -> String {
    let entries = pairs.iter().map(|(name, value)| {
        format!(
            "<div><dt>{}</dt><dd>{}</dd></div>\n",
            escaped(name),
            escaped(value)
        )
    });
    format!("<dl>\n{}</dl>\n", entries.collect::<String>())
}

/// The whole file. Its policy lets the browser fetch nothing, and run no script but ours.
pub(super) fn document(title: &str, verdict: &str, is_good: bool, body: &str) -> String {
    let (title, verdict) = (escaped(title), escaped(verdict));
    let mood = if is_good { "good" } else { "bad" };
    // Browsers hash a script after normalising its line ends.
    let script = SCRIPT.replace("\r\n", "\n");
    let hash = BASE64_STANDARD.encode(Sha256::digest(&script));
    let version = env!("CARGO_PKG_VERSION");
    format!(
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{hash}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title} · voltplan</title>
<style>
{STYLE}</style>
</head>
<body>
<header><h1>{title}</h1><span class="verdict {mood}">{verdict}</span></header>
{body}<footer>voltplan {version}</footer>
<div id="card" role="tooltip" hidden></div>
<script>{script}</script>
</body>
</html>
"#
    )
}
