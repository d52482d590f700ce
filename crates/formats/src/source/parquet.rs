//! Turns a Parquet table into CSV, so that its columns are chosen as those of any table are.

use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;

use crate::quoting::push_row;

/// Parquet packs repeated values into almost nothing, so a table may unpack to this much, or to 1000 times its size.
const ALWAYS_UNPACKED: usize = 256 << 20;
const MAX_RATIO: usize = 1000;

pub fn is_parquet(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PAR1") && bytes.contains(&0)
}

/// The columns' names are the first row.
pub fn to_csv(bytes: Vec<u8>, most_bytes: usize) -> Result<String, String> {
    let limit = (MAX_RATIO * bytes.len()).clamp(ALWAYS_UNPACKED, most_bytes);
    // The library panics on some damaged files.
    let converted = std::panic::catch_unwind(|| convert(bytes, limit))
        .unwrap_or_else(|_| Err("it is damaged".into()));
    converted.map_err(|cause| format!("cannot be read as Parquet: {cause}"))
}

fn convert(
    bytes: Vec<u8>,
    limit: usize,
) -> Result<String, Box<dyn std::error::Error + Send + Sync>> {
    let reader = SerializedFileReader::new(bytes::Bytes::from(bytes))?;
    let too_large =
        || format!("it unpacks to more than the limit of {limit} bytes for a file of this size");
    let groups = reader.metadata().row_groups().iter();
    if groups
        .map(|group| group.total_byte_size().max(group.num_rows()) as f64)
        .sum::<f64>()
        > limit as f64
    {
        return Err(too_large().into());
    }
    // pandas stores its index as a column.
    let is_data = |name: &&str| !name.starts_with("__index_level_");
    let mut table = String::new();
    let fields = reader.metadata().file_metadata().schema().get_fields();
    push_row(
        &mut table,
        fields.iter().map(|field| field.name()).filter(is_data),
    );
    for row in reader.get_row_iter(None)? {
        let row = row?;
        let cells = row
            .get_column_iter()
            .filter(|(name, _)| is_data(&name.as_str()));
        push_row(&mut table, cells.map(|(_, field)| text(field)));
        if table.len() > limit {
            return Err(too_large().into());
        }
    }
    Ok(table)
}

fn text(field: &Field) -> String {
    match field {
        Field::Null => String::new(),
        Field::Double(value) if value.is_nan() => String::new(),
        Field::Float(value) if value.is_nan() => String::new(),
        // A column of ids turns into floats where pandas meets a gap, and 7.0 must stay 7.
        Field::Double(value) => value.to_string(),
        Field::Float(value) => value.to_string(),
        Field::Str(text) => text.clone(),
        Field::Bytes(bytes) => bytes
            .as_utf8()
            .map_or_else(|_| field.to_string(), String::from),
        other => other.to_string(),
    }
}
