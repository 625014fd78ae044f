//! Mends copies of the framework's crates. Each patch says what it is for; `docs/hosts.md` says
//! when it can go.

use crate::project::{Project, files_in, write_if_changed};
use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Patch {
    #[serde(rename = "crate")]
    package: String,
    edit: Vec<Edit>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Edit {
    file: PathBuf,
    find: String,
    replace: String,
}

/// Writes each patched crate into a folder of its name under `into`, and returns the names.
pub fn apply(project: &Project, into: &Path, without: Option<&str>) -> Result<BTreeSet<String>> {
    let (mut patches, mut packages) = (Vec::new(), BTreeSet::new());
    let paths = files_in(&project.root.join("xtask/patches"))?;
    let is_left_out =
        |path: &PathBuf| without.is_some_and(|name| path.file_stem() == Some(name.as_ref()));
    ensure!(
        without.is_none() || paths.iter().any(is_left_out),
        "there is no such patch in xtask/patches"
    );
    for path in paths.into_iter().filter(|path| path.extension() == Some("toml".as_ref())) {
        // A checkout on Windows may have changed the line ends.
        let text = fs::read_to_string(&path)?.replace("\r\n", "\n");
        let patch: Patch =
            toml::from_str(&text).with_context(|| format!("in {}", path.display()))?;
        packages.insert(patch.package.clone());
        patches.extend((!is_left_out(&path)).then_some(patch));
    }
    for package in &packages {
        let source = project.package(package)?.folder();
        let edits: Vec<_> =
            patches.iter().filter(|it| it.package == *package).flat_map(|it| &it.edit).collect();
        ensure!(
            edits.iter().all(|edit| source.join(&edit.file).is_file()),
            "a patched file of {package} is gone"
        );
        for path in files_in(source)? {
            let (file, mut content) = (path.strip_prefix(source)?, fs::read(&path)?);
            for Edit { find, replace, .. } in edits.iter().filter(|edit| edit.file == file) {
                let text = String::from_utf8(content)?;
                let count = text.matches(find).count();
                ensure!(count == 1, "`{find}` is in {} {count} times, not once", path.display());
                content = text.replace(find, replace).into();
            }
            if file == Path::new("src/lib.rs") {
                // As a registry crate, its warnings would not be shown either.
                content.splice(..0, *b"#![allow(warnings)]\n");
            }
            write_if_changed(&into.join(package).join(file), &content)?;
        }
    }
    Ok(packages)
}
