//! The paths in a plan. They are absolute in memory, and stored relative to the folder, so that it can be moved and
//! shared.

use std::path::{Path, PathBuf};

use crate::{Call, External, GraphOrigin, Maker, Plan};

/// A path as seen from the current folder.
pub fn from_here(path: &Path) -> String {
    let relative = std::env::current_dir()
        .ok()
        .and_then(|here| relative(path, &here));
    relative.as_deref().unwrap_or(path).display().to_string()
}

fn relative(path: &Path, base: &Path) -> Option<PathBuf> {
    pathdiff::diff_paths(path, base).map(|path| {
        if path.as_os_str().is_empty() {
            ".".into()
        } else {
            path
        }
    })
}

impl Plan {
    pub(crate) fn relate_to(&mut self, folder: &Path) {
        self.change_paths(|path| relative(path, folder).unwrap_or(path.into()));
    }

    /// What has not moved with the folder is looked for where the experiment's command would find it.
    pub(crate) fn anchor_at(&mut self, folder: &Path) {
        self.change_paths(|path| {
            let joined = folder.join(path);
            std::fs::canonicalize(&joined).unwrap_or(joined)
        });
        let named = |argument: usize| std::fs::canonicalize(self.invocation.get(argument)?).ok();
        let (file, data) = (named(0).filter(|file| file.is_file()), named(2));
        if self.file.as_ref().is_some_and(|file| !file.exists())
            && let Some(file) = file
        {
            let home = file.parent().unwrap_or(&file);
            self.solver_folders()
                .for_each(|folder| *folder = home.into());
            self.find_graphs_in(home);
            self.file = Some(file);
        }
        data.iter().for_each(|data| self.find_graphs_in(data));
    }

    /// Looks for the graph files that are not where they were. Their content is confirmed when they are read.
    pub fn find_graphs_in(&mut self, data: &Path) {
        for (name, path) in self.graph_files() {
            if !path.exists() && data.join(&*name).is_file() {
                *path = data.join(&*name);
            }
        }
    }

    fn change_paths(&mut self, change: impl Fn(&Path) -> PathBuf) {
        self.file = self.file.as_deref().map(&change);
        self.graph_files()
            .for_each(|(_, path)| *path = change(path));
        self.solver_folders()
            .for_each(|folder| *folder = change(folder));
    }

    fn graph_files(&mut self) -> impl Iterator<Item = (&mut String, &mut PathBuf)> {
        let blueprints = self
            .groups
            .iter_mut()
            .flat_map(|group| &mut group.blueprints);
        blueprints.filter_map(|blueprint| match &mut blueprint.origin {
            GraphOrigin::File { name, path, .. } | GraphOrigin::Given { name, path, .. } => {
                Some((name, path))
            }
            GraphOrigin::Generated { .. } | GraphOrigin::Line { .. } => None,
        })
    }

    fn solver_folders(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let calls = self.groups.iter_mut().flat_map(|group| &mut group.calls);
        calls
            .flat_map(externals_of)
            .map(|external| &mut external.folder)
    }
}

fn externals_of(call: &mut Call) -> impl Iterator<Item = &mut Box<External>> {
    let (solver, maker) = match call {
        Call::Relax(solver) => (Some(solver), None),
        Call::Set { solver, maker, .. } => (solver.as_mut(), Some(maker)),
        _ => (None, None),
    };
    let of_solver = solver.and_then(|solver| solver.external.as_mut());
    let of_maker = match maker {
        Some(Maker::External(external)) => Some(external),
        _ => None,
    };
    of_solver.into_iter().chain(of_maker)
}
