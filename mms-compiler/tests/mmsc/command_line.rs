//! The commands, their exit status, and how they treat files and pipes.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::harness::{MMSC, Program, has_java};

#[test]
fn wrong_usage_and_unreadable_files_exit_with_2() {
    let program = Program::with_body("");
    for arguments in ["compile", "run -O7", "emit nothing", "build -o missing/p.jar", "build -o p.mms"] {
        let outcome = program.mmsc(arguments);
        assert!(outcome.status == 2 && outcome.stderr.starts_with("error: "), "{outcome:?}");
    }
    program.mmsc("check").prints("");
    fs::remove_file(program.path("p.mms")).unwrap();
    let outcome = program.mmsc("run");
    assert!(outcome.status == 2 && outcome.stderr.starts_with("error: cannot read p.mms: "), "{outcome:?}");
}

#[test]
fn a_missing_folder_for_the_jar_is_named_as_the_cause() {
    let outcome = Program::with_body("").mmsc("build -o missing/p.jar");
    assert_eq!(outcome.stderr, "error: cannot write missing/p.jar: its folder does not exist\n");
}

#[test]
fn emit_reports_the_errors_of_the_stage_that_it_prints() {
    for body in ["out(1 $ 2)", "out(a__b)", "out(1e5)"] {
        assert_eq!(Program::with_body(body).mmsc("emit tokens").status, 1, "{body}");
    }
    assert_eq!(Program::with_body("out(1 + 2)").strict().mmsc("emit ast").status, 1);
    assert_eq!(Program::with_body("out((undeclared + 2))").strict().mmsc("emit ast").status, 0);
}

#[test]
fn the_version_is_that_of_the_package() {
    let output = Command::new(MMSC).arg("--version").output().unwrap();
    assert_eq!(String::from_utf8(output.stdout).unwrap(), format!("mmsc {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn every_stage_can_be_printed() {
    let program = Program::new(
        "program P = begin var x: real; proc p(n: integer) = begin l: x := n + 1 end; p(2) end.",
    );
    let emit = |stage: &str| program.mmsc(&format!("emit {stage}")).stdout;
    assert!(emit("tokens").starts_with("0..7 KwProgram \"program\"\n8..9 Ident \"P\"\n"));
    let ast = "program P\n  block\n    var x: real\n    proc p\n      parameter n: integer\n      block\n        \
               label l\n        assign x := (n + 1)\n    call p(2)\n";
    assert_eq!(emit("ast"), ast);
    let symbols = emit("symbols").split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(
        symbols,
        "name type slot level block x real 0 0 1 p proc(integer) 1 0 1 n integer 0 1 2 l label 0 1 2"
    );
    assert!(emit("ir").contains("    t0: integer := n.0 + 1\n    P.x.0 := widen t0\n"));
    assert!(emit("bytecode").contains("      i2d\n      putstatic P$0.x$0:D\n"));
}

#[test]
fn a_jar_is_reproducible_and_for_java_11() {
    let [first, second] = [(); 2].map(|()| {
        let program = Program::with_body("proc p(q: proc) = begin out(0 / 0) end; p(p)");
        program.mmsc("build").prints("");
        fs::read(program.path("p.jar")).unwrap()
    });
    assert!(first == second);
    let versions: Vec<_> = first.windows(8).filter_map(|it| it.strip_prefix(b"\xCA\xFE\xBA\xBE")).collect();
    assert!(!versions.is_empty() && versions.iter().all(|version| version == &[0, 0, 0, 55]));
}

#[test]
fn a_jar_is_replaced_whole_or_not_at_all() {
    let program = Program::with_body("wrong");
    fs::write(program.path("p.jar"), "old").unwrap();
    fs::hard_link(program.path("p.jar"), program.path("reader")).unwrap();
    assert_eq!(program.mmsc("build").status, 1);
    assert_eq!(fs::read(program.path("p.jar")).unwrap(), b"old");

    fs::write(program.path("p.mms"), "program P; begin end.").unwrap();
    program.mmsc("build").prints("");
    assert!(fs::read(program.path("p.jar")).unwrap().starts_with(b"PK"));
    assert_eq!(fs::read(program.path("reader")).unwrap(), b"old");
    assert_eq!(fs::read_dir(program.path("")).unwrap().count(), ["p.mms", "p.jar", "reader", "input"].len());
}

#[test]
fn run_jvm_passes_streams_and_status_on_or_says_what_to_install() {
    let program = Program::with_body("var b: boolean; in(b); out(b); in(b)");
    let mut without_java = program.command("run --jvm");
    without_java.env("PATH", program.path(""));
    let outcome = program.outcome(without_java, b"");
    assert!(outcome.status == 2 && outcome.stderr.contains("install Java 11 or later"), "{outcome:?}");

    if has_java() {
        let message = "missing input: expected `true` or `false`, found the end of input";
        program.outcome(program.command("run --jvm"), b"true").fails("true", 1, message);
    }
}

#[test]
fn a_question_shows_before_its_answer_is_read_and_a_closed_pipe_ends_the_run() {
    let program = Program::with_body("var n: integer; out(1); in(n); while true do out(n) od");
    for mut command in program.interpreters().into_iter().chain(program.jvms()) {
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        assert_eq!(lines.next().unwrap().unwrap(), "1");
        child.stdin.as_ref().unwrap().write_all(b"7\n").unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), "7");
        drop(lines);
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}

#[test]
fn emit_into_a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let program = Program::with_body("out(1)");
    let output = program.command("emit bytecode").stdout(writer).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let program = Program::with_body("out(1)");
    for mut command in program.interpreters().into_iter().chain(program.jvms()) {
        command.stdout(fs::File::create("/dev/full").unwrap());
        let outcome = program.outcome(command, b"");
        assert_eq!(
            (outcome.status, outcome.stderr.as_str()),
            (3, "p.mms: runtime error: cannot write to standard output\n")
        );
    }
}
