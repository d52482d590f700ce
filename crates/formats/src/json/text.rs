//! JSON whose values stay text, so that labels keep their spelling and faults their place.

use std::borrow::Cow;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::{Complaint, Parsed};

/// Where the dialects keep an element's attributes.
const NESTED: [&str; 6] = [
    "data",
    "attributes",
    "metadata",
    "properties",
    "attrs",
    "value",
];

/// Python writes `Infinity` and `NaN`, which JSON lacks. They become texts of the same length.
pub fn without_bare_words(text: &str) -> Cow<'_, str> {
    const WORDS: [(&str, &str); 3] = [
        ("-Infinity", "\"-inf\"   "),
        ("Infinity", "\"inf\"   "),
        ("NaN", "\"\" "),
    ];
    let mut mended = Cow::from(text);
    let mut in_string = false;
    let mut next = 0;
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            _ if at < next => {}
            b'\\' if in_string => next = at + 2,
            b'"' => in_string = !in_string,
            b'-' | b'I' | b'N' if !in_string => {
                if let Some((word, stand_in)) =
                    WORDS.iter().find(|(word, _)| text[at..].starts_with(word))
                {
                    next = at + word.len();
                    mended.to_mut().replace_range(at..next, stand_in);
                }
            }
            _ => {}
        }
    }
    mended
}

/// An object's entries in their order, without those that are null.
#[derive(Default)]
pub struct Object<'a> {
    pub at: usize,
    pub fields: Vec<(String, &'a str)>,
}

impl<'a> Object<'a> {
    /// The value under the first of these names that it has, in any case.
    pub fn get(&self, names: &[&str]) -> Option<&'a str> {
        names
            .iter()
            .find_map(|name| {
                self.fields
                    .iter()
                    .find(|field| field.0.eq_ignore_ascii_case(name))
            })
            .map(|field| field.1)
    }
}

impl<'a> Deserialize<'a> for Object<'a> {
    fn deserialize<D: Deserializer<'a>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_map(Self::default())
    }
}

impl<'a> Visitor<'a> for Object<'a> {
    type Value = Self;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(mut self, mut entries: M) -> Result<Self, M::Error> {
        while let Some((key, value)) = entries.next_entry::<String, &RawValue>()? {
            if value.get() != "null" {
                self.fields.push((key, value.get()));
            }
        }
        Ok(self)
    }
}

/// The whole text. Each `part` below is a slice of it.
#[derive(Clone, Copy)]
pub struct Json<'a>(pub &'a str);

impl<'a> Json<'a> {
    pub fn offset(self, part: &str) -> usize {
        part.as_ptr().addr() - self.0.as_ptr().addr()
    }

    pub fn parse<T: Deserialize<'a>>(self, part: &'a str) -> Parsed<T> {
        serde_json::from_str(part).map_err(|error| {
            let before: usize = part
                .split_inclusive('\n')
                .take(error.line().saturating_sub(1))
                .map(str::len)
                .sum();
            let message = error.to_string();
            let cause = message.split(" at line ").next().unwrap_or_default();
            Complaint::at(
                self.offset(part) + before,
                format!("the JSON is not as expected: {cause}"),
            )
        })
    }

    pub fn object(self, part: &'a str) -> Parsed<Object<'a>> {
        Ok(Object {
            at: self.offset(part),
            ..self.parse(part)?
        })
    }

    /// The value under one of the names, if it is an object.
    pub fn inner(self, object: &Object<'a>, names: &[&str]) -> Parsed<Option<Object<'a>>> {
        object
            .get(names)
            .filter(|part| part.starts_with('{'))
            .map(|part| self.object(part))
            .transpose()
    }

    /// A node or an edge: its own entries, and then those of its nested attributes.
    pub fn element(self, part: &'a str) -> Parsed<Object<'a>> {
        let mut object = self.object(part)?;
        let is_nested = |field: &mut (String, &str)| {
            NESTED.contains(&field.0.as_str()) && field.1.starts_with('{')
        };
        for (_, nested) in object.fields.extract_if(.., is_nested).collect::<Vec<_>>() {
            object.fields.extend(self.object(nested)?.fields);
        }
        Ok(object)
    }

    pub fn list(self, part: Option<&'a str>) -> Parsed<Vec<&'a str>> {
        let items: Vec<&RawValue> = part.map_or(Ok(Vec::new()), |part| self.parse(part))?;
        Ok(items.into_iter().map(RawValue::get).collect())
    }

    /// A string's content, or any other value as it is written, without blanks.
    pub fn spelling(self, part: &'a str) -> Parsed<String> {
        if part.starts_with('"') {
            self.parse(part)
        } else {
            Ok(part.split_whitespace().collect())
        }
    }
}
