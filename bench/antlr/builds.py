"""Builds one worker for each side from an ANTLR grammar. Each function returns the command that starts its worker."""

import re
import resource
import subprocess
from dataclasses import dataclass
from pathlib import Path
from string import Template

HERE = Path(__file__).resolve().parent
TARGET = HERE / "target"

Command = list[str | Path]


@dataclass(frozen=True)
class Grammar:
    files: list[Path]
    start: str

    @property
    def name(self) -> str:
        return self.files[-1].stem.removesuffix("Parser")

    @property
    def classes(self) -> dict[str, str]:
        return {"lexer": f"{self.name}Lexer", "parser": f"{self.name}Parser"}


def snake_case(name: str) -> str:
    return re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", name).lower()


def run(*command: str | Path) -> float:
    """Runs a command, and returns its processor time in seconds."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def fill(template: str, path: Path, **values: str) -> None:
    text = Template((HERE / "workers" / template).read_text()).substitute(values)
    # An untouched file spares cargo a build.
    if not path.exists() or path.read_text() != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)


def new_crate(name: str, dependency: str, lto: str) -> Path:
    fill("Cargo.toml.in", TARGET / name / "Cargo.toml", name=name, dependency=dependency, lto=lto)
    fill("rounds.rs", TARGET / name / "src" / "rounds.rs")
    return TARGET / name / "src"


def compile_crate(name: str) -> Command:
    manifest = TARGET / name / "Cargo.toml"
    seconds = run("cargo", "build", "--release", "--manifest-path", manifest, "--target-dir", TARGET)
    print(f"{name}: built in {seconds:.0f} s of processor time")
    return [TARGET / "release" / name]


def ours(grammar: Grammar, descant: Path, lto: str) -> Command:
    name = f"ours-{grammar.name.lower()}"
    source = new_crate(name, 'descant-runtime = { path = "../../../../runtime" }', lto)
    imported = source / "parser.descant"
    run(descant, "import", *grammar.files, "--start", grammar.start, "-o", imported)
    run(descant, "generate", "--no-views", imported, "-o", source / "parser.rs")
    entry = re.search(r"^pub (\w+)", imported.read_text(), re.MULTILINE)
    if entry is None:
        raise SystemExit(f"{imported} has no entry point")
    fill("ours.rs.in", source / "main.rs", rule=entry[1])
    return compile_crate(name)


def antlr_rust(grammar: Grammar, generator: Path, lto: str) -> Command:
    name = f"peer-{grammar.name.lower()}"
    source = new_crate(name, 'antlr-rust-runtime = "=0.34.0"', lto)
    if not (source / "main.rs").exists():
        run(generator, *grammar.files, "--no-listener", "--out-dir", source)
    names: dict[str, str] = {}
    for part in ("lexer", "parser"):
        module = next(source.glob(f"*_{part}.rs"))
        names[f"{part}_module"] = module.stem
        names[part] = re.findall(rf"pub struct (\w+{part.title()})<", module.read_text())[0]
    fill("peer.rs.in", source / "main.rs", rule=snake_case(grammar.start).rstrip("_"), **names)
    return compile_crate(name)


def antlr_java(grammar: Grammar, jar: Path) -> Command:
    folder = TARGET / f"java-{grammar.name.lower()}"
    if not (folder / "Worker.class").exists():
        options = ["-no-listener", "-Xexact-output-dir", "-o", str(folder), "-lib", str(grammar.files[0].parent)]
        run("java", "-jar", jar, *options, *grammar.files)
        fill("Worker.java.in", folder / "Worker.java", rule=grammar.start, **grammar.classes)
        run("javac", "-cp", jar, *folder.glob("*.java"))
    return ["java", "-Xss64m", "-cp", f"{jar}:{folder}", "Worker"]
