//! Turns a Parquet table into CSV, so that its columns are chosen as those of any table are.

use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;

/// Parquet packs repeated values into almost nothing, so a table may unpack to this much, or to 1000 times its size.
const ALWAYS_UNPACKED: usize = 256 << 20;
const MAX_RATIO: usize = 1000;

pub fn is_parquet(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PAR1") && bytes.contains(&0)
}

/// Each row becomes one line, under a header.
pub fn to_csv(bytes: Vec<u8>, most_bytes: usize) -> Result<Vec<u8>, String> {
    let limit = (MAX_RATIO * bytes.len()).clamp(ALWAYS_UNPACKED, most_bytes);
    // The library panics on some damaged files.
    let converted = std::panic::catch_unwind(|| convert(bytes, limit))
        .unwrap_or_else(|_| Err("it is damaged".into()));
    converted.map_err(|cause| format!("cannot be read as Parquet: {cause}"))
}

fn convert(
    bytes: Vec<u8>,
    limit: usize,
) -> Result<Vec<u8>, Box<dyn std::error::Error + Send + Sync>> {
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
    let mut table = csv::WriterBuilder::new()
        .quote_style(csv::QuoteStyle::Always)
        .from_writer(Vec::new());
    let fields = reader.metadata().file_metadata().schema().get_fields();
    table.write_record(fields.iter().map(|field| field.name()).filter(is_data))?;
    for row in reader.get_row_iter(None)? {
        let row = row?;
        table.write_record(
            row.get_column_iter()
                .filter(|(name, _)| is_data(&name.as_str()))
                .map(|(_, field)| text(field)),
        )?;
        if table.get_ref().len() > limit {
            return Err(too_large().into());
        }
    }
    Ok(table.into_inner().map_err(|error| error.to_string())?)
}

fn text(field: &Field) -> String {
    let text = match field {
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
    };
    if text.contains(char::is_control) {
        text.replace(char::is_control, " ")
    } else {
        text
    }
}
