//! The bundles are a small generated crate that links ours against the patched framework, so that
//! plain `cargo build` needs no patches and nothing in the checkout changes.

use crate::patches;
use crate::project::{Project, remove, write_if_changed};
use anyhow::Result;
use std::fs;

pub const NAMES: [&str; 2] = ["Knotline.clap", "Knotline.vst3"];

const PACKAGE: &str = "knotline_bundle";

/// A file dialog's thread may outlive the last instance, so the code must stay loaded.
const BUILD_SCRIPT: &str = r#"fn main() {
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
}
"#;

pub fn build(project: &Project, without: Option<&str>) -> Result<()> {
    let folder = project.target.join("bundle-source");
    let patched = patches::apply(project, &folder, without)?;
    let ours: toml::Table = fs::read_to_string(project.root.join("Cargo.toml"))?.parse()?;
    let (root, release) =
        (project.root.to_string_lossy().into_owned(), ours["profile"]["release"].clone());
    let version = project.package("knotline")?.version.clone();
    let excluded: Vec<_> = patched.iter().cloned().collect();
    let at_path = |name: String| (name.clone(), toml::toml!(path = name).into());
    let patched: toml::Table = patched.into_iter().map(at_path).collect();
    let manifest = toml::toml! {
        package = { name = PACKAGE, version = version, edition = "2024" }
        lib = { crate-type = ["cdylib"], path = "lib.rs" }
        dependencies = { knotline = { path = root } }
        workspace = { exclude = excluded }
        profile = { release = release }
        patch = { crates-io = patched }
    };
    let files = [
        ("Cargo.toml", manifest.to_string()),
        ("Cargo.lock", fs::read_to_string(project.root.join("Cargo.lock"))?),
        ("lib.rs", "use knotline as _;\n".into()),
        ("build.rs", BUILD_SCRIPT.into()),
        ("bundler.toml", format!("[{PACKAGE}]\nname = \"Knotline\"\n")),
    ];
    for (name, content) in files {
        write_if_changed(&folder.join(name), content.as_bytes())?;
    }
    project.cargo_in(&folder, &["build", "--release"])?;
    // Removed, not overwritten, as a running host may have them mapped.
    for name in NAMES {
        remove(&project.bundled().join(name))?;
    }
    // The bundler reads its names from the current folder.
    std::env::set_current_dir(&folder)?;
    nice_plug_xtask::bundle(&project.target, PACKAGE, &["--release".into()], false)?;
    Ok(std::env::set_current_dir(&project.root)?)
}
