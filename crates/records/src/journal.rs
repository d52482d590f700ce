//! The store of records: files that only grow, a line of JSON for each call.
//!
//! Each writer has a journal of its own, and everyone reads them all. A line without its end was
//! torn by a crash, and counts as never written.

use std::fs::{File, OpenOptions};
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::{Call, Ending, Plan, Record};
use taustar_model::failure::{Failure, Fallible, at_path};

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

/// The records that hold under a plan, one for each instance and call.
#[derive(Default)]
pub struct Records {
    /// By the keys of the instance and the call.
    by_instance: FxHashMap<String, FxHashMap<String, Box<Filed>>>,
    /// The instances and calls with a record that does not hold.
    outdated: FxHashSet<(String, String)>,
    /// Calls that finished twice with different figures.
    pub conflicts: Vec<(String, String)>,
    /// Of damaged records.
    pub warnings: Vec<String>,
}

/// A record with the journal that it is in.
struct Filed {
    record: Record,
    journal: Arc<Path>,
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
    pub fn read(folder: &Path, plan: &Plan) -> Fallible<Self> {
        let mut records = Self::default();
        for path in journals(folder) {
            let journal: Arc<Path> = path.as_path().into();
            records
                .read_journal(journal, plan)
                .map_err(at_path(&path))?;
        }
        Ok(records)
    }

    fn read_journal(&mut self, journal: Arc<Path>, plan: &Plan) -> std::io::Result<()> {
        let mut file = BufReader::new(File::open(&journal)?);
        let mut line = Vec::new();
        for number in 1.. {
            line.clear();
            file.read_until(b'\n', &mut line)?;
            if !line.ends_with(b"\n") {
                break;
            }
            match serde_json::from_slice::<Record>(&line) {
                Ok(record) if plan.accepts(&record) => self.insert(record, journal.clone()),
                Ok(record) => _ = self.outdated.insert((record.instance, record.call)),
                Err(_) => self.warnings.push(format!(
                    "{}, line {number}: the record is damaged, and counts as missing",
                    journal.display()
                )),
            }
        }
        Ok(())
    }

    /// A result beats a failure, and a later failure an earlier one. Of two results, the first stays.
    pub fn insert(&mut self, record: Record, journal: Arc<Path>) {
        let failed = |record: &Record| record.outcome.ending.is_failure();
        let calls = self.by_instance.entry(record.instance.clone()).or_default();
        match calls.get(&record.call).map(|filed| &filed.record) {
            Some(old) if failed(&record) && (!failed(old) || record.at < old.at) => {}
            Some(old) if !failed(old) => {
                if !old.outcome.figures.agrees_with(&record.outcome.figures) {
                    self.conflicts.push((record.instance, record.call));
                }
            }
            _ => _ = calls.insert(record.call.clone(), Filed { record, journal }.into()),
        }
    }

    fn find(&self, instance: &str, call: &Call) -> Option<&Filed> {
        Some(self.by_instance.get(instance)?.get(&call.key())?)
    }

    pub fn get(&self, instance: &str, call: &Call) -> Option<&Record> {
        self.find(instance, call).map(|filed| &filed.record)
    }

    /// Whether the call has records, but none that holds.
    pub fn is_outdated(&self, instance: &str, call: &Call) -> bool {
        self.outdated.contains(&(instance.into(), call.key())) && self.get(instance, call).is_none()
    }

    /// Whether this is a later repeat of a call that has turned out not to be random. It has no record and no row.
    pub fn is_needless(&self, instance: &str, call: &Call) -> bool {
        let is_not_random = |first: &Record| first.outcome.figures.is_random == Some(false);
        call.repeat() > 1 && (self.get(instance, &call.first_repeat())).is_some_and(is_not_random)
    }

    /// The record that settles a call: that of an earlier call on which it depends and which did
    /// not finish, or else its own. For a needless repeat, it is that of the first.
    pub fn settling(&self, instance: &str, call: &Call) -> Option<&Record> {
        if self.is_needless(instance, call) {
            return self.settling(instance, &call.first_repeat());
        }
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
        let Filed { record, journal } = self.find(instance, relax)?;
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
