//! Tcl's own commands for variables, control and lists.

use std::collections::HashSet;
use std::rc::Rc;

use super::expr::boolean;
use super::syntax::Command;
use super::{Arguments, Dialect, Interpreter, Jump, Outcome, Session, Value, Word, global, list};
use crate::error::Result;

impl<D: Dialect> Interpreter<'_, D> {
    pub(super) fn builtin(name: &str) -> Option<fn(&mut Self, &[Word]) -> Outcome> {
        Some(match name {
            "set" => Self::set,
            "append" | "lappend" => Self::append,
            "incr" => Self::increment,
            "info" => Self::info,
            "expr" => Self::expr,
            "if" => Self::branch,
            "foreach" | "foreach_in_collection" => Self::for_each,
            "for" | "while" => Self::repeat,
            "break" => |_, _| Err(Jump::Break),
            "continue" => |_, _| Err(Jump::Continue),
            "return" | "exit" => |_, _| Err(Jump::Return),
            "list"
            | "concat"
            | "llength"
            | "lindex"
            | "lrange"
            | "lreplace"
            | "lsearch"
            | "add_to_collection"
            | "remove_from_collection"
            | "delete_from_list"
            | "sizeof_collection" => |own, words| Ok(on_lists(&mut own.session, words)?),
            _ => return None,
        })
    }

    fn variable_name(&mut self, word: &Word) -> Result<String> {
        Ok(global(self.session.text(word)?).into())
    }

    fn set(&mut self, words: &[Word]) -> Outcome {
        match words {
            [_, name] => {
                let text = self.session.text(name)?;
                Ok(self.variable(text, &name.span)?)
            }
            [_, name, value] => {
                let name = self.variable_name(name)?;
                self.variables.insert(name, value.value.clone());
                Ok(value.value.clone())
            }
            _ => Err(usage(&self.session, "set NAME VALUE").into()),
        }
    }

    fn append(&mut self, words: &[Word]) -> Outcome {
        let [command, name, additions @ ..] = words else {
            return Err(usage(&self.session, "lappend NAME VALUE...").into());
        };
        let name = self.variable_name(name)?;
        let variable = self.variables.entry(name).or_default();
        for addition in additions {
            match (&mut *variable, &addition.value) {
                (Value::Unknown(_), _) => {}
                (_, Value::Unknown(_)) => *variable = addition.value.clone(),
                (Value::Text(text), Value::Text(more)) => {
                    let copied = if Rc::strong_count(text) > 1 {
                        text.len()
                    } else {
                        0
                    };
                    self.session.spend(copied + more.len())?;
                    match command.known() {
                        Some("append") => Rc::make_mut(text).push_str(more),
                        _ => list::append(Rc::make_mut(text), more),
                    }
                }
            }
        }
        Ok(variable.clone())
    }

    fn increment(&mut self, words: &[Word]) -> Outcome {
        let (name, step) = match words {
            [_, name] => (name, 1),
            [_, name, step] => (name, integer(&mut self.session, step)?),
            _ => return Err(usage(&self.session, "incr NAME STEP").into()),
        };
        let (span, name) = (name.span.clone(), self.variable_name(name)?);
        let value = self.variables.get(&name).cloned();
        let value = value.unwrap_or_else(|| "0".to_owned().into());
        let sum = integer(&mut self.session, &Word { value, span })?.saturating_add(step);
        self.variables.insert(name, sum.to_string().into());
        Ok(sum.to_string().into())
    }

    /// The environment counts as empty, so a script takes its defaults.
    fn info(&mut self, words: &[Word]) -> Outcome {
        match words {
            [_, what, name] if what.known() == Some("exists") => {
                let name = self.variable_name(name)?;
                let exists = self.variables.contains_key(&name);
                if !exists && name.starts_with("env(") {
                    self.session.skip(format!("`${name}`"));
                }
                Ok(boolean(exists))
            }
            _ => Ok(self.session.skip_command(words, "")),
        }
    }

    fn expr(&mut self, words: &[Word]) -> Outcome {
        match &words[1..] {
            [only] => self.expression(only),
            several => {
                let value = joined(&mut self.session, several)?;
                let span = words[0].span.start..words[words.len() - 1].span.end;
                self.expression(&Word { value, span })
            }
        }
    }

    fn body(&mut self, word: &Word) -> Result<Vec<Command>> {
        self.scanner(word)?.script(false)
    }

    fn undecided(&mut self, words: &[Word]) -> Value {
        self.session.place = words[0].span.clone();
        self.session.skip_command(words, " on a skipped value")
    }

    fn branch(&mut self, words: &[Word]) -> Outcome {
        let is = |word: &Word, keyword| word.known() == Some(keyword);
        let mut rest = words;
        let body = loop {
            let (condition, body, after) = match rest {
                [] => return Ok(Value::default()),
                [keyword, body] if is(keyword, "else") => break body,
                [body] if !is(body, "if") && !is(body, "elseif") && !is(body, "else") => {
                    break body;
                }
                [_, condition, then, body, after @ ..] if is(then, "then") => {
                    (condition, body, after)
                }
                [keyword, condition, body, after @ ..]
                    if is(keyword, "if") || is(keyword, "elseif") =>
                {
                    (condition, body, after)
                }
                _ => return Err(usage(&self.session, "if {TEST} {BODY} else {BODY}").into()),
            };
            match self.condition(condition)? {
                Some(true) => break body,
                Some(false) => rest = after,
                None => return Ok(self.undecided(words)),
            }
        };
        let body = self.body(body)?;
        self.script(&body)
    }

    /// Runs a loop's body once, and says whether the loop goes on.
    fn iterate(&mut self, body: &[Command]) -> Outcome<bool> {
        match self.script(body) {
            Ok(_) | Err(Jump::Continue) => Ok(true),
            Err(Jump::Break) => Ok(false),
            Err(other) => Err(other),
        }
    }

    fn for_each(&mut self, words: &[Word]) -> Outcome {
        let Some((body, pairs)) = (words[1..].split_last())
            .filter(|(_, pairs)| !pairs.is_empty() && pairs.len() % 2 == 0)
        else {
            return Err(usage(&self.session, "foreach NAME LIST {BODY}").into());
        };
        if first_unknown(pairs).is_some() {
            return Ok(self.undecided(words));
        }
        let (mut columns, mut rounds) = (Vec::new(), 0);
        for [names, items] in pairs.as_chunks().0 {
            let (names, items) = (self.session.list(names)?, self.session.list(items)?);
            rounds = items.len().div_ceil(names.len().max(1)).max(rounds);
            columns.push((names, items.into_iter()));
        }
        let body = self.body(body)?;
        for _ in 0..rounds {
            for (names, items) in &mut columns {
                self.session
                    .spend(names.iter().map(|name| name.len() + 1).sum::<usize>() + 1)?;
                for name in names {
                    let item = items.next().unwrap_or_default();
                    self.variables.insert(global(name).into(), item.into());
                }
            }
            if !self.iterate(&body)? {
                break;
            }
        }
        Ok(Value::default())
    }

    fn repeat(&mut self, words: &[Word]) -> Outcome {
        let (start, test, step, body) = match (words[0].known(), words) {
            (Some("while"), [_, test, body]) => (Vec::new(), test, Vec::new(), body),
            (Some("while"), _) => return Err(usage(&self.session, "while {TEST} {BODY}").into()),
            (_, [_, start, test, step, body]) => (self.body(start)?, test, self.body(step)?, body),
            _ => return Err(usage(&self.session, "for {START} {TEST} {STEP} {BODY}").into()),
        };
        let body = self.body(body)?;
        self.script(&start)?;
        loop {
            match self.condition(test)? {
                None => return Ok(self.undecided(words)),
                Some(true) if self.iterate(&body)? => self.script(&step)?,
                Some(_) => return Ok(Value::default()),
            };
        }
    }
}

