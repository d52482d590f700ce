//! Tells a text's encoding, and decodes it.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub fn to_text(
    bytes: Vec<u8>,
    named: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<String, String> {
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
