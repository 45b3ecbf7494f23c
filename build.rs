//! Lists the scripts in `assets/examples`, so that the Examples menu offers each without a second list.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=assets/examples");
    let mut files: Vec<PathBuf> =
        fs::read_dir("assets/examples")?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "trace"));
    files.sort();
    let include = |file: &PathBuf| format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {file:?})),");
    let list = format!("&[{}]", files.iter().map(include).collect::<String>());
    fs::write(Path::new(&env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")).join("examples.rs"), list)
}
