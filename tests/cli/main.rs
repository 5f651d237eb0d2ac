//! The command as users run it. Each module tests a few commands; all share one binary, to keep linking short.

mod analysis;
mod converting;
mod counting;
mod families;
mod known_values;
#[cfg(target_os = "linux")]
mod limits;
mod measures;
mod packing;
mod reading;
mod relisting;
mod running;
#[cfg(target_os = "linux")]
mod writing;

use std::path::{Path, PathBuf};

use assert_cmd::Command;
use tempfile::TempDir;

/// A fresh working directory to run the command in.
pub struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    /// `arguments` is split at spaces.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_surfsplit"));
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    /// A shell in this folder, in which `surfsplit` is the command.
    #[cfg(unix)]
    fn shell(&self, script: &str) -> std::process::Command {
        let binaries = Path::new(env!("CARGO_BIN_EXE_surfsplit")).parent().unwrap();
        let mut shell = std::process::Command::new("sh");
        shell.current_dir(self.0.path()).args(["-c", &format!("PATH=\"$0:$PATH\"; {script}")]).arg(binaries);
        shell
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// The standard output of a command that must succeed.
    fn ok(&self, arguments: &str) -> String {
        String::from_utf8_lossy(&self.command(arguments).assert().success().get_output().stdout).into_owned()
    }

    fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(arguments)).unwrap()
    }

    /// The standard error of a command that must exit with 2 and print no result.
    fn error(&self, arguments: &str) -> String {
        String::from_utf8_lossy(&self.command(arguments).assert().code(2).stdout("").get_output().stderr).into_owned()
    }
}
