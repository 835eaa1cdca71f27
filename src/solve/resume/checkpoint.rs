//! The checkpoint file: a line `dioph checkpoint FORMAT CHECKSUM`, then a line of JSON.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use xxhash_rust::xxh3::xxh3_128;

use super::{Shard, Snapshot};
use crate::formats::portable::fingerprint;
use crate::model::Model;
use crate::solve::Question;

const MAGIC: &str = "dioph checkpoint ";
const FORMAT: u32 = 1;

#[derive(Debug, thiserror::Error)]
#[error("{}: {problem}", path.display())]
pub(crate) struct CheckpointError {
    pub path: PathBuf,
    pub problem: Problem,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Problem {
    #[error("cannot {0} the checkpoint: {1}")]
    Io(&'static str, io::Error),
    #[error("another search is using this checkpoint")]
    InUse,
    #[error("this is not a dioph checkpoint; name another file")]
    NotACheckpoint,
    #[error("the checkpoint has format {0}, and this version of dioph reads format {FORMAT}")]
    OtherFormat(u32),
    #[error("the checkpoint is damaged; delete it to start again")]
    Damaged,
    #[error("the checkpoint belongs to {0}; name another file, or delete it to start again")]
    Foreign(String),
}

/// How much of an output file holds the solutions that a checkpoint has counted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct OutputMark {
    pub format: String,
    pub length: u64,
    pub hash: u64,
}

/// The place where one search saves its snapshot. It keeps other processes out while it lives.
pub(crate) struct Checkpoint {
    path: PathBuf,
    fingerprint: String,
    question: Question,
    shard: Option<String>,
    _lock: File,
}

impl Checkpoint {
    /// Takes the path for this search, without touching a file that is there.
    pub fn claim(
        path: &Path,
        model: &Model,
        question: Question,
        shard: Option<Shard>,
    ) -> Result<Checkpoint, CheckpointError> {
        let error = |problem| CheckpointError { path: path.into(), problem };
        // Saving replaces the file, which must never happen to a device or a folder.
        if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
            return Err(error(Problem::NotACheckpoint));
        }
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let lock = File::options().append(true).create(true).open(beside(&path, ".dioph-lock"));
        let lock = lock.map_err(|cause| error(Problem::Io("write", cause)))?;
        // Some cluster file systems have no locks at all; that is no reason to refuse them.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(error(Problem::InUse));
        }
        let shard = shard.map(|shard| shard.to_string());
        Ok(Checkpoint { path, fingerprint: fingerprint(model), question, shard, _lock: lock })
    }

    /// What was saved last, or `None` if there is no file yet.
    pub fn load(
        &self,
        model: &Model,
    ) -> Result<Option<(Snapshot, Option<OutputMark>)>, CheckpointError> {
        let saved = match File::open(&self.path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(None),
            Err(cause) => Err(Problem::Io("read", cause)),
            Ok(file) => read_body(file).and_then(|body| self.decode(&body, model)),
        };
        saved.map(Some).map_err(|problem| self.error(problem))
    }

    fn decode(
        &self,
        body: &Value,
        model: &Model,
    ) -> Result<(Snapshot, Option<OutputMark>), Problem> {
        if body["model"] != self.fingerprint {
            return Err(Problem::Foreign("another model".into()));
        }
        let task = body["question"].as_str().ok_or(Problem::Damaged)?;
        if task != question_name(self.question) {
            return Err(Problem::Foreign(format!("another question ({task})")));
        }
        match body["shard"].as_str() {
            shard if shard == self.shard.as_deref() => {}
            Some(shard) => return Err(Problem::Foreign(format!("shard {shard}"))),
            None => return Err(Problem::Foreign("a search without shards".into())),
        }
        let snapshot = Snapshot::from_json(&body["search"], model, self.question);
        let mark = match &body["output"] {
            Value::Null => None,
            output => Some(read_mark(output).ok_or(Problem::Damaged)?),
        };
        Ok((snapshot.ok_or(Problem::Damaged)?, mark))
    }

    /// Replaces the file in one step, so that a crash or a full disk leaves the last good one.
    pub fn save(
        &self,
        snapshot: &Snapshot,
        mark: Option<&OutputMark>,
    ) -> Result<(), CheckpointError> {
        let output = mark.map(|mark| {
            let hash = format!("{:016x}", mark.hash);
            json!({"format": mark.format, "length": mark.length, "hash": hash})
        });
        let mut body = json!({
            "model": self.fingerprint,
            "question": question_name(self.question),
            "shard": self.shard,
            "output": output,
        });
        body["search"] = snapshot.to_json();
        let body = body.to_string();
        let text = format!("{MAGIC}{FORMAT} {}\n{body}\n", checksum(&body));
        replace_file(&self.path, text.as_bytes())
            .map_err(|cause| self.error(Problem::Io("write", cause)))
    }

    pub fn error(&self, problem: Problem) -> CheckpointError {
        CheckpointError { path: self.path.clone(), problem }
    }
}

impl Drop for Checkpoint {
    fn drop(&mut self) {
        // A lock file that stays behind does no harm: the next run takes it over.
        let _ = fs::remove_file(beside(&self.path, ".dioph-lock"));
    }
}

fn question_name(question: Question) -> &'static str {
    match question {
        Question::Best => "solve",
        Question::List(_) => "list",
        Question::Count => "count",
    }
}

fn checksum(body: &str) -> String {
    format!("{:032x}", xxh3_128(body.as_bytes()))
}

/// The JSON of a file whose header is in order. Another kind of file is not read to its end.
fn read_body(mut file: File) -> Result<Value, Problem> {
    let failed = |cause| Problem::Io("read", cause);
    let mut bytes = Vec::new();
    (&mut file).take(MAGIC.len() as u64).read_to_end(&mut bytes).map_err(failed)?;
    if bytes != MAGIC.as_bytes() {
        return Err(Problem::NotACheckpoint);
    }
    bytes.clear();
    file.read_to_end(&mut bytes).map_err(failed)?;
    let text = String::from_utf8_lossy(&bytes);
    let (format, rest) = text.split_once(' ').ok_or(Problem::Damaged)?;
    match format.parse().map_err(|_| Problem::Damaged)? {
        FORMAT => {}
        other => return Err(Problem::OtherFormat(other)),
    }
    // Trimming forgives the line ends that a copy between systems may bring.
    let (sum, body) = rest.split_once('\n').ok_or(Problem::Damaged)?;
    if sum.trim() != checksum(body.trim()) {
        return Err(Problem::Damaged);
    }
    serde_json::from_str(body).map_err(|_| Problem::Damaged)
}

fn read_mark(json: &Value) -> Option<OutputMark> {
    Some(OutputMark {
        format: json["format"].as_str()?.into(),
        length: json["length"].as_u64()?,
        hash: u64::from_str_radix(json["hash"].as_str()?, 16).ok()?,
    })
}

fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn replace_file(path: &Path, contents: &[u8]) -> io::Result<()> {
    let draft = beside(path, ".dioph-draft");
    // A killed run may have left one. Creating it anew never writes through a link.
    let _ = fs::remove_file(&draft);
    let written = File::create_new(&draft).and_then(|mut file| {
        file.write_all(contents)?;
        file.sync_all()
    });
    written.and_then(|()| fs::rename(&draft, path)).inspect_err(|_| _ = fs::remove_file(&draft))?;
    // Not every system can sync a folder. Without it, a power cut brings back the older file.
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let _ = File::open(folder.unwrap_or(Path::new("."))).and_then(|folder| folder.sync_all());
    Ok(())
}
