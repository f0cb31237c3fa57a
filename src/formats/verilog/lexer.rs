//! Verilog's tokens, without comments, attributes and directives.

use std::collections::HashSet;

use crate::formats::hierarchy::{Fault, Span};

/// Directives that do not change connections, and whose arguments end with their line.
const HARMLESS_WITH_ARGUMENTS: [&str; 7] = [
    "timescale",
    "default_nettype",
    "default_decay_time",
    "default_trireg_strength",
    "line",
    "begin_keywords",
    "unconnected_drive",
];
const HARMLESS_ALONE: [&str; 13] = [
    "celldefine",
    "endcelldefine",
    "resetall",
    "end_keywords",
    "nounconnected_drive",
    "delay_mode_path",
    "delay_mode_unit",
    "delay_mode_zero",
    "delay_mode_distributed",
    "suppress_faults",
    "nosuppress_faults",
    "enable_portfaults",
    "disable_portfaults",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A keyword or a plain name.
    Word,
    /// A name after a backslash, which is never a keyword.
    Escaped,
    Decimal,
    /// The part of a literal from its apostrophe on.
    Based,
    String,
    /// The use of a macro, or an `include.
    Macro,
    Punctuation,
    End,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

pub struct Lexer<'a> {
    text: &'a str,
    position: usize,
    /// The next token to be taken.
    pub token: Token<'a>,
    defined: HashSet<&'a str>,
    conditions: Vec<Condition>,
    /// Nothing can be read after a token that is broken, so its fault is repeated.
    broken: Option<Fault>,
}

/// An open `ifdef.
struct Condition {
    span: Span,
    is_active: bool,
    /// Whether no later branch may be active.
    is_settled: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Result<Self, Fault> {
        let mut lexer = Self {
            text,
            position: 0,
            token: Token {
                kind: Kind::End,
                text: "",
                span: Span::default(),
            },
            defined: HashSet::new(),
            conditions: Vec::new(),
            broken: None,
        };
        lexer.advance()?;
        Ok(lexer)
    }

