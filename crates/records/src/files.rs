//! Writes files so that a reader, or a crash, never meets half of one.

use std::io::{BufWriter, Write};
use std::path::Path;

use taustar_model::failure::{Fallible, at_path};

/// What the names of locks and unfinished files start with.
const PRIVATE_PREFIX: &str = ".taustar-";

pub fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Writes beside `path`, and renames when all is written.
pub fn replace_with(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> Fallible {
    let attempt = || {
        std::fs::create_dir_all(folder_of(path))?;
        let mut partial = tempfile::Builder::new();
        partial.prefix(PRIVATE_PREFIX);
        if let Some(permissions) = taustar_system::usual_permissions() {
            partial.permissions(permissions);
        }
        let file = partial.tempfile_in(folder_of(path))?;
        let mut out = BufWriter::new(file);
        write(&mut out)?;
        out.into_inner()
            .map_err(std::io::IntoInnerError::into_error)?
            .persist(path)
            .map_err(|error| error.error)
    };
    attempt().map(drop).map_err(at_path(path))
}

pub fn replace(path: &Path, content: impl AsRef<[u8]>) -> Fallible {
    replace_with(path, |out| out.write_all(content.as_ref()))
}

pub fn copy(source: &Path, target: &Path) -> Fallible {
    let mut source = std::fs::File::open(source).map_err(at_path(source))?;
    replace_with(target, |out| std::io::copy(&mut source, out).map(drop))
}

/// Whether a folder is absent, or holds nothing but locks and unfinished files.
pub fn is_vacant(folder: &Path) -> bool {
    let is_private = |entry: std::fs::DirEntry| {
        let name = entry.file_name();
        name.to_string_lossy().starts_with(PRIVATE_PREFIX)
    };
    match std::fs::read_dir(folder) {
        Ok(mut entries) => entries.all(|entry| entry.is_ok_and(is_private)),
        Err(error) => error.kind() == std::io::ErrorKind::NotFound,
    }
}
