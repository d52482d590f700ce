//! The store of records: files that only grow, a line of JSON for each call.
//!
//! Each writer has a journal of its own, and everyone reads them all. A line without its end was
//! torn by a crash, and counts as never written.

use std::fs::{File, OpenOptions};
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::Call;
use crate::{Ending, Limits, Record};
use taustar_model::failure::{Failure, Fallible, at_path, notice};

pub const RECORDS: &str = "jsonl";
pub const COVERS: &str = "covers";
/// Records reach the disk itself after a write this long after the last that did.
const SYNC_INTERVAL: Duration = Duration::from_secs(2);

/// A cover's positive entries, with the lower bound that came with it.
#[derive(Serialize, Deserialize)]
pub struct Cover {
    pub lower: f64,
    pub values: Vec<(u32, f64)>,
}

/// The records that hold under a plan's limits, one for each instance and call.
#[derive(Default)]
pub struct Records {
    by_instance: FxHashMap<String, Vec<(Record, Arc<Path>)>>,
    /// The calls whose records are all from other limits.
    outdated: FxHashMap<String, Vec<String>>,
    /// Calls that finished twice with different figures.
    pub conflicts: Vec<(String, String)>,
}

/// The journals in a folder of records, in a fixed order.
pub fn journals(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries
        .map(|entry| entry.path())
        .filter(|path| {
            path.extension()
                .is_some_and(|extension| extension == RECORDS)
        })
        .collect();
    paths.sort();
    paths
}

impl Records {
    pub fn read(folder: &Path, limits: Limits) -> Fallible<Self> {
        let mut records = Self::default();
        for path in journals(folder) {
            let (mut file, mut line) = (
                BufReader::new(File::open(&path).map_err(at_path(&path))?),
                Vec::new(),
            );
            let journal: Arc<Path> = path.as_path().into();
            for number in 1.. {
                line.clear();
                if file.read_until(b'\n', &mut line).map_err(at_path(&path))? == 0
                    || !line.ends_with(b"\n")
                {
                    break;
                }
                match serde_json::from_slice::<Record>(&line) {
                    Ok(record) if record.holds_under(limits, record.call.contains('@')) => {
                        records.insert(record, journal.clone())
                    }
                    Ok(record) => records
                        .outdated
                        .entry(record.instance)
                        .or_default()
                        .push(record.call),
                    Err(_) => notice(format_args!(
                        "warning: {}, line {number}: the record is damaged, and counts as missing",
                        path.display()
                    )),
                }
            }
        }
        Ok(records)
    }

    /// A result beats a failure, and a later failure an earlier one.
    pub fn insert(&mut self, new: Record, journal: Arc<Path>) {
        let records = self.by_instance.entry(new.instance.clone()).or_default();
        let Some(slot) = records.iter_mut().find(|(old, _)| old.call == new.call) else {
            records.reserve_exact(1 + records.len() / 4);
            return records.push((new, journal));
        };
        let (old, failed) = (&slot.0, |record: &Record| {
            record.outcome.ending.is_failure()
        });
        if failed(old) && (!failed(&new) || new.at >= old.at) {
            *slot = (new, journal);
        } else if !failed(old)
            && !failed(&new)
            && !old.outcome.figures.agrees_with(&new.outcome.figures)
        {
            self.conflicts.push((new.instance, new.call));
        }
    }

    fn find(&self, instance: &str, call: &Call) -> Option<&(Record, Arc<Path>)> {
        let key = call.key();
        self.by_instance
            .get(instance)?
            .iter()
            .find(|(record, _)| record.call == key)
    }

    pub fn get(&self, instance: &str, call: &Call) -> Option<&Record> {
        self.find(instance, call).map(|(record, _)| record)
    }

    pub fn is_outdated(&self, instance: &str, call: &Call) -> bool {
        self.outdated
            .get(instance)
            .is_some_and(|calls| calls.contains(&call.key()))
            && self.get(instance, call).is_none()
    }

    /// The record that settles a call: that of an earlier call on which it depends and which did
    /// not finish, or else its own.
    pub fn settling(&self, instance: &str, call: &Call) -> Option<&Record> {
        let chain = [
            Some(Call::Load),
            call.solver().cloned().map(Call::Relax),
            Some(call.clone()).filter(Call::has_work),
        ];
        let mut last = None;
        for step in chain.iter().flatten() {
            let record = last.insert(self.get(instance, step)?);
            if record.outcome.ending != Ending::Finished {
                break;
            }
        }
        last
    }

    /// The cover that a relaxation stored, if it is still whole.
    pub fn cover(&self, instance: &str, relax: &Call) -> Option<Cover> {
        let (record, journal) = self.find(instance, relax)?;
        let (offset, length) = record.cover?;
        let file = File::open(journal.with_extension(COVERS)).ok()?;
        let bytes = read_part(&file, offset, length).ok()?;
        let (owner, call, cover): (String, String, Cover) = serde_json::from_slice(&bytes).ok()?;
        (owner == instance && call == record.call).then_some(cover)
    }
}

/// One writer's journal, locked for as long as it is open.
pub struct Journal {
    pub path: Arc<Path>,
    records: File,
    covers: File,
    synced: Instant,
    /// After a failed write, a further record would be glued to the torn one.
    broken: bool,
}

impl Journal {
    pub fn open(folder: &Path, writer: &str) -> Fallible<Self> {
        std::fs::create_dir_all(folder).map_err(at_path(folder))?;
        let path = folder.join(writer).with_extension(RECORDS);
        let open = |path: &Path| {
            OpenOptions::new()
                .read(true)
                .append(true)
                .create(true)
                .open(path)
                .map_err(at_path(path))
        };
        let records = open(&path)?;
        if matches!(records.try_lock(), Err(std::fs::TryLockError::WouldBlock)) {
            return Err(Failure::Input(format!(
                "{}: another run is writing this share",
                path.display()
            )));
        }
        drop_torn_line(&records).map_err(at_path(&path))?;
        Ok(Self {
            covers: open(&path.with_extension(COVERS))?,
            path: path.into(),
            records,
            synced: Instant::now(),
            broken: false,
        })
    }

    pub fn append(&mut self, record: &mut Record, cover: Option<&Cover>) -> Fallible {
        let written = if self.broken {
            Err(std::io::Error::other("an earlier write failed"))
        } else {
            self.write(record, cover)
        };
        self.broken = written.is_err();
        written.map_err(|error| {
            Failure::Broken(format!(
                "{}: {error}; the records so far are kept, and the same command resumes",
                self.path.display()
            ))
        })
    }

    fn write(&mut self, record: &mut Record, cover: Option<&Cover>) -> std::io::Result<()> {
        if let Some(cover) = cover {
            let line = serde_json::to_string(&(&record.instance, &record.call, cover))? + "\n";
            record.cover = Some((self.covers.metadata()?.len(), line.len() as u64));
            self.covers.write_all(line.as_bytes())?;
        }
        self.records
            .write_all((serde_json::to_string(record)? + "\n").as_bytes())?;
        if self.synced.elapsed() > SYNC_INTERVAL {
            self.records.sync_data()?;
            self.synced = Instant::now();
        }
        Ok(())
    }
}

/// The bytes from `offset` on; fewer than `length` where the file ends.
fn read_part(mut file: &File, offset: u64, length: u64) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(offset))?;
    file.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn drop_torn_line(file: &File) -> std::io::Result<()> {
    let mut whole = file.metadata()?.len();
    while whole > 0 && read_part(file, whole - 1, 1)? != b"\n" {
        whole -= 1;
    }
    file.set_len(whole)
}
