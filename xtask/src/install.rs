//! The user's own plugin folders, which need no administrator.

use crate::bundle::NAMES;
use crate::project::{Project, files_in, remove};
use anyhow::{Context, Result};
use std::fs;
use std::path::{Path, PathBuf};

fn destinations() -> Result<[PathBuf; 2]> {
    let (base, folders) = match std::env::consts::OS {
        "macos" => {
            (dirs::home_dir(), ["Library/Audio/Plug-Ins/CLAP", "Library/Audio/Plug-Ins/VST3"])
        }
        "windows" => (dirs::data_local_dir(), [r"Programs\Common\CLAP", r"Programs\Common\VST3"]),
        _ => (dirs::home_dir(), [".clap", ".vst3"]),
    };
    let base = base.context("cannot find your home folder")?;
    Ok([0, 1].map(|i| base.join(folders[i]).join(NAMES[i])))
}

fn copy(from: &Path, to: &Path) -> Result<()> {
    for file in files_in(from)? {
        let copy: PathBuf = to.components().chain(file.strip_prefix(from)?.components()).collect();
        copy.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::copy(&file, &copy)?;
    }
    Ok(())
}

pub fn install(project: &Project) -> Result<()> {
    for (name, destination) in NAMES.into_iter().zip(destinations()?) {
        // The old one stays until the new one is whole.
        let staged = destination.with_extension("new");
        remove(&staged)?;
        let copied = copy(&project.bundled().join(name), &staged);
        copied.with_context(|| format!("cannot write {}", staged.display()))?;
        remove(&destination)?;
        fs::rename(&staged, &destination)?;
        println!("Installed {}", destination.display());
    }
    Ok(())
}

pub fn uninstall() -> Result<()> {
    for destination in destinations()? {
        let outcome = if remove(&destination)? { "Removed" } else { "There was no" };
        println!("{outcome} {}", destination.display());
    }
    Ok(())
}
