//! The C library: its own test program, libedit's recorded answers, and programs that were built for libedit.

mod exercise;
mod guest;
mod package;
mod programs;
mod recordings;

use std::ffi::OsStr;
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

    /// Builds with our header. The program loads whichever `libedit.so.2` it finds.
    fn compile(&self, name: &str, sources: &[PathBuf]) -> PathBuf {
        let (program, mut compiler) = (self.sandbox.home().join(name), self.sandbox.command("cc"));
        compiler.args(["-g", "-Wall", "-Wextra", "-pthread", "-I.local/include/editd", "-L.local/lib/editd"]);
        let output = Output::of(compiler.args(sources).arg("-ledit").arg("-o").arg(&program), b"");
        assert_eq!((output.status, &*output.stderr), (0, ""));
        program
    }

    /// The program that reads one line, and prints it.
    fn probe(&self) -> PathBuf {
        self.compile("probe", &[conformance("probe.c")])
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
