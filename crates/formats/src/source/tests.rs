//! Packed files and workbooks, whole, damaged and absurd.

use std::io::{Cursor, Write};

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::{GraphFile, ReadOptions, Source, parse};

/// `a b` and `b a` in two lines, from `xz`. The library is built without its encoder.
const XZ: &[u8] = b"\xfd\x37\x7a\x58\x5a\x00\x00\x04\xe6\xd6\xb4\x46\x02\x00\x21\x01\x0c\x00\x00\x00\x8f\x98\x41\x9c\x01\x00\x07\x61\x20\x62\x0a\x62\x20\x61\x0a\x00\x4b\x18\x31\xf6\x5a\xcc\xeb\xf2\x00\x01\x20\x08\xbb\x19\xd9\xbb\x1f\xb6\xf3\x7d\x01\x00\x00\x00\x00\x04\x59\x5a";

fn read(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<GraphFile, String> {
    let source = Source::decode(name.as_ref(), bytes.into(), None);
    source
        .and_then(|source| parse(&source, options))
        .map_err(|error| error.to_string())
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn bzipped(content: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

/// Each sheet is its name and its cells, as in `A1=from B1=to`.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut listed = String::new();
    let mut relations = String::new();
    let mut files = Vec::new();
    for (number, (name, cells)) in sheets.iter().enumerate() {
        listed += &format!(r#"<sheet name="{name}" sheetId="{number}" r:id="r{number}"/>"#);
        relations += &format!(
            r#"<Relationship Id="r{number}" Type="{RELATION}/worksheet" Target="worksheets/{number}.xml"/>"#
        );
        let cell = |(place, text)| {
            format!(r#"<row><c r="{place}" t="inlineStr"><is><t>{text}</t></is></c></row>"#)
        };
        let rows: String = cells
            .split(' ')
            .filter_map(|cell| cell.split_once('='))
            .map(cell)
            .collect();
        files.push((
            format!("xl/worksheets/{number}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    files.extend([
        ("_rels/.rels".into(), format!(r#"<Relationships><Relationship Id="r" Type="{RELATION}/officeDocument" Target="xl/workbook.xml"/></Relationships>"#)),
        ("xl/workbook.xml".into(), format!(r#"<workbook xmlns:r="{RELATION}"><sheets>{listed}</sheets></workbook>"#)),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{relations}</Relationships>")),
    ]);
    let files: Vec<_> = files
        .iter()
        .map(|(name, text)| (name.as_str(), text.as_bytes()))
        .collect();
    zipped(&files)
}

const ARCS: &str = "B2=from C2=to B3=a C3=b B4=b C4=a";

fn packed_samples() -> [(&'static str, Vec<u8>); 5] {
    let text = b"a b\nb a\n";
    [
        ("g.xz", XZ.into()),
        ("g.zst", zstd::encode_all(&text[..], 0).unwrap()),
        ("g.bz2", bzipped(text)),
        (
            "g.zip",
            zipped(&[
                ("readme.html", b"<html>"),
                ("__MACOSX/._g", b"\0"),
                ("data/g.sif", b"a pp b\nb pp a\n"),
            ]),
        ),
        ("g.xlsx", workbook(&[("Empty", ""), ("Arcs", ARCS)])),
    ]
}

#[test]
fn packed_files_are_read_and_damage_causes_no_panic() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let options = ReadOptions::default();
    for (name, bytes) in packed_samples() {
        assert_eq!(
            read(name, &bytes, &options).unwrap().arcs,
            [(0, 1), (1, 0)],
            "{name}"
        );
        assert!(
            read(name, &bytes[..bytes.len() - 9], &options).is_err(),
            "{name}"
        );
        for _ in 0..200 {
            let mut damaged = bytes.clone();
            damaged[rng.random_range(0..bytes.len())] = rng.random();
            _ = read(name, &damaged, &options);
        }
    }
}

#[test]
fn bombs_are_refused() {
    let block = vec![b'\n'; 1 << 20];
    let far_cells: Vec<_> = (1..9000).map(|row| format!("XFD{row}=a")).collect();
    let bombs = [
        zstd::encode_all(&block[..], 0).unwrap().repeat(10_000),
        bzipped(&block).repeat(10_000),
        zipped(&[("g.txt", &block.repeat(70))]),
        zipped(&[("xl/workbook.xml", &block.repeat(70))]),
        workbook(&[("Wide", &far_cells.join(" "))]),
    ];
    for bomb in bombs {
        let error = read("-", &bomb, &ReadOptions::default()).unwrap_err();
        assert!(error.contains("unpacks to more than"), "{error}");
    }
}

#[test]
fn one_of_several_sheets_or_files_is_never_taken_silently() {
    let options = ReadOptions::default();
    let with_nodes = workbook(&[("Nodes", "A1=id B1=city A2=a B2=Rome"), ("Arcs", ARCS)]);
    assert!(read("-", &with_nodes, &options).unwrap().warnings[0].contains("only 'Arcs'"));
    let two = workbook(&[
        ("Old plan", ARCS),
        ("New", "A1=from B1=to A2=a B2=b A5=c B5=d C5=e"),
    ]);
    let error = read("-", &two, &options).unwrap_err();
    assert!(
        error.contains("--sheet 'Old plan' reads it") && !error.contains("--sheet New"),
        "{error}"
    );
    let second = ReadOptions {
        sheet: Some("2".into()),
        ..ReadOptions::default()
    };
    assert!(
        read("-", &two, &second)
            .unwrap_err()
            .contains("sheet 'New', line 5")
    );
    let archive = zipped(&[("a.txt", b"a b"), ("b.txt", b"b a")]);
    assert!(
        read("-", &archive, &options)
            .unwrap_err()
            .contains("'a.txt', 'b.txt'")
    );
}
