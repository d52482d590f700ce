//! The one place where bytes become text: gzip, Parquet, byte-order marks, code pages and line ends.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Complaint, InputError, parquet};

const MAX_BYTES: usize = 4_000_000_000;
/// A gzip file may unpack to this much in any case, and to more only at a plausible ratio.
const ALWAYS_UNPACKED: usize = 64 << 20;
const MAX_RATIO: usize = 100;

/// A decoded input.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    /// In lower case, and without `.gz`.
    pub extension: Option<String>,
    pub text: String,
    /// Whether the text is a Parquet table's rows, as CSV.
    pub is_parquet: bool,
    pub notes: Vec<String>,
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
            is_parquet: false,
            notes: Vec::new(),
        }
    }

    pub fn open(path: &Path, encoding: Option<&str>) -> Result<Self, InputError> {
        Self::decode(path, read_bytes(path)?, encoding)
    }

    pub fn decode(
        path: &Path,
        mut bytes: Vec<u8>,
        encoding: Option<&str>,
    ) -> Result<Self, InputError> {
        let error = |cause: String| InputError {
            file: name_of(path),
            line: None,
            cause,
        };
        let mut notes = Vec::new();
        if bytes.starts_with(&[0x1f, 0x8b]) {
            bytes = gunzip(&bytes).map_err(error)?;
            notes.push("gzipped".into());
        }
        let is_parquet = parquet::is_parquet(&bytes);
        if is_parquet {
            bytes = parquet::to_csv(bytes, MAX_BYTES).map_err(error)?;
        }
        let mut text =
            to_text(bytes, encoding.filter(|_| !is_parquet), &mut notes).map_err(error)?;
        text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
        if memchr::memchr(0, text.as_bytes()).is_some() {
            return Err(error(
                "is not a text file; save it as text, such as CSV, or compress it with gzip only"
                    .into(),
            ));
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
        let file_name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        let extension = file_name
            .trim_end_matches(".gz")
            .rsplit_once('.')
            .map(|(_, extension)| extension.to_string());
        Ok(Self {
            name: name_of(path),
            extension,
            text,
            is_parquet,
            notes,
        })
    }

    /// Turns a fault's offset into a line number.
    pub fn locate(&self, fault: Complaint) -> InputError {
        let line = fault.at.map(|at| {
            1 + self
                .text
                .bytes()
                .take(at)
                .filter(|&byte| byte == b'\n')
                .count()
        });
        InputError {
            file: self.name.clone(),
            line,
            cause: fault.cause,
        }
    }
}

fn gunzip(packed: &[u8]) -> Result<Vec<u8>, String> {
    let mut decoder = flate2::bufread::MultiGzDecoder::new(packed);
    let mut bytes = Vec::new();
    loop {
        let chunk = (&mut decoder)
            .take(1 << 20)
            .read_to_end(&mut bytes)
            .map_err(|error| format!("cannot be unpacked: {error}"))?;
        if chunk == 0 {
            return Ok(bytes);
        }
        let consumed = packed.len() - decoder.get_ref().len();
        if bytes.len() > (MAX_RATIO * consumed).clamp(ALWAYS_UNPACKED, MAX_BYTES) {
            return Err(format!(
                "unpacks to more than {MAX_RATIO} times its size, or to more than {MAX_BYTES} bytes; unpack it yourself if it is a graph"
            ));
        }
    }
}

fn to_text(bytes: Vec<u8>, named: Option<&str>, notes: &mut Vec<String>) -> Result<String, String> {
    let named = named.map(|label| {
        Encoding::for_label(label.as_bytes()).ok_or(format!(
            "'{label}' is not a known encoding, such as utf-8 or windows-1250"
        ))
    });
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err("is in UTF-32; save it as UTF-8".into());
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let (encoding, bytes) = match marked
        .or(named.transpose()?)
        .or_else(|| unmarked_utf16(&bytes))
    {
        Some(encoding) => (encoding, bytes),
        None => match String::from_utf8(bytes) {
            Ok(text) => return Ok(text),
            Err(invalid) if is_mostly_utf8(invalid.as_bytes()) => {
                let line = 1 + invalid.as_bytes()[..invalid.utf8_error().valid_up_to()]
                    .iter()
                    .filter(|&&byte| byte == b'\n')
                    .count();
                return Err(format!(
                    "is UTF-8 but for a byte in line {line}; mend it, or name the encoding with --encoding"
                ));
            }
            Err(invalid) => (
                declared_in_xml(invalid.as_bytes()).unwrap_or(WINDOWS_1252),
                invalid.into_bytes(),
            ),
        },
    };
    let (text, malformed) = encoding.decode_with_bom_removal(&bytes);
    if malformed {
        return Err(format!(
            "is not valid {}; name its encoding with --encoding",
            encoding.name()
        ));
    }
    notes.push(format!("{} text", encoding.name()));
    Ok(text.into_owned())
}

/// Reading such a text as Windows-1252 would give one label two spellings.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let count = |chunk: std::str::Utf8Chunk| {
        chunk
            .valid()
            .chars()
            .filter(|letter| !letter.is_ascii())
            .count() as i64
            - chunk.invalid().len() as i64
    };
    bytes.utf8_chunks().map(count).sum::<i64>() >= 0
}

/// In UTF-16, every other byte of a Latin text is 0.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(512)];
    let zeros = |first: usize| {
        sample
            .iter()
            .skip(first)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(first, _)| 4 * zeros(first) > sample.len() && 8 * zeros(1 - first) < sample.len())
        .map(|found| found.1)
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(100)]).into_owned();
    let label = start
        .strip_prefix("<?xml")?
        .split_once("encoding=")?
        .1
        .split(['"', '\''])
        .nth(1)?;
    Encoding::for_label(label.as_bytes())
        .filter(|encoding| encoding.output_encoding() != encoding_rs::UTF_8)
}