fn usage(session: &Session, form: &str) -> crate::error::Error {
    session.error(format!("expected `{form}`"))
}

fn first_unknown(words: &[Word]) -> Option<Value> {
    let unknown = words.iter().find(|word| word.known().is_none());
    unknown.map(|word| word.value.clone())
}

fn joined(session: &mut Session, words: &[Word]) -> Result<Value> {
    if let Some(unknown) = first_unknown(words) {
        return Ok(unknown);
    }
    let texts = words.iter().map(|word| session.text(word));
    let mut texts = texts.collect::<Result<Vec<_>>>()?;
    texts.retain(|text| !text.is_empty());
    Ok(texts.join(" ").into())
}

fn integer(session: &mut Session, word: &Word) -> Result<i64> {
    let text = session.text(word)?;
    let integer = text.trim().parse();
    integer.map_err(|_| session.error_at(word, format!("expected an integer, found `{text}`")))
}

/// An index like `2`, `end` or `end-1`, which may be outside the list.
fn index(session: &mut Session, word: &Word, length: usize) -> Result<i64> {
    let last = length as i64 - 1;
    match session
        .text(word)?
        .strip_prefix("end")
        .map(|rest| (rest, rest.parse()))
    {
        Some(("", _)) => Ok(last),
        Some((_, Ok(offset))) => Ok(last.saturating_add(offset)),
        _ => integer(session, word),
    }
}

