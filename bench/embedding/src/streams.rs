//! JSON documents from a reader, and the same documents from memory with their boundaries known.

use std::borrow::Cow;
use std::fmt::Write;
use std::hint::black_box;
use std::io::{self, Read};
use std::time::Duration;

use cpu_time::ThreadTime;
use fastrand::Rng;

#[allow(dead_code)]
mod values {
    descant_runtime::include_grammar!("values");
}

#[allow(dead_code)]
mod plain {
    descant_runtime::include_grammar!("tree");
}

/// The reader repeats about so many bytes of documents. The two sides take turns after each repetition.
const CYCLE: usize = 8 << 20;

/// What the example's grammar builds.
#[allow(dead_code)]
pub enum Value<'src> {
    Null,
    Bool(bool),
    Number(f64),
    String(Cow<'src, str>),
    Array(Vec<Self>),
    Object(Vec<(Cow<'src, str>, Self)>),
}

/// An endless reader.
struct Cycle<'a> {
    whole: &'a [u8],
    rest: &'a [u8],
}

impl Read for Cycle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rest.is_empty() {
            self.rest = self.whole;
        }
        self.rest.read(buffer)
    }
}

pub fn run(gigabytes: f64) {
    println!(
        "| Bytes in a document | Job | GB | In memory, MB/s | Stream, MB/s | Ratio | Peak memory after 1%; after all |"
    );
    println!("|--:|---|--:|--:|--:|--:|--:|");
    // The peak is that of the process, so the rows that need most memory come last.
    for (records, share) in [(8, 1.0), (1, 0.2), (8000, 0.2)] {
        let mut rng = Rng::with_seed(1);
        let mut text = String::new();
        while text.len() < CYCLE {
            document(&mut text, records, &mut rng);
        }
        let documents: Vec<&str> = text.lines().collect();
        let reader = || Cycle { whole: text.as_bytes(), rest: &[] };
        let row = Row { documents: &documents, bytes: text.len(), total: gigabytes * share * 1e9 };

        let mut stream = plain::stream_document(reader());
        row.print(
            "check",
            |document| plain::check_document(black_box(document)).unwrap(),
            || stream.next().unwrap().unwrap().unwrap(),
        );
        // Values take several times as long.
        let row = Row { total: row.total / 10.0, ..row };
        let mut stream = values::stream_value(reader());
        row.print(
            "values",
            |document| drop(black_box(values::parse_value(document).unwrap())),
            || drop(black_box(stream.next().unwrap().unwrap().unwrap())),
        );
    }
}

/// A line with an array of so many records.
fn document(text: &mut String, records: usize, rng: &mut Rng) {
    for index in 0..records {
        let (id, score, is_active) = (rng.u32(..), f64::from(rng.u16(..)) / 100.0, rng.bool());
        let name: String = (0..rng.usize(4..40)).map(|_| rng.lowercase()).collect();
        let (before, city) =
            (if index == 0 { '[' } else { ',' }, ["Bergen", "Zürich", "京都", "Lima"][rng.usize(..4)]);
        let _ = write!(
            text,
            r#"{before}{{"id":{id},"name":"{name}","active":{is_active},"score":{score},"tags":["a","b"],"at":{{"city":"{city}"}}}}"#
        );
    }
    text.push_str("]\n");
}

struct Row<'a> {
    documents: &'a [&'a str],
    bytes: usize,
    total: f64,
}

impl Row<'_> {
    fn print(&self, job: &str, in_memory: impl Fn(&str), mut next: impl FnMut()) {
        let (mut times, mut done, mut early_peak) = ([Duration::ZERO; 2], 0.0, None);
        while done < self.total {
            let start = ThreadTime::now();
            self.documents.iter().for_each(|document| in_memory(document));
            let middle = ThreadTime::now();
            self.documents.iter().for_each(|_| next());
            times = [times[0] + middle.duration_since(start), times[1] + middle.elapsed()];
            done += self.bytes as f64;
            if done >= self.total / 100.0 {
                early_peak.get_or_insert_with(peak_memory);
            }
        }
        let [memory, stream] = times.map(|time| done / 1e6 / time.as_secs_f64());
        let (size, early_peak) = (self.bytes / self.documents.len(), early_peak.unwrap_or_default());
        let (gigabytes, ratio, peak) = (done / 1e9, stream / memory, peak_memory());
        println!(
            "| {size} | {job} | {gigabytes:.2} | {memory:.0} | {stream:.0} | {ratio:.2} | {early_peak}; {peak} |"
        );
    }
}

/// That of the process so far, on Linux.
fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("unknown").trim().to_owned()
}
