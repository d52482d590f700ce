//! A result folder: its manifest, its locks and its records.

use std::collections::BTreeMap;
use std::fs::{File, OpenOptions, TryLockError};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::GraphOrigin;
use crate::files;
use crate::journal::{COVERS, RECORDS, journals};
use crate::{Plan, Provenance, Records, digest};
use taustar_model::digits::quoted;
use taustar_model::failure::{Failure, Fallible, at_path};

/// The version of the layout of result folders.
const SCHEMA: u32 = 3;
const TOOL: &str = "taustar";
/// In a result folder, the copies of the graphs that the caller has made.
const GRAPHS: &str = "graphs";
/// In a result folder, the records from before each fresh start.
const EARLIER_RECORDS: &str = "earlier-records";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub schema: u32,
    pub tool: String,
    #[serde(flatten)]
    pub provenance: Provenance,
    pub date: String,
    pub experiment: Plan,
}

impl Manifest {
    pub fn new(experiment: Plan, provenance: Provenance) -> Self {
        let date = format!("{:.0}", jiff::Timestamp::now());
        Self {
            schema: SCHEMA,
            tool: TOOL.into(),
            provenance,
            date,
            experiment,
        }
    }
}

impl Plan {
    /// The files that this plan and another have under one name with different contents.
    pub fn files_that_differ(&self, other: &Self) -> Vec<String> {
        let theirs = other.file_hashes();
        let differs = |(name, hash): &(&str, &str)| theirs.get(name).is_some_and(|h| h != hash);
        let changed = self.file_hashes().into_iter().filter(differs);
        changed.map(|(name, _)| name.into()).collect()
    }

    fn file_hashes(&self) -> BTreeMap<&str, &str> {
        let mut hashes = BTreeMap::new();
        for blueprint in self.groups.iter().flat_map(|group| &group.blueprints) {
            if let GraphOrigin::File { name, sha256, .. } = &blueprint.origin {
                hashes.insert(name.as_str(), sha256.as_str());
            }
        }
        hashes
    }
}

pub struct Folder {
    pub path: PathBuf,
}

/// Held for as long as a folder is in use.
pub struct Lock {
    _file: File,
}