/// The commands that compute a value from lists, and change nothing.
fn on_lists(session: &mut Session, words: &[Word]) -> Result<Value> {
    if let Some(unknown) = first_unknown(words) {
        return Ok(unknown);
    }
    let texts = |session: &mut Session, words: &[Word]| -> Result<Vec<String>> {
        words
            .iter()
            .map(|word| session.text(word).map(String::from))
            .collect()
    };
    let name = session.text(&words[0])?;
    Ok(match (name, &words[1..]) {
        ("list", items) => list::of(texts(session, items)?),
        ("concat", lists) => joined(session, lists)?,
        ("add_to_collection", lists) => {
            let arguments = Arguments::parse(session, words, "-unique", "")?;
            let mut names = Vec::with_capacity(lists.len());
            for word in arguments.positional {
                names.extend(session.names(word)?);
            }
            list::of(names)
        }
        ("llength" | "sizeof_collection", [items]) => session.list(items)?.len().to_string().into(),
        ("lindex", [items, position]) => {
            let items = session.list(items)?;
            let position = usize::try_from(index(session, position, items.len())?).ok();
            let item = position.and_then(|position| items.into_iter().nth(position));
            item.unwrap_or_default().into()
        }
        ("lrange" | "lreplace", [items, first, last, inserted @ ..]) => {
            let mut items = session.list(items)?;
            let length = items.len();
            let start = index(session, first, length)?.clamp(0, length as i64);
            let end = index(session, last, length)?.saturating_add(1);
            let range = start as usize..end.clamp(start, length as i64) as usize;
            let removed: Vec<String> = items.splice(range, texts(session, inserted)?).collect();
            list::of(if name == "lrange" { removed } else { items })
        }
        ("lsearch", _) => search(session, words)?,
        ("remove_from_collection" | "delete_from_list", [names, removed]) => {
            remove(session, names, removed)?
        }
        _ => session.skip_command(words, " in this form"),
    })
}

fn search(session: &mut Session, words: &[Word]) -> Result<Value> {
    let [_, options @ .., items, pattern] = words else {
        return Err(usage(session, "lsearch OPTIONS LIST PATTERN"));
    };
    let options: Vec<&str> = options.iter().filter_map(Word::known).collect();
    let known = ["-inline", "-all", "-not", "-exact", "-glob"];
    if let Some(other) = options.iter().find(|option| !known.contains(option)) {
        return Ok(session.skip(format!("`lsearch {other}`")));
    }
    let [is_inline, is_all, is_negated, is_exact, _] = known.map(|name| options.contains(&name));
    let (pattern, mut found) = (session.text(pattern)?, Vec::new());
    for (position, item) in session.list(items)?.into_iter().enumerate() {
        let fits = item == pattern || !is_exact && session.matches(pattern, &item)?;
        if fits != is_negated {
            found.push(if is_inline {
                item
            } else {
                position.to_string()
            });
        }
    }
    let none = if is_inline { "" } else { "-1" };
    Ok(match is_all {
        true => list::of(found),
        false => found.into_iter().next().unwrap_or(none.into()).into(),
    })
}

/// `removed` may hold patterns, and a bus's name stands for its bits.
fn remove(session: &mut Session, names: &Word, removed: &Word) -> Result<Value> {
    let removed = session.names(removed)?.into_iter();
    let (patterns, plain): (Vec<_>, Vec<_>) = removed.partition(|name| name.contains(['*', '?']));
    let plain: HashSet<String> = plain.into_iter().collect();
    let mut kept = Vec::new();
    for name in session.names(names)? {
        let bus = name.rsplit_once('[').map_or(&*name, |(bus, _)| bus);
        let mut is_removed = plain.contains(&name) || plain.contains(bus);
        for pattern in &patterns {
            is_removed |= session.matches(pattern, &name)? || session.matches(pattern, bus)?;
        }
        if !is_removed {
            kept.push(name);
        }
    }
    Ok(list::of(kept))
}
