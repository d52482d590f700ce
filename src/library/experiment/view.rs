//! The job `view`: makes one figure or table of a result folder with other keys, and leaves the folder as it is.

use std::path::PathBuf;

use serde::Deserialize;
use serde_json::{Map, Value, json};
use taustar_formats::quoted;
use taustar_model::failure::{Failure, Fallible};
use taustar_records::view::{Presentation, View};
use taustar_records::{Folder, files};
use taustar_report::{all_figures, all_tables, render};

use super::context::with_context;
use super::report::ReportRequest;
use crate::library::event::{Event, Listener};
use crate::library::registry::Registry;
use crate::library::request::from_json;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ViewRequest {
    pub folder: PathBuf,
    pub is_table: bool,
    /// The entry to start from; by default an empty one.
    pub name: Option<String>,
    /// They replace the entry's. Null takes one away, and a table such as `filter` is changed key by key.
    pub keys: Map<String, Value>,
    /// The columns of the folder's rows, and whether each holds numbers. Users' methods may have added some.
    pub columns: Vec<(String, bool)>,
    /// A folder for the files, which are named `view.EXTENSION`.
    pub out: PathBuf,
}

impl ViewRequest {
    pub fn run(&self, registry: &Registry, listener: Listener) -> Fallible {
        let toolbox = &registry.toolbox()?;
        let folder = Folder::at(&self.folder);
        let mut manifest = folder.manifest()?;
        ReportRequest::default().refresh_presentation(toolbox, &mut manifest.experiment)?;

        let mut columns = self.columns.clone();
        with_context(toolbox, |context| {
            for &(name, holds_numbers) in context.columns {
                if columns.iter().all(|(known, _)| known != name) {
                    columns.push((name.into(), holds_numbers));
                }
            }
        });
        let view = self.changed(self.entry(&manifest.experiment.presentation)?)?;
        let view = view
            .validated(self.what(), &[], &columns)
            .map_err(Failure::Input)?;

        let rendered = render(&folder, &manifest, &view, self.is_table)?;
        for warning in rendered.warnings {
            listener(Event::Warning(warning));
        }
        for (extension, content) in rendered.files {
            files::replace(&self.out.join(format!("view.{extension}")), content)?;
        }
        Ok(())
    }

    fn what(&self) -> &'static str {
        if self.is_table { "table" } else { "figure" }
    }

    fn entry(&self, presentation: &Presentation) -> Fallible<View> {
        let Some(name) = &self.name else {
            return Ok(View::default());
        };
        let entries = if self.is_table {
            all_tables(presentation)
        } else {
            all_figures(presentation)
        };
        let names: Vec<_> = entries.iter().map(|entry| quoted(&entry.name)).collect();
        let unknown = || {
            let known = if names.is_empty() {
                "none".into()
            } else {
                names.join(", ")
            };
            Failure::Input(format!(
                "there is no {} {}; the experiment has {known}",
                self.what(),
                quoted(name)
            ))
        };
        entries
            .into_iter()
            .find(|entry| entry.name == *name)
            .ok_or_else(unknown)
    }

    fn changed(&self, entry: View) -> Fallible<View> {
        let mut fields = json!(entry);
        if let Value::Object(fields) = &mut fields {
            for (key, new) in &self.keys {
                match (fields.get_mut(key), new) {
                    (Some(Value::Object(table)), Value::Object(changes)) => {
                        table.extend(changes.clone());
                        table.retain(|_, value| !value.is_null());
                    }
                    (Some(_), Value::Null) => _ = fields.remove(key),
                    _ => _ = fields.insert(key.clone(), new.clone()),
                }
            }
        }
        from_json(&fields.to_string())
    }
}
