//! The kinds of value that have several parts or several spellings.

use serde_json::{Value as Json, json};

use super::kind::{Form, Kind, choice_schema, number_schema, table_schema};
use crate::error::Result;
use crate::formats::toml_tree::{Table, Value};
use crate::formats::units;
use crate::model::limits::{Domain, MAX_SUPPLY_PINS};
use crate::model::{
    Coordinate, Orientation, Point, Pose, Rect, Shape, SupplyPad, SupplyPads, SupplyPin,
};

const PAD_PATTERNS: &[(&str, bool)] = &[("ring", true), ("array", false)];

pub fn rect() -> Kind<Rect> {
    const KEYS: &[&str] = &["x", "y", "width", "height"];
    Kind::new(table_schema(rect_properties(), KEYS), |value| {
        let table = value.table()?.allow(KEYS)?;
        let Point { x, y } = point(table)?;
        Ok(Rect {
            x,
            y,
            width: table.require("width")?.number(Domain::Positive)?,
            height: table.require("height")?.number(Domain::Positive)?,
        })
    })
}

fn rect_properties() -> Json {
    let (coordinate, side) = (
        number_schema(Domain::Signed),
        number_schema(Domain::Positive),
    );
    json!({ "x": coordinate, "y": coordinate, "width": side, "height": side })
}

fn point(table: &Table) -> Result<Point> {
    Ok(Point {
        x: table.require("x")?.number(Domain::Signed)?,
        y: table.require("y")?.number(Domain::Signed)?,
    })
}

/// One gap, or the gaps in x and in y.
pub fn halo() -> Kind<[f64; 2]> {
    let one = number_schema(Domain::NonNegative);
    let two = json!({ "type": "array", "items": one, "minItems": 2, "maxItems": 2 });
    let gap = |value: &Value| value.number(Domain::NonNegative);
    let read = move |value: &Value| match value.list() {
        Ok([x, y]) => Ok([gap(x)?, gap(y)?]),
        Ok(_) => Err(value.error("a halo is one number, or two: the gaps in x and in y")),
        Err(_) => Ok([gap(value)?; 2]),
    };
    Kind::new(json!({ "anyOf": [one, two] }), read)
        .shown_as(|&[x, y]| if x == y { json!(x) } else { json!([x, y]) })
}

/// What [`fixed_pose`] reads.
pub fn fixed_pose_form() -> Form {
    let mut properties = rect_properties();
    properties["orientation"] = choice_schema(&Orientation::NAMED);
    Form::new(json!({ "anyOf": [table_schema(properties, &["x", "y"]), { "const": false }] }))
}

/// A soft block that is given no size is as square as it may be.
pub fn fixed_pose(value: &Value, shape: Shape) -> Result<Option<Pose>> {
    if let Ok(false) = value.boolean() {
        return Ok(None);
    }
    let table = value.table()?;
    table.allow(&["x", "y", "orientation", "width", "height"])?;
    let orientation = match table.get("orientation") {
        Some(value) => value.choice(&Orientation::NAMED)?,
        None => Orientation::N,
    };
    let side = |key| {
        table
            .get(key)
            .map(|v| v.number(Domain::Positive))
            .transpose()
    };
    let usual = shape.nearest(1.0).turned_if(orientation.is_turned());
    let (width, height) = match (side("width")?, side("height")?) {
        (Some(width), Some(height)) => (width, height),
        (Some(width), None) => (width, shape.area() / width),
        (None, Some(height)) => (shape.area() / height, height),
        (None, None) => (usual.width, usual.height),
    };
    let Point { x, y } = point(table)?;
    let rect = Rect {
        x,
        y,
        width,
        height,
    };
    Ok(Some(Pose { rect, orientation }))
}

pub fn supply_pins() -> Kind<Vec<SupplyPin>> {
    let coordinate = json!({ "type": ["number", "string"], "pattern": "%$" });
    let item = table_schema(json!({ "x": coordinate, "y": coordinate }), &["x", "y"]);
    let schema = json!({ "type": "array", "items": item, "maxItems": MAX_SUPPLY_PINS });
    Kind::new(schema, |value| {
        let pins: Vec<_> = value.list()?.iter().map(pin).collect::<Result<_>>()?;
        match pins.len() > MAX_SUPPLY_PINS {
            true => Err(value.error(format!("there may be at most {MAX_SUPPLY_PINS} pins"))),
            false => Ok(pins),
        }
    })
}

fn pin(value: &Value) -> Result<SupplyPin> {
    let table = value.table()?.allow(&["x", "y"])?;
    Ok(SupplyPin {
        x: coordinate(table.require("x")?)?,
        y: coordinate(table.require("y")?)?,
    })
}

fn coordinate(value: &Value) -> Result<Coordinate> {
    let Ok(text) = value.text() else {
        return value.number(Domain::Signed).map(Coordinate::Length);
    };
    (text.strip_suffix('%'))
        .and_then(|percent| percent.trim().parse::<f64>().ok())
        .and_then(|percent| Domain::Share.check(percent / 100.0).ok())
        .map(Coordinate::Share)
        .ok_or_else(|| value.breaks(r#"must be a length, or from "0%" to "100%" of the outline"#))
}

pub fn supply_pads() -> Kind<SupplyPads> {
    let (coordinate, voltage) = (
        number_schema(Domain::Signed),
        number_schema(Domain::Positive),
    );
    let properties = json!({ "x": coordinate, "y": coordinate, "voltage": voltage });
    let listed = Form::new(table_schema(properties, &["x", "y"])).list();
    let schema = json!({ "anyOf": [choice_schema(PAD_PATTERNS), listed.schema] });
    let read = |value: &Value| {
        Ok(match value.list() {
            Ok(pads) => SupplyPads::Listed(pads.iter().map(pad).collect::<Result<_>>()?),
            Err(_) if value.choice(PAD_PATTERNS)? => SupplyPads::Ring,
            Err(_) => SupplyPads::Array,
        })
    };
    Kind::new(schema, read).shown_as(|pads| json!(pads))
}

fn pad(value: &Value) -> Result<SupplyPad> {
    let table = value.table()?.allow(&["x", "y", "voltage"])?;
    let voltage = table.get("voltage").map(|v| v.number(Domain::Positive));
    Ok(SupplyPad {
        position: point(table)?,
        voltage: voltage.transpose()?,
    })
}

/// A number of the SI unit `symbol`, or a text such as "um" or "10 nm".
pub fn unit(symbol: &'static str) -> Kind<f64> {
    let schema = json!({ "anyOf": [Form::text().schema, number_schema(Domain::Positive)] });
    Kind::new(schema, move |value| units::declared_size(value, symbol))
}
