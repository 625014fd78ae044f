//! Where things are, by cargo's account, and how to run it.

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

#[derive(Deserialize)]
pub struct Package {
    pub name: String,
    pub version: String,
    pub license: Option<String>,
    pub authors: Vec<String>,
    manifest_path: PathBuf,
}

impl Package {
    pub fn folder(&self) -> &Path {
        self.manifest_path.parent().unwrap_or(&self.manifest_path)
    }
}

#[derive(Deserialize)]
pub struct Project {
    pub packages: Vec<Package>,
    #[serde(rename = "workspace_root")]
    pub root: PathBuf,
    #[serde(rename = "target_directory")]
    pub target: PathBuf,
}

fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

/// What cargo prints when run with these arguments.
pub fn ask_cargo(arguments: &[&str]) -> Result<String> {
    let output =
        cargo().args(arguments).stderr(Stdio::inherit()).output().context("cannot run cargo")?;
    ensure!(output.status.success(), "`cargo {}` failed", arguments.join(" "));
    Ok(String::from_utf8(output.stdout)?)
}

impl Project {
    pub fn find() -> Result<Self> {
        let arguments =
            ["metadata", "--format-version=1", "--locked", "--filter-platform=host-tuple"];
        Ok(serde_json::from_str(&ask_cargo(&arguments)?)?)
    }

    pub fn package(&self, name: &str) -> Result<&Package> {
        self.packages
            .iter()
            .find(|it| it.name == name)
            .with_context(|| format!("there is no crate {name}"))
    }

    pub fn bundled(&self) -> PathBuf {
        self.target.join("bundled")
    }

    pub fn cargo(&self, arguments: &[&str]) -> Result<()> {
        self.cargo_in(&self.root, arguments)
    }

    pub fn cargo_in(&self, folder: &Path, arguments: &[&str]) -> Result<()> {
        let status = cargo()
            .current_dir(folder)
            .env("CARGO_TARGET_DIR", &self.target)
            .args(arguments)
            .status();
        ensure!(
            status.context("cannot run cargo")?.success(),
            "`cargo {}` failed",
            arguments.join(" ")
        );
        Ok(())
    }
}

/// Every file under `path`, or `path` itself if it is one.
pub fn files_in(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let mut files = Vec::new();
    for entry in fs::read_dir(path).with_context(|| format!("cannot read {}", path.display()))? {
        files.extend(files_in(&entry?.path())?);
    }
    files.sort();
    Ok(files)
}

/// Leaves a file that is already right untouched, so that cargo does not rebuild for it.
pub fn write_if_changed(path: &Path, content: &[u8]) -> Result<()> {
    if fs::read(path).is_ok_and(|old| old == content) {
        return Ok(());
    }
    let written =
        path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(path, content));
    written.with_context(|| format!("cannot write {}", path.display()))
}

/// A file or a folder. Returns whether it was there.
pub fn remove(path: &Path) -> Result<bool> {
    let Ok(kind) = path.symlink_metadata() else { return Ok(false) };
    let removed = if kind.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) };
    removed.with_context(|| format!("cannot remove {}; is a host using it?", path.display()))?;
    Ok(true)
}