impl Folder {
    pub fn at(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into() }
    }

    /// Where an experiment's results go unless the user says otherwise.
    pub fn default_for(name: &str) -> Self {
        let safe = |letter: char| {
            if letter.is_alphanumeric() || "-_".contains(letter) {
                letter
            } else {
                '_'
            }
        };
        Self::at(Path::new("runs").join(name.chars().take(80).map(safe).collect::<String>()))
    }

    pub fn records_path(&self) -> PathBuf {
        self.path.join("records")
    }

    pub fn records(&self, plan: &Plan) -> Fallible<Records> {
        Records::read(&self.records_path(), plan)
    }

    /// Moves the records to where nothing reads them, and says where that is if there were any.
    pub fn set_records_aside(&self) -> Fallible<Option<PathBuf>> {
        if journals(&self.records_path()).is_empty() {
            return Ok(None);
        }
        let parent = self.path.join(EARLIER_RECORDS);
        let mut numbered = (1..).map(|number: u64| parent.join(number.to_string()));
        let target = numbered.find(|path| !path.exists());
        let target = target.expect("some number is free");
        std::fs::create_dir_all(&parent).map_err(at_path(&parent))?;
        std::fs::rename(self.records_path(), &target).map_err(at_path(&target))?;
        Ok(Some(target))
    }

    fn refusal(&self, cause: impl std::fmt::Display) -> Failure {
        Failure::Input(format!("{}: {cause}", self.path.display()))
    }

    pub fn manifest(&self) -> Fallible<Manifest> {
        #[derive(Deserialize)]
        struct Marks {
            schema: u32,
            tool: String,
        }
        let bytes = std::fs::read(self.path.join("manifest.json")).unwrap_or_default();
        let schema = match serde_json::from_slice::<Marks>(&bytes) {
            Ok(marks) if marks.tool == TOOL => marks.schema,
            _ => {
                return Err(self.refusal(
                    "is not a result folder of taustar: it has no readable manifest.json of ours",
                ));
            }
        };
        if schema > SCHEMA {
            return Err(self.refusal(format!("has schema {schema}, which needs a newer taustar")));
        }
        let mut manifest: Manifest = serde_json::from_slice(&bytes)
            .map_err(|error| self.refusal(format!("manifest.json is damaged: {error}")))?;
        if schema == 1 {
            crate::migrate::from_schema_1(&mut manifest.experiment);
        } else {
            manifest.experiment.anchor_at(&self.place()?);
        }
        manifest.schema = SCHEMA;
        Ok(manifest)
    }

    /// The folder's manifest if it holds this experiment, and nothing if it is new. Any other
    /// folder is an error.
    pub fn earlier_run(&self, name: &str) -> Fallible<Option<Manifest>> {
        if files::is_vacant(&self.path) {
            return Ok(None);
        }
        let manifest = self.manifest().map_err(|failure| {
            Failure::Input(format!(
                "{failure}; nothing is written there, so choose another with --out"
            ))
        })?;
        if manifest.experiment.name != name {
            return Err(self.refusal(format!(
                "holds the experiment {}, not {}; choose another with --out",
                quoted(&manifest.experiment.name),
                quoted(name)
            )));
        }
        Ok(Some(manifest))
    }

    fn place(&self) -> Fallible<PathBuf> {
        std::fs::canonicalize(&self.path).map_err(at_path(&self.path))
    }

    /// Also copies the graphs that the caller has made into the folder, so that it is whole without them.
    pub fn write_manifest(&self, manifest: &Manifest) -> Fallible {
        let place = self.place()?;
        let mut manifest = manifest.clone();
        let mut copies = Vec::new();
        for group in &mut manifest.experiment.groups {
            for blueprint in &mut group.blueprints {
                if let GraphOrigin::Given { path, sha256, .. } = &mut blueprint.origin {
                    let copy = place.join(GRAPHS).join(format!("{sha256:.16}.json"));
                    copies.push((std::mem::replace(path, copy.clone()), copy));
                }
            }
        }
        manifest.experiment.relate_to(&place);
        // The manifest comes first, since a folder with files and no manifest would be refused.
        files::replace_with(&self.path.join("manifest.json"), |out| {
            serde_json::to_writer_pretty(&mut *out, &manifest)?;
            writeln!(out)
        })?;
        for (original, copy) in copies {
            if original != copy && original.exists() {
                files::copy(&original, &copy)?;
            }
        }
        Ok(())
    }

    fn lock_file(&self, purpose: &str) -> Fallible<File> {
        let open = || {
            OpenOptions::new()
                .read(true)
                .append(true)
                .create(true)
                .open(self.path.join(format!(".taustar-{purpose}.lock")))
        };
        std::fs::create_dir_all(&self.path)
            .and_then(|()| open())
            .map_err(|error| self.refusal(format!("cannot be written: {error}")))
    }

    /// Shards may share a folder with each other, but not with a whole run.
    pub fn lock_for_run(&self, shard: bool) -> Fallible<Lock> {
        let file = self.lock_file("run")?;
        let attempt = if shard {
            file.try_lock_shared()
        } else {
            file.try_lock()
        };
        match attempt {
            Err(TryLockError::WouldBlock) => Err(self.refusal("is in use by another run")),
            // Some cluster file systems have no locks; each writer still has its own journal.
            _ => Ok(Lock { _file: file }),
        }
    }

    /// Waits for any other report on this folder to be written.
    pub fn lock_for_report(&self) -> Fallible<Lock> {
        let file = self.lock_file("report")?;
        _ = file.lock();
        Ok(Lock { _file: file })
    }

    /// Copies another folder's journals, under names that a second merge uses again.
    pub fn import(&self, other: &Self) -> Fallible {
        let place = other.place()?;
        if self.place().is_ok_and(|own| own == place) {
            return Ok(());
        }
        for journal in journals(&other.records_path()) {
            let name = merged_name(&journal, &place).map_err(at_path(&journal))?;
            for extension in [COVERS, RECORDS] {
                let source = journal.with_extension(extension);
                if source.exists() {
                    let target = self.records_path().join(&name).with_extension(extension);
                    files::copy(&source, &target)?;
                }
            }
        }
        Ok(())
    }
}

/// The first record is part of the name, so that another journal at the same place cannot replace this one.
fn merged_name(journal: &Path, place: &Path) -> std::io::Result<String> {
    let mut identity = Vec::new();
    identity.extend(journal.file_name().unwrap_or_default().as_encoded_bytes());
    identity.extend(place.as_os_str().as_encoded_bytes());
    BufReader::new(File::open(journal)?).read_until(b'\n', &mut identity)?;
    Ok(format!("merged-{}", &digest(identity)[..12]))
}
