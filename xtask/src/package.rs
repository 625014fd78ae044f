//! An archive for people who have no Rust.

use crate::bundle::NAMES;
use crate::project::{Project, ask_cargo, files_in};
use anyhow::Result;
use flate2::{Compression, write::GzEncoder};
use std::collections::BTreeMap;
use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs::{self, File};
use std::path::PathBuf;

pub fn make(project: &Project) -> Result<()> {
    project.cargo(&["build", "--release", "--locked", "--bin", "knotline"])?;
    let name = format!("knotline-{}-{OS}-{ARCH}", project.package("knotline")?.version);
    let licences = project.target.join("THIRD-PARTY-LICENSES.txt");
    fs::write(&licences, third_party_licences(project)?)?;

    let path = project.target.join(format!("{name}.tar.gz"));
    let mut archive =
        tar::Builder::new(GzEncoder::new(File::create(&path)?, Compression::default()));
    archive.mode(tar::HeaderMode::Deterministic);
    let contents = (NAMES.map(|it| project.bundled().join(it)).into_iter())
        .chain(
            ["README.md", "docs", "LICENSE-MIT", "LICENSE-APACHE"].map(|it| project.root.join(it)),
        )
        .chain([project.target.join(format!("release/knotline{EXE_SUFFIX}")), licences]);
    for item in contents {
        for file in files_in(&item)? {
            let inside =
                PathBuf::from(&name).join(file.strip_prefix(item.parent().unwrap_or(&item))?);
            archive.append_path_with_name(&file, inside)?;
        }
    }
    archive.into_inner()?.finish()?;
    println!("Packaged {}", path.display());
    Ok(())
}

/// Of every crate that is linked in, with each distinct text given once.
fn third_party_licences(project: &Project) -> Result<String> {
    let linked = ask_cargo(&[
        "tree",
        "--locked",
        "-p",
        "knotline",
        "--edges=normal,no-proc-macro",
        "--prefix=none",
    ])?;
    let font = fs::read_to_string(project.root.join("assets/fonts/OFL.txt"))?;
    let mut texts = BTreeMap::from([(font, vec!["the font Inter".to_owned()])]);
    let mut list = String::from(
        "Knotline contains the font Inter (OFL-1.1), and these crates, whose source is on crates.io:\n\n",
    );
    for package in project.packages.iter().filter(|package| package.name != "knotline") {
        let title = format!("{} v{}", package.name, package.version);
        if !linked.lines().any(|line| line.trim_end_matches(" (*)") == title) {
            continue;
        }
        let is_licence = |path: &PathBuf| {
            let first = path.strip_prefix(package.folder()).ok().and_then(|it| it.iter().next());
            let name = first.unwrap_or_default().to_string_lossy().to_lowercase();
            ["licen", "copying", "notice", "copyright"].iter().any(|start| name.starts_with(start))
        };
        let files: Vec<_> = files_in(package.folder())?.into_iter().filter(is_licence).collect();
        list += &format!("{title}: {}", package.license.as_deref().unwrap_or("see below"));
        if files.is_empty() {
            let authors = if package.authors.is_empty() {
                "its authors".into()
            } else {
                package.authors.join(", ")
            };
            list += &format!(", by {authors}; it comes with no text, so the standard one applies");
        }
        list += "\n";
        for file in files {
            texts
                .entry(String::from_utf8_lossy(&fs::read(file)?).into())
                .or_default()
                .push(title.clone());
        }
    }
    for (text, users) in texts {
        list += &format!("\n{}\nFor {}:\n\n{text}", "-".repeat(80), users.join(", "));
    }
    Ok(list)
}
