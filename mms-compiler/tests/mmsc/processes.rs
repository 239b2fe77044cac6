//! A run among other processes: on a terminal, before a closed pipe, and interrupted.

use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;
use std::{fs, thread};

use rustix::process::{Pid, Signal, kill_process_group};
use rustix::pty::{OpenptFlags, ioctl_tiocgptpeer, openpt, unlockpt};

use crate::harness::{Program, has_java};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// Every way to run a program, `mmsc run --jvm` included.
fn all_commands(program: &Program) -> impl Iterator<Item = Command> {
    program
        .interpreters()
        .into_iter()
        .chain(program.jvms())
        .chain(has_java().then(|| program.command("run --jvm")))
}

/// Signals a child that leads a process group of its own, and whatever it has started.
fn end(mut child: Child, signal: Signal) {
    kill_process_group(Pid::from_child(&child), signal).unwrap();
    child.wait().unwrap();
}

#[test]
fn a_terminal_shows_each_line_while_the_program_still_runs() {
    let program = Program::with_body("var i: integer; out(42); while i < 1 do i := i od");
    for mut command in all_commands(&program) {
        let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
        let screen = openpt(flags).unwrap();
        unlockpt(&screen).unwrap();
        command.stdin(Stdio::null()).stdout(ioctl_tiocgptpeer(&screen, flags).unwrap());
        let child = command.process_group(0).spawn().unwrap();
        let (sender, receiver) = mpsc::channel();
        thread::spawn(move || sender.send(BufReader::new(fs::File::from(screen)).lines().next()));
        let first = receiver.recv_timeout(PATIENCE);
        end(child, Signal::KILL);
        assert!(matches!(&first, Ok(Some(Ok(line))) if line == "42"), "{command:?}: {first:?}");
    }
}

/// Where the C library's translations are not installed, this tries only English.
#[test]
fn a_closed_pipe_is_no_error_in_any_language_and_a_full_disk_is_one() {
    let program = Program::with_body("while true do out(1) od");
    for mut command in all_commands(&program) {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output =
            command.envs([("LANGUAGE", "es"), ("LC_ALL", "C.UTF-8")]).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{command:?}: {output:?}");
        let output = command.stdout(fs::File::create("/dev/full").unwrap()).output().unwrap();
        assert_eq!(output.status.code(), Some(3), "{command:?}: {output:?}");
    }
}

#[test]
fn an_interrupted_run_on_the_jvm_leaves_no_file() {
    let program = Program::with_body("var n: integer; out(1); in(n)");
    let folder = tempfile::tempdir().unwrap();
    for signal in [Signal::TERM, Signal::KILL].into_iter().filter(|_| has_java()) {
        let mut command = program.command("run --jvm");
        command.env("TMPDIR", folder.path()).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.process_group(0).spawn().unwrap();
        assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "1");
        end(child, signal);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}

#[test]
fn a_jar_that_is_told_that_it_is_temporary_removes_itself_and_still_runs() {
    let program = Program::with_body("var a: array[1:2] of real; out(a[1])");
    program.mmsc("build").prints("");
    if has_java() {
        let mut java = Command::new("java");
        java.args(["-Dmms.temporary=true", "-jar"]).arg(program.path("p.jar"));
        program.outcome(java, b"").prints("0.0");
        assert!(!program.path("p.jar").exists());
    }
}
