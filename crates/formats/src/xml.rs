//! The elements of an XML text, through quick-xml, for GraphML and GEXF.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::builder::MAX_NESTING;
use super::{Complaint, Parsed};

pub enum Step<'a> {
    Open(Tag<'a>),
    /// With the text that stands directly in the element.
    Close(String),
}

pub struct Tag<'a> {
    pub at: usize,
    start: BytesStart<'a>,
}

fn malformed(at: usize, error: impl std::fmt::Display) -> Complaint {
    Complaint::at(at, format!("the XML is malformed: {error}"))
}

impl Tag<'_> {
    /// Without its namespace.
    pub fn name(&self) -> &str {
        self.start.local_name().into_inner()
    }

    pub fn get(&self, name: &str) -> Parsed<Option<String>> {
        let Some(found) = self
            .start
            .try_get_attribute(name)
            .map_err(|error| malformed(self.at, error))?
        else {
            return Ok(None);
        };
        Ok(Some(
            found
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(|error| malformed(self.at, error))?
                .into_owned(),
        ))
    }

    pub fn need(&self, name: &str) -> Parsed<String> {
        self.get(name)?
            .ok_or_else(|| Complaint::at(self.at, format!("<{}> has no '{name}'", self.name())))
    }
}

pub fn walk<'a>(text: &'a str, mut visit: impl FnMut(Step<'a>) -> Parsed<()>) -> Parsed<()> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut contents: Vec<String> = Vec::new();
    loop {
        let at = reader.buffer_position() as usize;
        match (
            reader.read_event().map_err(|error| malformed(at, error))?,
            contents.len(),
        ) {
            (Event::Start(_), MAX_NESTING..) => {
                return Err(Complaint::at(
                    at,
                    format!("elements are nested deeper than the limit of {MAX_NESTING}"),
                ));
            }
            (Event::Start(start), _) => {
                contents.push(String::new());
                visit(Step::Open(Tag { at, start }))?;
            }
            (Event::End(_), _) => visit(Step::Close(contents.pop().unwrap_or_default()))?,
            (Event::Text(_) | Event::GeneralRef(_), depth @ 1..) => {
                let raw = text
                    .get(at..reader.buffer_position() as usize)
                    .unwrap_or_default();
                contents[depth - 1]
                    .push_str(&quick_xml::escape::unescape(raw).unwrap_or(raw.into()));
            }
            (Event::CData(data), depth @ 1..) => contents[depth - 1].push_str(&data.into_inner()),
            (Event::Eof, 0) => return Ok(()),
            (Event::Eof, _) => return Err(Complaint::at(at, "the file ends inside an element")),
            _ => {}
        }
    }
}

/// The name of the outermost element, if the text starts as XML does.
pub fn root(text: &str) -> Option<String> {
    let text = text.trim_start();
    let mut reader = Reader::from_str(text.starts_with('<').then_some(text)?);
    loop {
        match reader.read_event().ok()? {
            Event::Start(start) | Event::Empty(start) => {
                return Some(start.local_name().into_inner().into());
            }
            Event::Eof | Event::End(_) => return None,
            _ => {}
        }
    }
}
