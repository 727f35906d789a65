//! The C libraries: their own test programs, the recorded answers, and programs that were built for libedit or readline.

mod exercise;
mod guest;
mod own_input;
mod package;
mod programs;
mod readline;
mod recordings;

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use editd_tests::{Output, PROMPT, Sandbox, Terminal, built, repository};

/// A sandbox whose home has the library installed in it.
struct Installed {
    sandbox: Sandbox,
}

impl Installed {
    fn new() -> Self {
        let sandbox = Sandbox::new();
        Output::of(&mut installer(&sandbox), b"").success();
        Self { sandbox }
    }

    fn folder(&self) -> PathBuf {
        self.sandbox.home().join(".local/lib/editd")
    }

    /// A command that runs on our library.
    fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = self.sandbox.command(program);
        command.env("LD_LIBRARY_PATH", self.folder());
        command
    }

    /// Builds with our headers. The program loads whichever library of that name it finds.
    fn compile(&self, name: &str, library: &str, sources: &[PathBuf]) -> PathBuf {
        let (program, mut compiler) = (self.sandbox.home().join(name), self.sandbox.command("cc"));
        compiler.args(["-g", "-Wall", "-Wextra", "-pthread", "-I.local/include/editd", "-L.local/lib/editd"]);
        let output = Output::of(compiler.args(sources).arg(format!("-l{library}")).arg("-o").arg(&program), b"");
        assert_eq!((output.status, &*output.stderr), (0, ""));
        program
    }

    /// The program that reads one line, and prints it.
    fn probe(&self) -> PathBuf {
        self.compile("probe", "edit", &[conformance("probe.c")])
    }

    /// The test program whose sources are in this folder of sdk/c/tests.
    fn exercise(&self, folder: &str, library: &str) -> PathBuf {
        let folders = ["harness", folder].map(|name| repository().join("sdk/c/tests").join(name));
        let files = folders.iter().flat_map(|folder| fs::read_dir(folder).unwrap()).map(|entry| entry.unwrap().path());
        self.compile(
            "exercise",
            library,
            &files.filter(|path| path.extension() == Some("c".as_ref())).collect::<Vec<_>>(),
        )
    }
}

fn installer(sandbox: &Sandbox) -> Command {
    let mut command = sandbox.command(repository().join("sdk/c/install.sh"));
    command.arg("--library").arg(built("libedit.so"));
    command
}

fn conformance(name: impl AsRef<Path>) -> PathBuf {
    repository().join("tests/conformance").join(name)
}

#[track_caller]
fn at_prompt(probe: &mut Command) -> Terminal {
    Terminal::at_prompt(probe, PROMPT)
}
