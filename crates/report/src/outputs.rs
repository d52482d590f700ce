//! The files of the figures and tables in a folder.

use std::collections::BTreeMap;

use taustar_model::failure::Fallible;
use taustar_records::{Folder, files};

/// Lists the figures and tables last written, so that those no longer wanted can go.
const INVENTORY: &str = ".taustar-outputs";

/// Each file's content, by its path from the folder.
#[derive(Default)]
pub struct Outputs(BTreeMap<String, Vec<u8>>);

impl Outputs {
    /// `kind` is "figures" or "tables", and `files` has each extension with its content.
    pub fn add(&mut self, kind: &str, name: &str, files: Vec<(&str, Vec<u8>)>) {
        for (extension, content) in files {
            self.0.insert(format!("{kind}/{name}.{extension}"), content);
        }
    }

    pub fn paths(&self) -> Vec<&str> {
        self.0.keys().map(String::as_str).collect()
    }

    /// Writes them, and removes the others that an earlier report wrote.
    pub fn replace_in(&self, folder: &Folder) -> Fallible {
        for (path, content) in &self.0 {
            files::replace(&folder.path.join(path), content)?;
        }
        let inventory = folder.path.join(INVENTORY);
        let earlier = std::fs::read_to_string(&inventory).unwrap_or_default();
        for path in earlier.lines() {
            if is_output(path) && !self.0.contains_key(path) {
                _ = std::fs::remove_file(folder.path.join(path));
            }
        }
        files::replace(&inventory, self.paths().join("\n"))
    }
}

/// A folder may come from someone else, so its inventory is not trusted to name our files alone.
fn is_output(path: &str) -> bool {
    path.split_once('/')
        .is_some_and(|(kind, file)| ["figures", "tables"].contains(&kind) && !file.contains('/'))
}
