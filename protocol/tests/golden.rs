//! The golden vectors, which every SDK's codec checks. Each has a `type` (`Request` or `Event`), a `value` in serde's
//! JSON form, and the `hex` of a frame's body. Released vectors never change; new ones are added.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt::Debug;

use editd_protocol::{Event, Request, frame};
use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, IntoDeserializer, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

#[derive(Deserialize)]
struct Vector {
    r#type: Direction,
    value: Value,
    hex: String,
}

#[derive(Deserialize)]
enum Direction {
    Request,
    Event,
}

fn vectors() -> Vec<Vector> {
    serde_json::from_str(include_str!("vectors.json")).unwrap()
}

fn check<T: Serialize + DeserializeOwned + PartialEq + Debug>(vector: &Vector) {
    let message = T::deserialize(&vector.value).unwrap_or_else(|error| panic!("{}: {error}", vector.value));
    assert_eq!(serde_json::to_value(&message).unwrap(), vector.value);

    let mut bytes = Vec::new();
    frame::encode(&message, &mut bytes).unwrap();
    let (header, body) = bytes.split_at(4);
    assert_eq!(header, (body.len() as u32).to_le_bytes());
    assert_eq!(body.iter().map(|byte| format!("{byte:02x}")).collect::<String>(), vector.hex, "{message:?}");
    assert_eq!(frame::decode::<T>(body).unwrap(), message);
    for length in 0..body.len() {
        assert!(frame::decode::<T>(&body[..length]).is_err(), "{message:?} cut to {length} bytes");
    }
}

#[test]
fn every_vector_encodes_and_decodes() {
    for vector in vectors() {
        match vector.r#type {
            Direction::Request => check::<Request>(&vector),
            Direction::Event => check::<Event>(&vector),
        }
    }
}

#[test]
fn every_variant_has_a_vector() {
    let coverage = RefCell::default();
    for vector in vectors() {
        let traced = Traced { value: &vector.value, coverage: &coverage };
        match vector.r#type {
            Direction::Request => drop(Request::deserialize(traced).unwrap()),
            Direction::Event => drop(Event::deserialize(traced).unwrap()),
        }
    }
    let Coverage { declared, used } = coverage.into_inner();
    assert!(declared.contains("Color::Rgb"), "the enums deep inside messages are traced");
    assert_eq!(declared.difference(&used).collect::<Vec<_>>(), [""; 0], "add these to vectors.json");
}

#[derive(Default)]
struct Coverage {
    declared: BTreeSet<String>,
    used: BTreeSet<String>,
}

/// Reads a JSON value, and notes for each enum on the way which variants it has and which one is used.
#[derive(Clone, Copy)]
struct Traced<'a> {
    value: &'a Value,
    coverage: &'a RefCell<Coverage>,
}

impl<'a> Traced<'a> {
    fn fields(self) -> impl Iterator<Item = (&'a str, Self)> {
        let fields = self.value.as_object().into_iter().flatten();
        fields.map(move |(name, value)| (name.as_str(), Self { value, ..self }))
    }
}

impl<'a> Deserializer<'a> for Traced<'a> {
    type Error = serde_json::Error;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> serde_json::Result<V::Value> {
        match self.value {
            Value::Array(items) => {
                visitor.visit_seq(SeqDeserializer::new(items.iter().map(|value| Self { value, ..self })))
            }
            Value::Object(_) => visitor.visit_map(MapDeserializer::new(self.fields())),
            plain => plain.deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> serde_json::Result<V::Value> {
        if self.value.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_enum<V: Visitor<'a>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> serde_json::Result<V::Value> {
        let variant = self.value.as_str().or_else(|| Some(self.fields().next()?.0)).unwrap();
        self.coverage.borrow_mut().declared.extend(variants.iter().map(|variant| format!("{name}::{variant}")));
        self.coverage.borrow_mut().used.insert(format!("{name}::{variant}"));
        if self.value.is_string() {
            visitor.visit_enum(variant.into_deserializer())
        } else {
            visitor.visit_enum(MapAccessDeserializer::new(MapDeserializer::new(self.fields())))
        }
    }

    serde::forward_to_deserialize_any! {
        <V: Visitor<'a>>
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct newtype_struct seq
        tuple tuple_struct map struct identifier ignored_any
    }
}

impl<'a> IntoDeserializer<'a, serde_json::Error> for Traced<'a> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
