//! The rows in `results/`, with statistics that share no code with the report's.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeBounds;

use parquet::file::reader::SerializedFileReader;
use parquet::record::Field;

pub const PROJECT: &str = env!("CARGO_MANIFEST_DIR");
/// The method that makes the searched set.
pub const SEARCHED: &str = "seymour + search";

type Row = BTreeMap<String, String>;

#[derive(Clone)]
pub struct Rows(Vec<Row>);

impl Rows {
    pub fn of(experiment: &str) -> Self {
        let file =
            std::fs::File::open(format!("{PROJECT}/results/{experiment}/runs.parquet")).unwrap();
        let cell = |(name, field): (&String, &Field)| match field {
            Field::Null => None,
            Field::Str(text) => Some((name.clone(), text.clone())),
            Field::Double(number) => Some((name.clone(), number.to_string())),
            other => Some((name.clone(), other.to_string())),
        };
        let rows = SerializedFileReader::new(file).unwrap().into_iter();
        Self(
            rows.map(|row| row.unwrap().get_column_iter().filter_map(cell).collect())
                .collect(),
        )
    }

    pub fn of_csv(path: &str) -> Self {
        Self(
            csv::Reader::from_path(format!("{PROJECT}/results/{path}"))
                .unwrap()
                .deserialize()
                .map(Result::unwrap)
                .collect(),
        )
    }

    /// Those that meet conditions such as `family=gnm|ring; improve=none`.
    pub fn having(&self, conditions: &str) -> Self {
        let meets = |row: &Row, condition: &str| {
            let (column, values) = condition.split_once('=').unwrap();
            values
                .split('|')
                .any(|value| row.get(column).is_some_and(|own| own == value))
        };
        Self(
            self.0
                .iter()
                .filter(|row| {
                    conditions
                        .split("; ")
                        .all(|condition| meets(row, condition))
                })
                .cloned()
                .collect(),
        )
    }

    /// One row for each method on each instance. A random method's has the arithmetic means of its repeats.
    pub fn averaged(&self) -> Self {
        let mut repeats: BTreeMap<_, Vec<Row>> = BTreeMap::new();
        for row in &self.0 {
            let key = ["group", "instance", "solver", "method"].map(|column| row.get(column));
            repeats.entry(key).or_default().push(row.clone());
        }
        let average = |rows: Vec<Row>| {
            let mut first = rows[0].clone();
            let rows = Self(rows);
            for column in ["cost", "ratio", "loss", "over_published"] {
                if let Some(cell) = first.get_mut(column) {
                    *cell = (rows.sum(column) / rows.len() as f64).to_string();
                }
            }
            first
        };
        Self(repeats.into_values().map(average).collect())
    }

    /// The first of each set of rows that agree in these columns.
    pub fn once_each(&self, columns: &[&str]) -> Self {
        let mut seen = BTreeSet::new();
        let key = |row: &Row| -> Vec<_> {
            let cell = |&column: &&str| row.get(column).cloned();
            columns.iter().map(cell).collect()
        };
        let first = self.0.iter().filter(|row| seen.insert(key(row)));
        Self(first.cloned().collect())
    }

    pub fn method(&self, method: &str) -> Self {
        self.having(&format!("method={method}"))
    }

    /// Those whose value in this column lies in the range.
    pub fn within(&self, column: &str, range: impl RangeBounds<f64>) -> Self {
        let rows = self.0.iter().zip(self.values(column));
        let inside = rows.filter(|(_, value)| range.contains(value));
        Self(inside.map(|(row, _)| row.clone()).collect())
    }

    pub fn distinct(&self, column: &str) -> BTreeSet<String> {
        self.0
            .iter()
            .filter_map(|row| row.get(column))
            .cloned()
            .collect()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Every row must have a value, so that no failed run drops out unseen.
    pub fn values(&self, column: &str) -> Vec<f64> {
        assert!(!self.0.is_empty(), "no rows for {column}");
        self.0
            .iter()
            .map(|row| {
                row.get(column)
                    .unwrap_or_else(|| panic!("no {column} in {row:?}"))
                    .parse()
                    .unwrap()
            })
            .collect()
    }

    pub fn with_a_value_in(&self, column: &str) -> Self {
        Self(
            self.0
                .iter()
                .filter(|row| row.contains_key(column))
                .cloned()
                .collect(),
        )
    }

    pub fn mean(&self, column: &str) -> f64 {
        geometric_mean(&self.values(column))
    }

    pub fn sum(&self, column: &str) -> f64 {
        self.values(column).iter().sum()
    }

    pub fn most(&self, column: &str) -> f64 {
        self.values(column).into_iter().fold(f64::MIN, f64::max)
    }

    pub fn least(&self, column: &str) -> f64 {
        self.values(column).into_iter().fold(f64::MAX, f64::min)
    }

    /// The mean of a column at the smallest size and at the largest, such as "1.20 to 3.40".
    pub fn span(&self, size: &str, column: &str) -> String {
        let [first, last] = self.ends(size).map(|rows| rows.mean(column));
        format!("{first:.2} to {last:.2}")
    }

    /// The mean of a method's cost ÷ the searched set's.
    pub fn over_searched(&self, method: &str) -> f64 {
        let ratios = self.method(method).against(&self.method(SEARCHED), "cost");
        assert_eq!(ratios.len(), self.method(method).len());
        geometric_mean(&ratios)
    }

    /// Those with the least value in this column, and those with the greatest.
    pub fn ends(&self, column: &str) -> [Self; 2] {
        [self.least(column), self.most(column)]
            .map(|value| self.having(&format!("{column}={value}")))
    }

    /// This column as a multiple of the other rows', on the instances that both have.
    pub fn against(&self, other: &Self, column: &str) -> Vec<f64> {
        let key = |row: &Row| (row["instance"].clone(), row["problem"].clone());
        let theirs: BTreeMap<_, _> = other.0.iter().map(key).zip(other.values(column)).collect();
        self.0
            .iter()
            .zip(self.values(column))
            .filter_map(|(row, own)| Some(own / theirs.get(&key(row))?))
            .collect()
    }
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}