    /// Gives the current token, and moves on.
    pub fn advance(&mut self) -> Result<Token<'a>, Fault> {
        if let Some(fault) = &self.broken {
            return Err(fault.clone());
        }
        let next = self
            .next_active()
            .inspect_err(|fault| self.broken = Some(fault.clone()))?;
        Ok(std::mem::replace(&mut self.token, next))
    }

    fn next_active(&mut self) -> Result<Token<'a>, Fault> {
        loop {
            let next = self.scan()?;
            if next.kind == Kind::Macro && self.directive(next)? {
                continue;
            }
            if let (Kind::End, Some(open)) = (next.kind, self.conditions.last()) {
                return Err(open.span.fault("this condition has no `endif"));
            }
            if self.is_active() {
                return Ok(next);
            }
        }
    }

    /// Goes back or forth to a token that was read before.
    pub fn return_to(&mut self, token: Token<'a>) {
        (self.token, self.position) = (token, token.span.end as usize);
    }

    pub fn is(&self, text: &str) -> bool {
        self.token.text == text && self.token.kind != Kind::Escaped
    }

    pub fn is_name(&self) -> bool {
        matches!(self.token.kind, Kind::Word | Kind::Escaped)
    }

    pub fn take(&mut self, text: &str) -> Result<bool, Fault> {
        let is_next = self.is(text);
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }

    pub fn expect(&mut self, text: &str) -> Result<(), Fault> {
        match self.take(text)? {
            true => Ok(()),
            false => Err(self.unexpected(&format!("`{text}`"))),
        }
    }

    pub fn name(&mut self) -> Result<Token<'a>, Fault> {
        match self.is_name() {
            true => self.advance(),
            false => Err(self.unexpected("a name")),
        }
    }

    pub fn unexpected(&self, expected: &str) -> Fault {
        let Token { kind, text, span } = self.token;
        let text = &text[..text.floor_char_boundary(80)];
        match kind {
            Kind::End => span.fault(format!("expected {expected}, but the file ends")),
            Kind::Macro => (span.fault(format!("{text} is not expanded")))
                .help("give the netlist as one file without macros"),
            _ => span.fault(format!("expected {expected}, found `{text}`")),
        }
    }

    pub fn skip_past(&mut self, end: &str) -> Result<(), Fault> {
        while !self.take(end)? {
            if self.token.kind == Kind::End || self.is("module") || self.is("endmodule") {
                return Err(self.unexpected(&format!("`{end}`")));
            }
            self.advance()?;
        }
        Ok(())
    }

    /// Skips to the next `,`, `;` or closing bracket that is outside all brackets.
    pub fn skip_expression(&mut self) -> Result<(), Fault> {
        let mut depth = 0_usize;
        loop {
            match (self.token.kind, self.token.text) {
                (Kind::End, _) | (Kind::Word, "endmodule") => return Err(self.unexpected("`;`")),
                (Kind::Punctuation, "," | ";" | ")" | "]" | "}") if depth == 0 => return Ok(()),
                (Kind::Punctuation, "(" | "[" | "{") => depth += 1,
                (Kind::Punctuation, ")" | "]" | "}") => depth -= 1,
                _ => {}
            }
            self.advance()?;
        }
    }

    fn is_active(&self) -> bool {
        self.conditions.last().is_none_or(|open| open.is_active)
    }

    /// Acts on `token` if it is a directive that needs no expansion.
    fn directive(&mut self, token: Token<'a>) -> Result<bool, Fault> {
        let (name, span) = (&token.text[1..], token.span);
        let stray = || span.fault(format!("{} has no `ifdef", token.text));
        match name {
            "ifdef" | "ifndef" => {
                let subject = self.scan()?.text;
                let holds = self.defined.contains(subject) == (name == "ifdef");
                self.conditions.push(Condition {
                    span,
                    is_active: holds && self.is_active(),
                    is_settled: holds || !self.is_active(),
                });
            }
            "elsif" | "else" => {
                let holds = name == "else" || {
                    let subject = self.scan()?.text;
                    self.defined.contains(subject)
                };
                let open = self.conditions.last_mut().ok_or_else(stray)?;
                open.is_active = holds && !open.is_settled;
                open.is_settled |= holds;
            }
            "endif" => {
                self.conditions.pop().ok_or_else(stray)?;
            }
            "define" | "undef" => {
                let subject = self.scan()?.text;
                if self.is_active() {
                    match name {
                        "define" => self.defined.insert(subject),
                        _ => self.defined.remove(subject),
                    };
                }
                if name == "define" {
                    self.skip_line();
                }
            }
            _ if HARMLESS_WITH_ARGUMENTS.contains(&name) => self.skip_line(),
            _ => return Ok(HARMLESS_ALONE.contains(&name)),
        }
        Ok(true)
    }

    /// Stops at a block comment, which may go on past the line.
    fn skip_line(&mut self) {
        loop {
            match self.text.as_bytes()[self.position..] {
                [] | [b'\n', ..] | [b'/', b'*', ..] => return,
                [b'\\', b'\n', ..] => self.position += 2,
                [b'/', b'/', ..] => self.skip_while(|byte| byte != b'\n'),
                _ => self.position += 1,
            }
        }
    }

    fn skip_while(&mut self, is_skipped: impl Fn(u8) -> bool) {
        let rest = &self.text.as_bytes()[self.position..];
        self.position += rest.iter().take_while(|&&byte| is_skipped(byte)).count();
    }

    fn scan(&mut self) -> Result<Token<'a>, Fault> {
        let is_in_word = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$');
        self.skip_blanks()?;
        let start = self.position;
        let Some(first) = self.text[start..].chars().next() else {
            // Messages point at the last line that has something on it.
            let end = self.text.trim_end().len();
            return Ok(Token {
                kind: Kind::End,
                text: "",
                span: Span::new(end..end),
            });
        };
        self.position += first.len_utf8();
        let kind = match first {
            'a'..='z' | 'A'..='Z' | '_' | '$' => Kind::Word,
            '`' => Kind::Macro,
            '\\' => Kind::Escaped,
            '0'..='9' => Kind::Decimal,
            '\'' => Kind::Based,
            '"' => Kind::String,
            _ => Kind::Punctuation,
        };
        match kind {
            Kind::Word | Kind::Macro => self.skip_while(is_in_word),
            Kind::Escaped => self.skip_while(|byte| !byte.is_ascii_whitespace()),
            Kind::Decimal => self.skip_while(|byte| matches!(byte, b'0'..=b'9' | b'_' | b'.')),
            Kind::Based => {
                self.skip_while(is_in_word);
                let base = self.text[start + 1..self.position].trim_start_matches(['s', 'S']);
                if matches!(base, "b" | "B" | "o" | "O" | "d" | "D" | "h" | "H") {
                    self.skip_while(|byte| byte == b' ' || byte == b'\t');
                }
                self.skip_while(|byte| is_in_word(byte) || byte == b'?');
            }
            Kind::String => self.skip_string(start)?,
            Kind::Punctuation | Kind::End => {}
        }
        let span = Span::new(start..self.position);
        let text = &self.text[start + usize::from(kind == Kind::Escaped)..self.position];
        match text {
            "" => Err(span.fault("a backslash must start a name")),
            _ => Ok(Token { kind, text, span }),
        }
    }

    fn skip_blanks(&mut self) -> Result<(), Fault> {
        loop {
            self.skip_while(|byte| byte.is_ascii_whitespace());
            let start = self.position;
            let unclosed = |what| Span::new(start..start + 2).fault(format!("{what} never ends"));
            match self.text.as_bytes()[start..] {
                [b'/', b'/', ..] => self.skip_while(|byte| byte != b'\n'),
                [b'/', b'*', ..] => {
                    let length = self.text[start + 2..].find("*/");
                    self.position += length.ok_or_else(|| unclosed("this comment"))? + 4;
                }
                // `@(*)` is no attribute.
                [b'(', b'*', ..] if !self.text[start + 2..].trim_start().starts_with(')') => {
                    self.position += 2;
                    while !self.text.as_bytes()[self.position..].starts_with(b"*)") {
                        let byte = self.text.as_bytes().get(self.position);
                        self.position += 1;
                        if *byte.ok_or_else(|| unclosed("this attribute"))? == b'"' {
                            self.skip_string(self.position - 1)?;
                        }
                    }
                    self.position += 2;
                }
                _ => return Ok(()),
            }
        }
    }

    fn skip_string(&mut self, quote: usize) -> Result<(), Fault> {
        loop {
            self.skip_while(|byte| !matches!(byte, b'"' | b'\\' | b'\n'));
            match self.text.as_bytes()[self.position..] {
                [b'"', ..] => break,
                [b'\\', _, ..] => self.position += 2,
                _ => return Err(Span::new(quote..quote + 1).fault("this string never ends")),
            }
        }
        self.position += 1;
        Ok(())
    }
}
