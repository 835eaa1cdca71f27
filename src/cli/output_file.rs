//! The file of solutions that `--output` names.

use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::Xxh3;

use super::failure::Failure;
use super::output::{Format, Layout};
use crate::solve::Solution;
use crate::solve::resume::OutputMark;

const BUFFER_BYTES: usize = 1 << 16;

/// Knows the length and the hash of what it has written, so that a checkpoint can vouch for it.
pub(super) struct OutputFile {
    path: PathBuf,
    file: File,
    format: &'static str,
    buffer: Vec<u8>,
    length: u64,
    hasher: Xxh3,
}

impl OutputFile {
    /// Starts the file afresh.
    pub fn create(path: &Path, format: Format, header: &[u8]) -> Result<OutputFile, Failure> {
        let mut output = OutputFile::open(path, format, File::options().create(true))?;
        if path.is_file() {
            output.file.set_len(0).map_err(|error| output.failure(error))?;
        }
        output.buffer.extend_from_slice(header);
        Ok(output)
    }

    /// Goes on at a checkpoint's mark. The resumed search finds whatever lies past the mark again,
    /// so that is cut off, but only once the part before it is known to be the checkpoint's own.
    pub fn resume(path: &Path, format: Format, mark: &OutputMark) -> Result<OutputFile, Failure> {
        let mut output = OutputFile::open(path, format, File::options().read(true))?;
        let refuse = |why: &str| Failure::input(format!("{}: {why}", path.display()));
        if mark.format != output.format {
            return Err(refuse(&format!("the checkpoint began this file as {}", mark.format)));
        }
        output.read_up_to(mark.length).map_err(|error| output.failure(error))?;
        if (output.length, output.hasher.digest()) != (mark.length, mark.hash) {
            return Err(refuse(
                "this file does not hold the solutions that the checkpoint counted",
            ));
        }
        let cut = output.file.set_len(mark.length).and(output.file.seek(SeekFrom::End(0)));
        cut.map_err(|error| output.failure(error))?;
        Ok(output)
    }

    fn open(
        path: &Path,
        format: Format,
        access: &mut std::fs::OpenOptions,
    ) -> Result<OutputFile, Failure> {
        let name = path.display();
        let file = access.write(true).open(path);
        let file = file.map_err(|error| Failure::input(format!("cannot open {name}: {error}")))?;
        if path.is_file() && matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            return Err(Failure::input(format!("{name}: another search is writing this file")));
        }
        let format = match format {
            Format::Text => "text",
            Format::Json => "JSON",
            Format::Csv => "CSV",
        };
        let (buffer, hasher) = (Vec::new(), Xxh3::new());
        Ok(OutputFile { path: path.into(), file, format, buffer, length: 0, hasher })
    }

    fn read_up_to(&mut self, length: u64) -> io::Result<()> {
        let mut reader = BufReader::with_capacity(BUFFER_BYTES, (&self.file).take(length));
        while let piece @ [_, ..] = reader.fill_buf()? {
            let size = piece.len();
            self.hasher.update(piece);
            self.length += size as u64;
            reader.consume(size);
        }
        Ok(())
    }

    pub fn solution(&mut self, layout: &Layout, solution: &Solution) -> Result<(), Failure> {
        layout.write(solution, &mut self.buffer);
        if self.buffer.len() < BUFFER_BYTES { Ok(()) } else { self.flush() }
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.file.write_all(&self.buffer).map_err(|error| self.failure(error))?;
        self.hasher.update(&self.buffer);
        self.length += self.buffer.len() as u64;
        self.buffer.clear();
        Ok(())
    }

    /// Puts every solution so far on the disk, and says where they end.
    pub fn mark(&mut self) -> Result<OutputMark, Failure> {
        self.flush()?;
        self.file.sync_data().map_err(|error| self.failure(error))?;
        let (format, hash) = (self.format.into(), self.hasher.digest());
        Ok(OutputMark { format, length: self.length, hash })
    }

    fn failure(&self, error: io::Error) -> Failure {
        Failure::input(format!("cannot write {}: {error}", self.path.display()))
    }
}
