//! A file inside gzip, xz, zstd, bzip2 or zip, under one limit on what it may unpack to.

use std::cell::Cell;
use std::io::{self, Cursor, Read, Seek, SeekFrom};

use zip::ZipArchive;

use super::MAX_BYTES;
use crate::quoted;

pub const EXTENSIONS: [&str; 7] = ["gz", "gzip", "xz", "zst", "zstd", "bz2", "zip"];

/// A file may unpack to this much in any case, and to more only at a plausible ratio.
const ALWAYS_UNPACKED: usize = 64 << 20;
const MAX_RATIO: usize = 100;
/// The limit is checked after each piece of this size.
const PIECE: u64 = 1 << 20;
/// An xz header may ask for a dictionary of 4 GB. `xz -9` needs a quarter of this.
const MOST_XZ_KILOBYTES: u32 = 256 << 10;

pub struct Unpacked {
    pub bytes: Vec<u8>,
    pub note: String,
    /// The file's own name, in an archive.
    pub name: Option<String>,
}

/// What this many packed bytes may unpack to.
pub fn limit(packed: usize) -> usize {
    packed
        .saturating_mul(MAX_RATIO)
        .clamp(ALWAYS_UNPACKED, MAX_BYTES)
}

pub fn too_large() -> String {
    format!(
        "unpacks to more than {MAX_RATIO} times its size, or to more than {MAX_BYTES} bytes; unpack it yourself if it is a graph"
    )
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!("cannot be unpacked: {error}")
}

/// Nothing if the bytes are not packed.
pub fn unpack(packed: &[u8]) -> Result<Option<Unpacked>, String> {
    let consumed = Cell::new(0);
    let input = Counted {
        inner: Cursor::new(packed),
        consumed: &consumed,
    };
    let (decoder, note): (Box<dyn Read>, _) = match packed {
        [0x1f, 0x8b, ..] => (
            Box::new(flate2::read::MultiGzDecoder::new(input)),
            "gzipped",
        ),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
            let decoder = lzma_rust2::XzReader::new_mem_limit(input, true, MOST_XZ_KILOBYTES);
            (Box::new(decoder), "packed with xz")
        }
        // The second form is a frame to be skipped, with which pzstd starts.
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => (
            Box::new(zstd::Decoder::new(input).map_err(damaged)?),
            "packed with zstd",
        ),
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..]
        | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, ..] => (
            Box::new(bzip2::read::MultiBzDecoder::new(input)),
            "packed with bzip2",
        ),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => return unzip(input).map(Some),
        _ => return Ok(None),
    };
    Ok(Some(Unpacked {
        bytes: read_within_limit(decoder, &consumed)?,
        note: note.into(),
        name: None,
    }))
}

fn unzip(input: Counted) -> Result<Unpacked, String> {
    let consumed = input.consumed;
    let mut archive = ZipArchive::new(input).map_err(damaged)?;
    let mut names = Vec::new();
    for name in archive.file_names() {
        names.push(name.map_err(damaged)?.into_owned());
    }
    if let Some(format) = crate::foreign::archive(&names) {
        return Err(crate::foreign::refusal(format));
    }
    let files: Vec<_> = names
        .iter()
        .enumerate()
        .filter(|(_, name)| may_be_a_graph(name))
        .collect();
    let [(index, name)] = files[..] else {
        if files.is_empty() {
            return Err("is a zip archive without a graph file".into());
        }
        let listed: Vec<_> = files.iter().take(8).map(|(_, name)| quoted(name)).collect();
        return Err(format!(
            "is a zip archive of {} files, such as {}; `unzip -p ARCHIVE FILE | taustar solve -` reads one",
            files.len(),
            listed.join(", ")
        ));
    };
    let file = archive.by_index(index).map_err(damaged)?;
    Ok(Unpacked {
        bytes: read_within_limit(file, consumed)?,
        note: format!("{} in a zip archive", quoted(name)),
        name: name.rsplit('/').next().map(String::from),
    })
}

/// Not a folder, what macOS adds, or a text about the data.
fn may_be_a_graph(path: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or(path).to_lowercase();
    let is_aside = [".", "readme", "license", "licence"]
        .iter()
        .any(|start| name.starts_with(start));
    !name.is_empty() && !is_aside && !path.starts_with("__MACOSX/")
}

/// The limit grows with what has been consumed, so a large bomb is stopped as early as a small one.
fn read_within_limit(mut decoder: impl Read, consumed: &Cell<usize>) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    while (&mut decoder)
        .take(PIECE)
        .read_to_end(&mut bytes)
        .map_err(damaged)?
        > 0
    {
        if bytes.len() > limit(consumed.get()) {
            return Err(too_large());
        }
    }
    Ok(bytes)
}

/// Packed bytes, with a count of those that a decoder has taken.
struct Counted<'a> {
    inner: Cursor<&'a [u8]>,
    consumed: &'a Cell<usize>,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        // An archive's index is read more than once.
        self.consumed
            .set((self.consumed.get() + count).min(self.inner.get_ref().len()));
        Ok(count)
    }
}

impl Seek for Counted<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}
