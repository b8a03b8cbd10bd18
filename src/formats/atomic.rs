//! Saving that either replaces a file completely or leaves it as it was.
//!
//! The contents go to a draft without a name, so a failure or a signal leaves nothing behind.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// Links followed before a chain of them is taken for a loop; Linux has the same limit.
const MAX_LINKS: usize = 40;

/// Large enough that system calls are a small part of the cost of writing.
const BUFFER_BYTES: usize = 1 << 16;

/// Gives the file at `path` what `write` writes, once that has succeeded.
///
/// A symbolic link is followed. An existing file keeps its owner, permissions and hard links: where
/// a new file cannot take its place on those terms, the finished draft is copied into it. A device,
/// a pipe or an open descriptor, such as `/dev/stdout`, is written directly.
pub fn save<E: From<io::Error>>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    let path = follow_links(path)?;
    if is_descriptor(&path) {
        return fill(&open_descriptor(&path)?, write);
    }
    let metadata = fs::metadata(&path).ok();
    if metadata.as_ref().is_some_and(|file| !file.is_file()) {
        return fill(&File::create(path)?, write);
    }
    let Some(metadata) = metadata else {
        let draft = new_draft(folder_of(&path))?;
        fill(&draft, write)?;
        return Ok(replace(&path, &draft, None)?);
    };
    // Opened first, since renaming would get round a write-protected file.
    let existing = File::options().write(true).open(&path)?;
    let draft = new_draft(folder_of(&path)).or_else(|_| tempfile::tempfile())?;
    fill(&draft, write)?;
    if has_other_names(&metadata) || replace(&path, &draft, Some(&metadata)).is_err() {
        overwrite(&existing, &draft)?;
    }
    Ok(())
}

fn fill<E: From<io::Error>>(
    file: &File,
    write: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, file);
    write(&mut out)?;
    Ok(out.flush()?)
}

/// Names the draft, makes it like the file that it replaces, and renames it over that file.
fn replace(path: &Path, draft: &File, earlier: Option<&Metadata>) -> io::Result<()> {
    let named = tempfile::Builder::new()
        .prefix(".sandhi-")
        .make_in(folder_of(path), |name| {
            link(draft, name).or_else(|_| copy_to_new_file(draft, name))
        })?;
    if let Some(earlier) = earlier {
        copy_owner(named.as_file(), earlier)?;
        named.as_file().set_permissions(earlier.permissions())?;
    }
    named.persist(path).map_err(|failure| failure.error)?;
    Ok(())
}

fn copy_to_new_file(mut draft: &File, name: &Path) -> io::Result<File> {
    let mut file = File::create_new(name)?;
    let copied = draft
        .rewind()
        .and_then(|()| io::copy(&mut draft, &mut file));
    if copied.is_err() {
        fs::remove_file(name)?;
    }
    copied.map(|_| file)
}

/// The part past the old end is written first, so that a full disk costs none of the old contents.
fn overwrite(mut file: &File, mut draft: &File) -> io::Result<()> {
    let (old_length, new_length) = (file.metadata()?.len(), draft.metadata()?.len());
    file.seek(SeekFrom::Start(old_length))?;
    draft.seek(SeekFrom::Start(old_length))?;
    if let Err(error) = io::copy(&mut draft, &mut file) {
        file.set_len(old_length)?;
        return Err(error);
    }
    file.rewind()?;
    draft.rewind()?;
    io::copy(&mut draft.take(old_length), &mut file)?;
    file.set_len(new_length)
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Unlike `canonicalize`, this finds a target that does not exist yet, and stops at a descriptor.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(target) if !is_descriptor(&path) => path = folder_of(&path).join(target),
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// Whether the path is one of this process's open files, such as `/dev/fd/1`.
fn is_descriptor(path: &Path) -> bool {
    folder_of(path).canonicalize().is_ok_and(|folder| {
        ["/dev/fd", "/proc/self/fd"]
            .iter()
            .any(|known| fs::canonicalize(known).is_ok_and(|known| known == folder))
    })
}

/// Opening the path afresh would start at the beginning of a file that the shell redirected to.
fn open_descriptor(path: &Path) -> io::Result<File> {
    #[cfg(unix)]
    {
        use std::os::fd::AsFd;
        if path.ends_with("1") {
            return Ok(io::stdout().as_fd().try_clone_to_owned()?.into());
        }
        if path.ends_with("2") {
            return Ok(io::stderr().as_fd().try_clone_to_owned()?.into());
        }
    }
    File::options().append(true).open(path)
}

/// Linux can give such a file a name later. It has the usual permissions, not a private file's.
#[cfg(target_os = "linux")]
fn new_draft(folder: &Path) -> io::Result<File> {
    use rustix::fs::{Mode, OFlags, open};
    let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
    open(folder, flags, Mode::from_raw_mode(0o666))
        .map(File::from)
        .or_else(|_| anonymous_file(folder))
}

#[cfg(not(target_os = "linux"))]
use anonymous_file as new_draft;

/// The error is stripped of the temporary name, which would mean nothing to the user.
fn anonymous_file(folder: &Path) -> io::Result<File> {
    fs::metadata(folder)?;
    tempfile::tempfile_in(folder).map_err(|error| error.kind().into())
}

#[cfg(target_os = "linux")]
fn link(draft: &File, name: &Path) -> io::Result<File> {
    use rustix::fs::{AtFlags, CWD, linkat};
    use std::os::fd::AsRawFd;
    let (file, source) = (
        draft.try_clone()?,
        format!("/proc/self/fd/{}", draft.as_raw_fd()),
    );
    linkat(CWD, source, CWD, name, AtFlags::SYMLINK_FOLLOW)?;
    Ok(file)
}

#[cfg(not(target_os = "linux"))]
fn link(_draft: &File, _name: &Path) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(unix)]
fn has_other_names(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(not(unix))]
fn has_other_names(_file: &Metadata) -> bool {
    false
}

#[cfg(unix)]
fn copy_owner(file: &File, model: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    let own = file.metadata()?;
    if (own.uid(), own.gid()) == (model.uid(), model.gid()) {
        return Ok(());
    }
    fchown(file, Some(model.uid()), Some(model.gid()))
}

#[cfg(not(unix))]
fn copy_owner(_file: &File, _model: &Metadata) -> io::Result<()> {
    Ok(())
}
