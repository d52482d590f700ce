//! Lists the hunted instances, for `built_in.rs` to embed.

use std::path::Path;

fn main() -> std::io::Result<()> {
    // Not `env!`: checkouts that share a target folder also share this compiled script.
    let folder = std::env::current_dir()?.join("experiments/hunted");
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut entries = Vec::new();
    for file in std::fs::read_dir(folder)? {
        let file = file?;
        let name = format!("hunted/{}", file.file_name().display());
        entries.push(format!("({name:?}, include_bytes!({:?}))", file.path()));
    }
    entries.sort();
    let out = std::env::var_os("OUT_DIR").ok_or(std::io::ErrorKind::NotFound)?;
    std::fs::write(
        Path::new(&out).join("hunted.rs"),
        format!("&[{}]", entries.join(", ")),
    )
}
