//! A row of the table, and the rows of one TOML table.

use serde_json::{Value as Json, json};

use super::kind::{Form, Kind, table_schema};
use crate::error::Result;
use crate::formats::block_names::BlockNames;
use crate::formats::toml_tree::{Table, Value};
use crate::model::{BlockRules, Constraints, Settings, Shape};

pub struct Key {
    pub name: &'static str,
    pub form: Form,
    pub default: Option<Json>,
    /// One sentence, for the schema and the reference.
    pub description: &'static str,
    /// Whether the key may change on a finished floorplan.
    pub is_amendable: bool,
    store: Store,
}

type StoreSetting = dyn Fn(&Value, &mut Settings) -> Result<()> + Send + Sync;
type StoreConstraint = dyn Fn(&Value, &BlockNames, &mut Constraints) -> Result<()> + Send + Sync;
type StoreBlockRule = dyn Fn(&Value, Shape, &mut BlockRules) -> Result<()> + Send + Sync;

/// Where a value goes.
enum Store {
    /// Read before the design, whose reader depends on some of the settings.
    Setting(Box<StoreSetting>),
    /// Read after the design, since it may name blocks.
    Constraint(Box<StoreConstraint>),
    BlockRule(Box<StoreBlockRule>),
    Nowhere,
}

impl Key {
    /// A key that replaces a field of the settings. Its default is the field's.
    pub fn setting<T: 'static>(
        name: &'static str,
        Kind { form, read, show }: Kind<T>,
        field: impl Fn(&mut Settings) -> &mut T + Send + Sync + 'static,
        description: &'static str,
    ) -> Self {
        Self {
            default: show(field(&mut Settings::default())),
            store: Store::Setting(Box::new(move |value, settings| {
                read(value).map(|value| *field(settings) = value)
            })),
            ..Self::on_demand(name, form, description)
        }
    }

    /// A key that replaces a field of the constraints. Its default is the field's.
    pub fn constraint<T: 'static>(
        name: &'static str,
        Kind { form, read, show }: Kind<T>,
        field: impl Fn(&mut Constraints) -> &mut T + Send + Sync + 'static,
        description: &'static str,
    ) -> Self {
        let default = show(field(&mut Constraints::default()));
        let store = move |value: &Value, _: &BlockNames, constraints: &mut Constraints| {
            read(value).map(|value| *field(constraints) = value)
        };
        Self {
            default,
            ..Self::constraint_with(name, form, store, description)
        }
    }

    /// A key that names blocks, or adds to the constraints from the design's own files.
    pub fn constraint_with(
        name: &'static str,
        form: Form,
        store: impl Fn(&Value, &BlockNames, &mut Constraints) -> Result<()> + Send + Sync + 'static,
        description: &'static str,
    ) -> Self {
        Self {
            store: Store::Constraint(Box::new(store)),
            ..Self::on_demand(name, form, description)
        }
    }

    /// A key that replaces a field of one block's rules.
    pub fn block_rule<T: 'static>(
        name: &'static str,
        Kind { form, read, .. }: Kind<T>,
        field: fn(&mut BlockRules) -> &mut T,
        description: &'static str,
    ) -> Self {
        let store = move |value: &Value, _, rules: &mut BlockRules| {
            read(value).map(|value| *field(rules) = value)
        };
        Self::block_rule_with(name, form, store, description)
    }

    /// A key of one block's rules that depends on its shape.
    pub fn block_rule_with(
        name: &'static str,
        form: Form,
        store: impl Fn(&Value, Shape, &mut BlockRules) -> Result<()> + Send + Sync + 'static,
        description: &'static str,
    ) -> Self {
        Self {
            store: Store::BlockRule(Box::new(store)),
            ..Self::on_demand(name, form, description)
        }
    }

    /// A key with no field of its own. The code that opens its file, or combines it with other
    /// keys, asks for it by name.
    pub fn on_demand(name: &'static str, form: Form, description: &'static str) -> Self {
        Self {
            name,
            form,
            default: None,
            description,
            is_amendable: false,
            store: Store::Nowhere,
        }
    }

    pub fn with_default(mut self, default: impl Into<Json>) -> Self {
        self.default = Some(default.into());
        self
    }

    pub fn amendable(mut self) -> Self {
        self.is_amendable = true;
        self
    }

    fn schema(&self) -> Json {
        let mut schema = self.form.schema.clone();
        schema["description"] = json!(self.description);
        if let Some(default) = &self.default {
            schema["default"] = default.clone();
        }
        schema
    }
}

/// The keys of one TOML table, such as `[voltage]`.
pub struct Section {
    pub name: &'static str,
    pub description: &'static str,
    pub keys: Vec<Key>,
}

impl Section {
    pub fn names(&self) -> Vec<&'static str> {
        self.keys.iter().map(|key| key.name).collect()
    }

    pub fn schema(&self) -> Json {
        let properties = self.keys.iter().map(|key| (key.name, key.schema()));
        let mut schema = table_schema(properties.collect(), &[]);
        schema["description"] = json!(self.description);
        schema
    }

    /// The number that `table` gives for the key `name`, or else the key's default.
    pub fn number(&self, table: &Table, name: &str) -> Result<f64> {
        let key = self.keys.iter().find(|key| key.name == name);
        let key = key.expect("the reader asks only for keys that exist");
        let domain = key.form.domain.expect("the key is a number");
        match (table.get(name), key.default.as_ref().and_then(Json::as_f64)) {
            (None, Some(default)) => Ok(default),
            _ => table.require(name)?.number(domain),
        }
    }

    pub fn read_settings(&self, table: &Table, settings: &mut Settings) -> Result<()> {
        self.given(table)
            .try_for_each(|(store, value)| match store {
                Store::Setting(store) => store(value, settings),
                _ => Ok(()),
            })
    }

    pub fn read_constraints(
        &self,
        table: &Table,
        names: &BlockNames,
        constraints: &mut Constraints,
    ) -> Result<()> {
        self.given(table)
            .try_for_each(|(store, value)| match store {
                Store::Constraint(store) => store(value, names, constraints),
                _ => Ok(()),
            })
    }

    pub fn read_block_rules(
        &self,
        table: &Table,
        shape: Shape,
        rules: &mut BlockRules,
    ) -> Result<()> {
        self.given(table)
            .try_for_each(|(store, value)| match store {
                Store::BlockRule(store) => store(value, shape, rules),
                _ => Ok(()),
            })
    }

    fn given<'a>(&'a self, table: &'a Table) -> impl Iterator<Item = (&'a Store, &'a Value)> {
        (self.keys.iter()).filter_map(|key| Some((&key.store, table.get(key.name)?)))
    }
}
