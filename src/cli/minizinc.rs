//! `dioph minizinc install` and `uninstall`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use clap::{Args, Subcommand, ValueHint};

use super::failure::{Exit, Failure};
use crate::formats::flatzinc::library;

const CONFIGURATION: &str = "dioph.msc";
const LIBRARY: &str = "dioph-library";

/// Make `minizinc --solver dioph` work, or undo that
#[derive(Args)]
#[command(after_help = "Example:\n  dioph minizinc install\n  minizinc --solver dioph model.mzn")]
pub(super) struct Arguments {
    #[command(subcommand)]
    action: Action,
    /// The folder of solver configurations [default: MiniZinc's folder for this user]
    #[arg(long, global = true, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    dir: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Action {
    /// Write dioph's solver configuration and library where MiniZinc looks for them
    Install,
    /// Remove what `install` wrote
    Uninstall,
}

pub(super) fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let folder = arguments.dir.clone().or_else(user_folder);
    let folder =
        folder.ok_or_else(|| Failure::input("there is no home folder; give one with --dir"))?;
    let report = match arguments.action {
        Action::Install if arguments.dir.is_some() => {
            install(&folder)? + " with that folder in MZN_SOLVER_PATH"
        }
        Action::Install => install(&folder)?,
        Action::Uninstall => uninstall(&folder)?,
    };
    writeln!(io::stdout(), "{report}")?;
    Ok(Exit::Answered)
}

fn user_folder() -> Option<PathBuf> {
    if cfg!(windows) {
        Some(PathBuf::from(env::var_os("APPDATA")?).join("MiniZinc").join("solvers"))
    } else {
        Some(env::home_dir()?.join(".minizinc/solvers"))
    }
}

fn install(folder: &Path) -> Result<String, Failure> {
    let program = own_path()?;
    let (configuration, library) = (folder.join(CONFIGURATION), folder.join(LIBRARY));
    fs::create_dir_all(&library).map_err(cannot("create", &library))?;
    let write = |path: &Path, text: &str| fs::write(path, text).map_err(cannot("write", path));
    library::FILES.iter().try_for_each(|(name, text)| write(&library.join(name), text))?;
    // Last, so that MiniZinc never finds a solver without its library.
    write(&configuration, &library::configuration(&program, LIBRARY))?;
    Ok(format!(
        "Wrote {}, which runs {program}\nWrote the solver library to {}\nNow run `minizinc --solver dioph model.mzn`",
        configuration.display(),
        library.display(),
    ))
}

fn uninstall(folder: &Path) -> Result<String, Failure> {
    let remove = |path: &Path| match fs::remove_file(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        result => result.map(|()| true).map_err(cannot("remove", path)),
    };
    let (configuration, library) = (folder.join(CONFIGURATION), folder.join(LIBRARY));
    let mut report = Vec::new();
    if remove(&configuration)? {
        report.push(format!("Removed {}", configuration.display()));
    }
    if library.is_dir() {
        library::FILES.iter().try_for_each(|(name, _)| remove(&library.join(name)).map(drop))?;
        report.push(match fs::remove_dir(&library) {
            Ok(()) => format!("Removed {}", library.display()),
            Err(error) => format!("Removed dioph's files but not {}: {error}", library.display()),
        });
    }
    if report.is_empty() {
        report.push(format!("dioph is not installed in {}", folder.display()));
    }
    Ok(report.join("\n"))
}

fn cannot(verb: &str, path: &Path) -> impl FnOnce(io::Error) -> Failure {
    move |error| Failure::input(format!("cannot {verb} {}: {error}", path.display()))
}

/// The file that starts this same dioph.
fn own_path() -> Result<String, Failure> {
    let mut program = env::current_exe().map_err(cannot("find", Path::new("dioph's own file")))?;
    if program
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
        .starts_with("python")
    {
        // MiniZinc follows links, which would lead an interpreter out of its virtual environment.
        program = python_script().ok_or_else(|| {
            Failure::input("run `dioph minizinc install` itself, and not through `python -m`")
        })?;
    }
    program.into_os_string().into_string().map_err(|path| {
        Failure::input(format!("MiniZinc needs a path in UTF-8, unlike {}", path.display()))
    })
}

/// The `dioph` command of the Python package, if that is what the interpreter is running.
fn python_script() -> Option<PathBuf> {
    let is_script =
        |path: &PathBuf| path.file_stem().is_some_and(|stem| stem == "dioph") && path.is_file();
    std::path::absolute(env::args_os().skip(1).map(PathBuf::from).find(is_script)?).ok()
}
