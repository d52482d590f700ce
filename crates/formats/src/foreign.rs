//! Formats that have no reader here. Each is refused by its name, since its lines could pass for arcs.

use crate::fit::{Fit, Input, Strength};
use crate::lines;

pub struct Foreign {
    pub name: &'static str,
    pub extensions: &'static [&'static str],
    /// How its first line may start, in lower case.
    starts: &'static [&'static str],
}

const fn text(
    name: &'static str,
    extensions: &'static [&'static str],
    starts: &'static [&'static str],
) -> Foreign {
    Foreign {
        name,
        extensions,
        starts,
    }
}

pub const TEXTS: &[Foreign] = &[
    text("GDF", &["gdf"], &["nodedef>"]),
    text("UCINET's DL", &["dl"], &["dl n=", "dl n =", "dl, n"]),
    text("VNA", &["vna"], &["*node data", "*tie data"]),
    text("LEDA's format", &["gw", "leda"], &["leda.graph"]),
    text("Tulip's format", &["tlp"], &["(tlp"]),
    text(
        "Mermaid",
        &["mmd", "mermaid"],
        &[
            "flowchart td",
            "flowchart tb",
            "flowchart lr",
            "graph td",
            "graph tb",
            "graph lr",
        ],
    ),
    text("PlantUML", &["puml", "plantuml"], &["@startuml"]),
    text("YAML", &["yaml", "yml"], &["%yaml"]),
    text("RDF", &["nt", "ttl", "n3"], &["@prefix "]),
    text("AEON's format", &["aeon"], &[]),
    text(
        "graph6 or sparse6",
        &["g6", "s6"],
        &[">>graph6", ">>sparse6"],
    ),
    text("ASPARTIX's format", &["apx"], &[]),
    text("ICCMA's format", &["i23"], &["p af "]),
    text("Verilog", &["v", "sv"], &["`timescale"]),
    text("AIGER", &["aag"], &[]),
    text("EDIF", &["edif", "edf"], &["(edif "]),
    text("TSPLIB's format", &["tsp", "atsp"], &[]),
    text("SBML", &["sbml"], &[]),
    text("GINsim's format", &["ginml"], &[]),
    text("XGMML", &["xgmml"], &[]),
    text("HTML", &["html", "htm"], &["<!doctype html", "<html"]),
];

/// Files that are no text, by their first bytes.
const SIGNATURES: &[(&str, &[u8])] = &[
    (
        "an Excel workbook of before 2007 (xls)",
        b"\xd0\xcf\x11\xe0",
    ),
    ("a NumPy array (npy)", b"\x93NUMPY"),
    ("a MATLAB file", b"MATLAB 5.0 MAT"),
    ("a MATLAB file", b"MATLAB 7.3 MAT"),
    ("HDF5", b"\x89HDF"),
    ("an Arrow or Feather table", b"ARROW1\0"),
    ("an SQLite database", b"SQLite format 3\0"),
    ("R's own format", b"X\n\0\0\0"),
    ("R's own format", b"RDX2\nX\n"),
    ("R's own format", b"RDX3\nX\n"),
    ("a Python pickle", b"\x80\x02"),
    ("a Python pickle", b"\x80\x03"),
    ("a Python pickle", b"\x80\x04"),
    ("a Python pickle", b"\x80\x05"),
    ("graph-tool's format", b"\xe2\x9b\xbe gt"),
    ("a 7z archive", b"7z\xbc\xaf"),
    ("a RAR archive", b"Rar!\x1a"),
    ("an LZ4 file", b"\x04\x22\x4d\x18"),
    ("a file that is packed twice", b"\x1f\x8b"),
    ("a file that is packed twice", b"PK\x03\x04"),
    ("a PDF document", b"%PDF-"),
    ("a PNG picture", b"\x89PNG"),
];
/// Where a tar archive has its signature.
const TAR_OFFSET: usize = 257;

pub fn refusal(name: &str) -> String {
    format!("looks like {name}, which is not read; save the graph as CSV or GraphML")
}

impl Foreign {
    pub fn fit(&self, input: &Input) -> Option<Fit> {
        let (_, first) =
            lines(input.text).find(|(_, line)| !line.is_empty() && !line.starts_with('#'))?;
        let start = first.chars().take(40).collect::<String>().to_lowercase();
        // `graph tdx` is an arc.
        let starts_so = |mark: &&str| {
            let ends_a_word = |rest: &str| {
                !mark.ends_with(char::is_alphabetic) || !rest.starts_with(char::is_alphabetic)
            };
            start.strip_prefix(mark).is_some_and(ends_a_word)
        };
        let mark = self.starts.iter().copied().find(starts_so)?;
        Fit::some(Strength::Certain, format!("it starts with '{mark}'"))
    }
}

pub fn binary(bytes: &[u8], extension: Option<&str>) -> Option<&'static str> {
    if bytes
        .get(TAR_OFFSET..)
        .is_some_and(|rest| rest.starts_with(b"ustar"))
        && bytes[..TAR_OFFSET].contains(&0)
    {
        return Some("a tar archive");
    }
    if extension == Some("aig") {
        return Some("AIGER");
    }
    SIGNATURES
        .iter()
        .find(|(_, signature)| bytes.starts_with(signature))
        .map(|(name, _)| *name)
}

/// A format that is a zip archive, by the names of its files.
pub fn archive(files: &[String]) -> Option<&'static str> {
    files.iter().find_map(|file| match file.as_str() {
        "META-INF/manifest.xml" => Some("an OpenDocument file (ods)"),
        "xl/workbook.bin" => Some("a binary Excel workbook (xlsb)"),
        "word/document.xml" => Some("a Word document"),
        _ if file.ends_with(".npy") => Some("an archive of NumPy or SciPy (npz)"),
        _ if file.ends_with(".ginml") => Some("GINsim's format"),
        _ => None,
    })
}
