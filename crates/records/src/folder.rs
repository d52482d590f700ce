//! A result folder: its manifest, its locks and its records.

use std::fs::{File, OpenOptions, TryLockError};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::GraphOrigin;
use crate::files;
use crate::journal::{COVERS, RECORDS, journals};
use crate::{Plan, Provenance, Records, digest};
use taustar_model::digits::quoted;
use taustar_model::failure::{Failure, Fallible, at_path};

/// The version of the layout of result folders.
const SCHEMA: u32 = 2;
const TOOL: &str = "taustar";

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
        fn hashes(plan: &Plan) -> std::collections::BTreeMap<&String, &String> {
            let origins = plan
                .groups
                .iter()
                .flat_map(|group| &group.blueprints)
                .map(|blueprint| &blueprint.origin);
            origins
                .filter_map(|origin| {
                    if let GraphOrigin::File { name, sha256, .. } = origin {
                        Some((name, sha256))
                    } else {
                        None
                    }
                })
                .collect()
        }
        let theirs = hashes(other);
        hashes(self)
            .into_iter()
            .filter(|(name, hash)| theirs.get(name).is_some_and(|their| their != hash))
            .map(|(name, _)| name.clone())
            .collect()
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
        Records::read(&self.records_path(), plan.limits)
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
        match serde_json::from_slice::<Marks>(&bytes)
            .ok()
            .filter(|marks| marks.tool == TOOL)
        {
            None => Err(self.refusal(
                "is not a result folder of taustar: it has no readable manifest.json of ours",
            )),
            Some(marks) if marks.schema > SCHEMA => Err(self.refusal(format!(
                "has schema {}, which needs a newer taustar",
                marks.schema
            ))),
            Some(marks) => {
                let mut manifest: Manifest = serde_json::from_slice(&bytes)
                    .map_err(|error| self.refusal(format!("manifest.json is damaged: {error}")))?;
                if marks.schema == 1 {
                    crate::migrate::from_schema_1(&mut manifest.experiment);
                } else {
                    manifest.experiment.anchor_at(&self.place()?);
                }
                Ok(Manifest {
                    schema: SCHEMA,
                    ..manifest
                })
            }
        }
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

    pub fn write_manifest(&self, manifest: &Manifest) -> Fallible {
        let mut manifest = manifest.clone();
        manifest.experiment.relate_to(&self.place()?);
        files::replace_with(&self.path.join("manifest.json"), |out| {
            serde_json::to_writer_pretty(&mut *out, &manifest)
                .map_err(Into::into)
                .and_then(|()| writeln!(out))
        })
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
        match if shard {
            file.try_lock_shared()
        } else {
            file.try_lock()
        } {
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
            // The first record names the journal, so that another at the same place cannot replace it.
            let mut first = Vec::new();
            File::open(&journal)
                .and_then(|file| {
                    std::io::BufRead::read_until(
                        &mut std::io::BufReader::new(file),
                        b'\n',
                        &mut first,
                    )
                })
                .map_err(at_path(&journal))?;
            let name = format!(
                "merged-{}",
                &digest(
                    [
                        journal.file_name().unwrap_or_default().as_encoded_bytes(),
                        place.as_os_str().as_encoded_bytes(),
                        &first
                    ]
                    .concat()
                )[..12]
            );
            for source in [COVERS, RECORDS]
                .map(|extension| journal.with_extension(extension))
                .iter()
                .filter(|source| source.exists())
            {
                let target = self
                    .records_path()
                    .join(&name)
                    .with_extension(source.extension().unwrap_or_default());
                files::replace_with(&target, |out| {
                    std::io::copy(&mut File::open(source)?, out).map(drop)
                })?;
            }
        }
        Ok(())
    }
}
