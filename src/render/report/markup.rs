//! The page around a report, and text that is safe in it.

use base64::prelude::{BASE64_STANDARD, Engine};
use sha2::{Digest, Sha256};

use crate::render::text::printable;

const STYLE: &str = include_str!("report.css");
const TABLES_SCRIPT: &str = include_str!("tables.js");

/// The top of a page.
pub(super) struct Heading {
    pub title: String,
    pub verdict: String,
    pub is_good: bool,
}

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

/// `value` as JSON, in an element that the page's script finds by `id`.
pub(super) fn data(id: &str, value: &serde_json::Value) -> String {
    // `escaped` would spell some characters in a way that JSON does not read.
    let json = value.to_string().replace('&', "&amp;");
    let json = json.replace('<', "&lt;").replace('\'', "&#39;");
    format!("<data id=\"{id}\" value='{json}'></data>\n")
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
pub(super) fn document(heading: &Heading, body: &str, script: &str) -> String {
    let (title, verdict) = (escaped(&heading.title), escaped(&heading.verdict));
    let mood = if heading.is_good { "good" } else { "bad" };
    // Browsers hash a script after normalising its line ends.
    let script = [TABLES_SCRIPT, script].concat().replace("\r\n", "\n");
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
