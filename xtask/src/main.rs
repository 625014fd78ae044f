//! Builds, installs, tests and packages Knotline.

mod bundle;
mod install;
mod package;
mod patches;
mod project;

use anyhow::{Result, bail};
use project::Project;

const USAGE: &str = "\
cargo xtask bundle      build Knotline.clap and Knotline.vst3 in target/bundled
                        (--without PATCH leaves out one of xtask/patches, to see if it is needed)
cargo xtask install     build them, and put them in your plugin folders
cargo xtask uninstall   take them out again; your presets stay
cargo xtask test        run the tests, those of the built CLAP too
cargo xtask bench       measure the speed, beside other programs
cargo xtask package     make an archive with the bundles, the command and the manual
cargo xtask pictures    draw the manual's pictures (needs Xvfb, xdotool and ImageMagick)";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let bundled = |without| {
        let project = Project::find()?;
        bundle::build(&project, without).map(|()| project)
    };
    match arguments[..] {
        ["bundle"] | ["bundle", "--release"] => bundled(None).map(drop),
        ["bundle", "--without", patch] => bundled(Some(patch)).map(drop),
        ["install"] => install::install(&bundled(None)?),
        ["uninstall"] => install::uninstall(),
        ["package"] => package::make(&bundled(None)?),
        ["test"] => {
            bundled(None)?.cargo(&["test", "--locked", "--test", "suite", "--test", "hosts"])
        }
        ["bench", ref rows @ ..] => {
            bundled(None)?.cargo(&[&["bench", "--locked", "--bench", "speed", "--"], rows].concat())
        }
        ["pictures", ref only @ ..] => bundled(None)?
            .cargo(&[&["run", "--locked", "--example", "pictures", "--"], only].concat()),
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("`{}` is not a task. These are:\n\n{USAGE}", arguments.join(" ")),
    }
}
