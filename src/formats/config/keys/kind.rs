//! The kinds of value that a key can have: how each is read, and how the schema describes it.

use serde_json::{Value as Json, json};

use crate::error::Result;
use crate::formats::toml_tree::Value;
use crate::model::limits::Domain;

/// What a value looks like in a config.
pub struct Form {
    /// A JSON Schema, from which the reference also takes its words for the range.
    pub schema: Json,
    /// The range, if the value is a plain number.
    pub domain: Option<Domain>,
    /// Paths are relative to their file, so a config that is copied elsewhere must rewrite them.
    pub is_path: bool,
}

impl Form {
    pub fn new(schema: Json) -> Self {
        Self {
            schema,
            domain: None,
            is_path: false,
        }
    }

    pub fn text() -> Self {
        Self::new(json!({ "type": "string" }))
    }

    pub fn path() -> Self {
        Self {
            is_path: true,
            ..Self::text()
        }
    }

    pub fn list(self) -> Self {
        Self {
            is_path: self.is_path,
            ..Self::new(json!({ "type": "array", "items": self.schema }))
        }
    }

    pub fn one_or_list(self) -> Self {
        let one = self.schema.clone();
        let mut list = self.list();
        list.schema = json!({ "anyOf": [one, list.schema] });
        list
    }
}

type Read<T> = Box<dyn Fn(&Value) -> Result<T> + Send + Sync>;
type Show<T> = Box<dyn Fn(&T) -> Option<Json>>;

/// A form, with the way from a value of that form to a `T`.
pub struct Kind<T> {
    pub form: Form,
    pub read: Read<T>,
    /// A default as a config would give it, unless it stands for no value.
    pub show: Show<T>,
}

impl<T: 'static> Kind<T> {
    pub fn new(schema: Json, read: impl Fn(&Value) -> Result<T> + Send + Sync + 'static) -> Self {
        Self {
            form: Form::new(schema),
            read: Box::new(read),
            show: Box::new(|_| None),
        }
    }

    pub fn shown_as(mut self, show: impl Fn(&T) -> Json + 'static) -> Self {
        self.show = Box::new(move |value| Some(show(value)));
        self
    }

    /// For a field that is `None` unless the key is given.
    pub fn optional(self) -> Kind<Option<T>> {
        let Self { form, read, show } = self;
        Kind {
            form,
            read: Box::new(move |value| read(value).map(Some)),
            show: Box::new(move |value| show(value.as_ref()?)),
        }
    }

    pub fn list(self) -> Kind<Vec<T>> {
        let Self { form, read, .. } = self;
        Kind {
            form: form.list(),
            read: Box::new(move |value| value.list()?.iter().map(&read).collect()),
            show: Box::new(|_| None),
        }
    }
}

pub fn flag() -> Kind<bool> {
    Kind::new(json!({ "type": "boolean" }), Value::boolean).shown_as(|flag| json!(flag))
}

pub fn number(domain: Domain) -> Kind<f64> {
    let mut kind = Kind::new(number_schema(domain), move |value| value.number(domain));
    kind.form.domain = Some(domain);
    kind.shown_as(|number| json!(number))
}

/// Leaves out the far bounds, which only guard against overflow.
pub fn number_schema(domain: Domain) -> Json {
    match domain {
        Domain::Signed => json!({ "type": "number" }),
        Domain::Positive | Domain::Factor => json!({ "type": "number", "exclusiveMinimum": 0 }),
        Domain::NonNegative | Domain::Weight => json!({ "type": "number", "minimum": 0 }),
        Domain::Share => json!({ "type": "number", "minimum": 0, "maximum": 1 }),
        Domain::Fraction => json!({ "type": "number", "exclusiveMinimum": 0, "maximum": 1 }),
    }
}

/// The longer side of a rectangle divided by the shorter.
pub fn aspect_limit() -> Kind<f64> {
    let read = |value: &Value| match value.number(Domain::Factor)? {
        limit @ 1.0.. => Ok(limit),
        _ => Err(value.breaks("must be at least 1")),
    };
    Kind::new(json!({ "type": "number", "minimum": 1 }), read)
}

/// A whole number from `least` to `most`.
pub fn count(least: usize, most: usize) -> Kind<usize> {
    let schema = json!({ "type": "integer", "minimum": least, "maximum": most });
    let read = move |value: &Value| match value.whole_number(most as u64) {
        Ok(count) if count >= least as u64 => Ok(count as usize),
        _ => Err(value.breaks(&format!("must be a whole number from {least} to {most}"))),
    };
    Kind::new(schema, read).shown_as(|count| json!(count))
}

pub fn seed() -> Kind<u64> {
    let schema = json!({ "type": "integer", "minimum": 0 });
    Kind::new(schema, |value| value.whole_number(u64::MAX)).shown_as(|seed| json!(seed))
}

/// One of several words, each with its meaning.
pub fn choice<T: Copy + PartialEq + Sync>(choices: &'static [(&str, T)]) -> Kind<T> {
    Kind {
        form: Form::new(choice_schema(choices)),
        read: Box::new(|value| value.choice(choices)),
        show: Box::new(|chosen| {
            let (word, _) = choices.iter().find(|(_, meaning)| meaning == chosen)?;
            Some(json!(word))
        }),
    }
}

pub fn choice_schema<T>(choices: &[(&str, T)]) -> Json {
    json!({ "enum": Vec::from_iter(choices.iter().map(|(word, _)| word)) })
}

/// The schema of a table that has no keys but `properties`.
pub fn table_schema(properties: Json, required: &[&str]) -> Json {
    let mut schema = json!({ "type": "object", "additionalProperties": false });
    schema["properties"] = properties;
    if !required.is_empty() {
        schema["required"] = json!(required);
    }
    schema
}
