//! Runs `mmsc`, and holds the four ways to run a program against one another.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::{env, fs};

use tempfile::TempDir;

pub(crate) const MMSC: &str = env!("CARGO_BIN_EXE_mmsc");

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// Asserts success. `expected` has the lines of output, separated by any white space.
    #[track_caller]
    pub(crate) fn prints(&self, expected: &str) {
        assert_eq!((self.status, self.stderr.as_str()), (0, ""));
        assert_eq!(self.stdout, lines(expected));
    }

    /// Asserts a run-time error after some output.
    #[track_caller]
    pub(crate) fn fails(&self, output: &str, line: usize, message: &str) {
        assert_eq!(self.stderr, format!("p.mms:{line}: runtime error: {message}\n"));
        assert_eq!((self.status, &self.stdout), (3, &lines(output)));
    }
}

fn lines(words: &str) -> String {
    words.split_whitespace().flat_map(|word| [word, "\n"]).collect()
}

/// A program, as `p.mms` in a folder of its own.
pub(crate) struct Program {
    folder: TempDir,
    flags: &'static [&'static str],
}

impl Program {
    pub(crate) fn new(source: impl AsRef<[u8]>) -> Self {
        let program = Self { folder: TempDir::new().unwrap(), flags: &[] };
        fs::write(program.path("p.mms"), source).unwrap();
        program
    }

    /// A program with this text between its `begin` and `end`, starting on line 1.
    pub(crate) fn with_body(body: &str) -> Self {
        Self::new(format!("program P = begin {body} end."))
    }

    pub(crate) fn strict(self) -> Self {
        Self { flags: &["--strict"], ..self }
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// `mmsc ARGUMENTS p.mms`
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(MMSC);
        command.current_dir(&self.folder).args(arguments.split(' ')).arg("p.mms").args(self.flags);
        command
    }

    pub(crate) fn mmsc(&self, arguments: &str) -> Outcome {
        self.outcome(self.command(arguments), b"")
    }

    /// Runs the program in all four ways, and returns the outcome on which they agree.
    #[track_caller]
    pub(crate) fn run(&self, input: impl AsRef<[u8]>) -> Outcome {
        self.agree(self.interpreters().into_iter().chain(self.jvms()), input.as_ref())
    }

    /// Like [`Self::run`], but without the JVM, which is slow to start.
    #[track_caller]
    pub(crate) fn interpret(&self, input: impl AsRef<[u8]>) -> Outcome {
        self.agree(self.interpreters(), input.as_ref())
    }

    pub(crate) fn interpreters(&self) -> [Command; 2] {
        [self.command("run"), self.command("run -O0")]
    }

    /// The commands that run the program's two jars, or none if there is no Java.
    pub(crate) fn jvms(&self) -> Vec<Command> {
        let jvm = |level: &str| {
            let jar = format!("p{level}.jar");
            if !self.path(&jar).exists() {
                self.mmsc(&format!("build {level} -o {jar}")).prints("");
            }
            let mut command = Command::new("java");
            command.current_dir(&self.folder).args(["-jar", &jar]);
            command
        };
        if has_java() { vec![jvm("-O1"), jvm("-O0")] } else { Vec::new() }
    }

    pub(crate) fn outcome(&self, mut command: Command, input: &[u8]) -> Outcome {
        fs::write(self.path("input"), input).unwrap();
        let output = command.stdin(fs::File::open(self.path("input")).unwrap()).output().unwrap();
        Outcome {
            status: output.status.code().unwrap_or_else(|| panic!("{command:?} was killed: {output:?}")),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    fn agree(&self, commands: impl IntoIterator<Item = Command>, input: &[u8]) -> Outcome {
        let mut commands = commands.into_iter();
        let first = self.outcome(commands.next().unwrap(), input);
        for command in commands {
            let description = format!("{command:?}");
            let other = self.outcome(command, input);
            let difference =
                first.stdout.lines().zip(other.stdout.lines()).enumerate().find(|(_, (a, b))| a != b);
            assert!(
                other == first,
                "{description} disagrees with the interpreter\nstatus: {} and {}\nstderr: {:?} and {:?}\n\
                 first differing line: {difference:?}\nthe program is in {}",
                other.status,
                first.status,
                other.stderr,
                first.stderr,
                self.keep_copy().display(),
            );
        }
        first
    }

    fn keep_copy(&self) -> PathBuf {
        let copy = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("disagreement.mms");
        fs::copy(self.path("p.mms"), &copy).unwrap();
        copy
    }
}

/// Without Java, says once that its tests are skipped; or fails, if `DESCANT_REQUIRE_JVM` is set.
pub(crate) fn has_java() -> bool {
    static FOUND: LazyLock<bool> = LazyLock::new(|| {
        let found =
            Command::new("java").arg("-version").stderr(Stdio::null()).status().is_ok_and(|it| it.success());
        if !found {
            // Not `eprintln!`, which the test runner would swallow.
            io::stderr().write_all(b"JVM tests skipped: `java` was not found\n").unwrap();
        }
        found
    });
    assert!(
        *FOUND || env::var_os("DESCANT_REQUIRE_JVM").is_none(),
        "DESCANT_REQUIRE_JVM is set, but there is no `java`"
    );
    *FOUND
}

/// Joins what `item` makes of each number below `count`.
pub(crate) fn repeat(count: usize, separator: &str, item: impl FnMut(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}
