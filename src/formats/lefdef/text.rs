//! Where the parts of a DEF lie in its text, so that an export can change some and keep the rest.

use std::collections::BTreeMap;
use std::ops::Range;

use super::def::SECTIONS;
use super::netlist::path;
use super::tokens::{self, Tokens};
use crate::error::Result;
use crate::formats::source::Source;
use crate::formats::words::Word;
use crate::model::DefMarks;

#[derive(Default)]
pub struct DefText<'a> {
    pub text: &'a str,
    pub components: Vec<ComponentText<'a>>,
    /// The last statement or the section that starts with each keyword. `END` is that of the design.
    pub parts: BTreeMap<String, Range<usize>>,
    /// The words of each record of `PROPERTYDEFINITIONS`, `REGIONS` and `GROUPS`.
    pub records: BTreeMap<String, Vec<Vec<&'a str>>>,
}

pub struct ComponentText<'a> {
    pub name: &'a str,
    /// The name as the netlist has it.
    pub path: String,
    /// The option that gives its place, or else the empty stretch before its `;`.
    pub place: Range<usize>,
    pub is_fixed: bool,
}

impl<'a> DefText<'a> {
    pub(in crate::formats) fn new(source: &'a Source) -> Result<Self> {
        let mut def = Self {
            text: &source.text,
            ..Self::default()
        };
        let (mut tokens, mut marks) = (Tokens::new(source), DefMarks::default());
        while let Some(head) = tokens.next()? {
            let keyword = head.text.to_ascii_uppercase();
            match keyword.as_str() {
                "HISTORY" => tokens.skip_text(head, ";")?,
                "BEGINEXT" => tokens.skip_text(head, "ENDEXT")?,
                "DIVIDERCHAR" | "BUSBITCHARS" => {
                    tokens::read_marks(tokens.statement(head)?, &mut marks)?
                }
                "PROPERTYDEFINITIONS" => def.section(&mut tokens, head, marks)?,
                ";" | "END" => {}
                _ if SECTIONS.split(' ').any(|section| section == keyword) => {
                    tokens.statement(head)?;
                    def.section(&mut tokens, head, marks)?;
                }
                _ => _ = tokens.statement(head)?,
            }
            (def.parts).insert(keyword, head.span().start..tokens.position());
            if head.is("END") {
                break;
            }
        }
        Ok(def)
    }

    fn section(&mut self, tokens: &mut Tokens<'a>, opener: Word, marks: DefMarks) -> Result<()> {
        let section = opener.text.to_ascii_uppercase();
        loop {
            let head = tokens.within(opener)?;
            if head.is("END") {
                return tokens.close(opener);
            }
            let record = tokens.statement(head)?;
            match (section.as_str(), record.rest()) {
                ("COMPONENTS", [name, options @ ..]) => {
                    let end = tokens.position() - 1;
                    let (place, is_fixed) = place(options).unwrap_or((end..end, false));
                    self.components.push(ComponentText {
                        name: name.text,
                        path: path(name.text, marks),
                        place,
                        is_fixed,
                    });
                }
                ("PROPERTYDEFINITIONS" | "REGIONS" | "GROUPS", words) => {
                    let words = [head].into_iter().chain(words.iter().copied());
                    let words = words.map(|word| word.text).skip_while(|&word| word == "-");
                    (self.records.entry(section.clone()).or_default()).push(words.collect());
                }
                _ => {}
            }
        }
    }
}

/// The option that places a component, and whether it fixes it.
fn place(words: &[Word]) -> Option<(Range<usize>, bool)> {
    let is_place = |word: Word| {
        ["PLACED", "FIXED", "COVER", "UNPLACED"]
            .iter()
            .any(|own| word.is(own))
    };
    let start = (words.windows(2)).position(|pair| pair[0].text == "+" && is_place(pair[1]))?;
    let last = (words[start + 1..].iter())
        .take_while(|word| word.text != "+")
        .last()?;
    let is_fixed = words[start + 1].is("FIXED") || words[start + 1].is("COVER");
    Some((words[start].span().start..last.span().end, is_fixed))
}
