//! Packs classes into a runnable jar. Nothing in it depends on the time or the machine.

use std::io::{self, Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use super::Classes;
use super::encode::class_file;
use super::support::LAUNCHER;

impl Classes<'_> {
    pub(crate) fn to_jar(&self) -> io::Result<Vec<u8>> {
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Stored)
            .last_modified_time(DateTime::default());
        let mut jar = ZipWriter::new(Cursor::new(Vec::new()));
        jar.start_file("META-INF/MANIFEST.MF", options)?;
        write!(jar, "Manifest-Version: 1.0\r\nMain-Class: {}\r\n\r\n", LAUNCHER.replace('/', "."))?;
        for class in self.of_support().into_iter().chain(self.of_procedures()) {
            jar.start_file(format!("{}.class", class.name), options)?;
            jar.write_all(&class_file(&class))?;
        }
        Ok(jar.finish()?.into_inner())
    }
}
