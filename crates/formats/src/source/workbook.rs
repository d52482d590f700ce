//! Turns the sheets of an `.xlsx` workbook into CSV, so that they are read as any table is. A row keeps its number.

use std::error::Error;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, Xlsx};
use zip::ZipArchive;

use super::unpack::too_large;
use crate::quoting::push_cell;

#[derive(Debug)]
pub struct Worksheet {
    pub name: String,
    pub text: String,
}

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK")
        && ZipArchive::new(Cursor::new(bytes))
            .is_ok_and(|archive| archive.index_for_name("xl/workbook.xml").is_some())
}

/// The sheets that hold anything. Neither their XML nor their text may pass `limit` bytes.
pub fn sheets(bytes: &[u8], limit: usize) -> Result<Vec<Worksheet>, String> {
    // The library may panic on a damaged file.
    let converted = std::panic::catch_unwind(|| convert(bytes, limit))
        .unwrap_or_else(|_| Err("it is damaged".into()));
    converted.map_err(|cause| format!("cannot be read as xlsx: {cause}"))
}

fn convert(bytes: &[u8], limit: usize) -> Result<Vec<Worksheet>, Box<dyn Error + Send + Sync>> {
    let over_limit = || format!("it {}", too_large()).into();
    // The library trusts the archive, whose stated sizes may lie.
    let mut archive = ZipArchive::new(Cursor::new(bytes))?;
    let mut unpacked = 0;
    for index in 0..archive.len() {
        unpacked += io::copy(
            &mut archive.by_index(index)?.take(limit as u64 + 1),
            &mut io::sink(),
        )?;
        if unpacked > limit as u64 {
            return Err(over_limit());
        }
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes))?;
    let mut sheets = Vec::new();
    let mut room = limit;
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ != SheetType::WorkSheet {
            continue;
        }
        // Cell by cell: the library's ranges are dense, so one far cell would claim all memory.
        let mut cells = workbook.worksheet_cells_reader(&sheet.name)?;
        let mut text = String::new();
        let mut last: Option<(u32, u32)> = None;
        while let Some(cell) = cells.next_cell()? {
            let value = spelling(cell.get_value());
            if value.is_empty() {
                continue;
            }
            let (row, column) = cell.get_position();
            if last.is_some_and(|last| last >= (row, column)) {
                return Err("its cells are out of order".into());
            }
            let (last_row, last_column) = last.replace((row, column)).unwrap_or((0, 0));
            let line_ends = (row - last_row) as usize;
            let commas = (if line_ends == 0 {
                column - last_column
            } else {
                column
            }) as usize;
            room = room
                .checked_sub(line_ends + commas + value.len())
                .ok_or_else(over_limit)?;
            text.extend(
                std::iter::repeat_n('\n', line_ends).chain(std::iter::repeat_n(',', commas)),
            );
            push_cell(&mut text, &value);
        }
        if !text.is_empty() {
            sheets.push(Worksheet {
                name: sheet.name,
                text,
            });
        }
    }
    Ok(sheets)
}

fn spelling(value: &DataRef) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => text.to_string(),
        DataRef::Bool(truth) => truth.to_string().to_uppercase(),
        // As a number, a date would pass for a weight.
        DataRef::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
        DataRef::Error(_) | DataRef::Empty => String::new(),
    }
}
