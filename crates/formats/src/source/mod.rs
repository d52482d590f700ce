//! The one place where bytes become text: compression, stored tables, code pages and line ends.

mod encoding;
mod parquet;
mod unpack;
mod workbook;

#[cfg(test)]
mod tests;

use std::io::Read;
use std::path::Path;

use crate::{Complaint, Format, InputError, foreign};

pub use workbook::Worksheet;

const MAX_BYTES: usize = 4_000_000_000;

/// A decoded input.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    /// In lower case, and without that of a compression.
    pub extension: Option<String>,
    /// A stored table is here as CSV, with every cell quoted. Of a workbook, this is the first sheet.
    pub text: String,
    pub notes: Vec<String>,
    /// The format of a table that was stored as cells, and not as text.
    pub(crate) stored: Option<Format>,
    /// A workbook's sheets that hold anything.
    pub(crate) sheets: Vec<Worksheet>,
}

fn name_of(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".into()
    } else {
        path.display().to_string()
    }
}

/// A file's bytes, or standard input's for `-`.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, InputError> {
    let error = |cause: String| InputError {
        file: name_of(path),
        line: None,
        cause,
    };
    let failed = |failure: std::io::Error| error(format!("cannot be read: {failure}"));
    let too_large = || error(format!("is larger than the limit of {MAX_BYTES} bytes"));
    let mut bytes = Vec::new();
    let input: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        let file = std::fs::File::open(path).map_err(failed)?;
        let size = file.metadata().map_or(0, |metadata| metadata.len()) as usize;
        bytes
            .try_reserve_exact(
                Some(size)
                    .filter(|&size| size <= MAX_BYTES)
                    .ok_or_else(too_large)?,
            )
            .map_err(|_| error("does not fit in memory".into()))?;
        Box::new(file)
    };
    input
        .take(MAX_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(failed)?;
    if bytes.len() > MAX_BYTES {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

impl Source {
    pub fn of_text(name: impl Into<String>, text: String) -> Self {
        Self {
            name: name.into(),
            extension: None,
            text,
            notes: Vec::new(),
            stored: None,
            sheets: Vec::new(),
        }
    }

    pub fn open(path: &Path, encoding: Option<&str>) -> Result<Self, InputError> {
        Self::decode(path, read_bytes(path)?, encoding)
    }

    pub fn decode(path: &Path, bytes: Vec<u8>, encoding: Option<&str>) -> Result<Self, InputError> {
        let mut source = Self::of_text(name_of(path), String::new());
        let file_name = path.file_name().unwrap_or_default().to_string_lossy();
        match source.fill(&file_name, bytes, encoding) {
            Ok(()) => Ok(source),
            Err(cause) => Err(source.locate(Complaint::of_file(cause))),
        }
    }

    fn fill(
        &mut self,
        file_name: &str,
        mut bytes: Vec<u8>,
        encoding: Option<&str>,
    ) -> Result<(), String> {
        let size_on_disk = bytes.len();
        self.extension = extension_of(file_name);
        if !workbook::is_workbook(&bytes)
            && let Some(unpacked) = unpack::unpack(&bytes)?
        {
            bytes = unpacked.bytes;
            self.notes.push(unpacked.note);
            if let Some(name) = unpacked.name {
                self.extension = extension_of(&name);
            }
        }
        if parquet::is_parquet(&bytes) {
            self.stored = Some(Format::Parquet);
            self.text = parquet::to_csv(bytes, MAX_BYTES)?;
        } else if workbook::is_workbook(&bytes) {
            self.stored = Some(Format::Xlsx);
            self.sheets = workbook::sheets(&bytes, unpack::limit(size_on_disk))?;
            self.text = self
                .sheets
                .first()
                .map(|sheet| sheet.text.clone())
                .unwrap_or_default();
        } else if let Some(name) = foreign::binary(&bytes, self.extension.as_deref()) {
            return Err(foreign::refusal(name));
        } else {
            self.text = tidied(encoding::to_text(bytes, encoding, &mut self.notes)?)?;
        }
        Ok(())
    }

    /// Turns a complaint's offset into a line number.
    pub fn locate(&self, complaint: Complaint) -> InputError {
        InputError {
            file: self.name.clone(),
            line: complaint.line_in(&self.text),
            cause: complaint.into_text(),
        }
    }
}

fn extension_of(file_name: &str) -> Option<String> {
    let file_name = file_name.to_lowercase();
    let mut extensions = file_name.split('.').skip(1).collect::<Vec<_>>();
    extensions.pop_if(|last| unpack::EXTENSIONS.contains(last));
    extensions.pop().map(String::from)
}

/// Without what editors and transfers add: padding, odd line ends, and byte-order marks within the text.
fn tidied(mut text: String) -> Result<String, String> {
    text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
    if memchr::memchr(0, text.as_bytes()).is_some() {
        return Err("is not a text file; save it as text, such as CSV".into());
    }
    if memchr::memchr_iter(b'\r', text.as_bytes())
        .any(|at| text.as_bytes().get(at + 1) != Some(&b'\n'))
    {
        text = text
            .replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n");
    }
    // Files that were joined have a mark at each seam.
    if !text.is_ascii() && text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "");
    }
    Ok(text)
}
