//! Decoding and atomic saving.

use std::io::{self, Write};

use crate::formats::atomic;
use crate::formats::text::{Blocks, Notice, decode};

const SAMPLE: &str = "café € 1\n\nnaïve\nend";

fn utf_16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn not_utf_8(line: usize) -> Option<Notice> {
    Some(Notice {
        not_utf_8: Some(line),
        zero_bytes: None,
    })
}

fn savings() -> Vec<(Vec<u8>, Option<Notice>)> {
    let mut savings = Vec::new();
    for line_end in ["\n", "\r\n", "\r"] {
        let text = SAMPLE.replace('\n', line_end);
        for text in [format!("\u{FEFF}{text}"), text.clone()] {
            savings.push((utf_16(&text, u16::to_le_bytes), None));
            savings.push((utf_16(&text, u16::to_be_bytes), None));
            savings.push((text.into_bytes(), None));
        }
        savings.push((
            encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            not_utf_8(1),
        ));
    }
    savings
}

#[test]
fn every_way_of_saving_gives_the_same_text() {
    for (bytes, notice) in savings() {
        let decoded = decode(bytes).unwrap();
        assert_eq!((decoded.text.as_str(), decoded.notice), (SAMPLE, notice));
    }
}

#[test]
fn a_stream_gives_the_same_text_however_it_is_cut() {
    for (bytes, notice) in savings() {
        for size in 1..12 {
            let mut blocks = Blocks::new(bytes.as_slice(), size);
            let blocks: Vec<_> = std::iter::from_fn(|| blocks.next_block().unwrap()).collect();
            assert_eq!(
                blocks
                    .iter()
                    .map(|block| block.text.as_str())
                    .collect::<String>(),
                SAMPLE
            );
            assert_eq!(
                blocks
                    .iter()
                    .filter_map(|block| block.notice)
                    .collect::<Vec<_>>(),
                Vec::from_iter(notice)
            );
        }
    }
}

#[test]
fn one_stray_byte_spoils_only_its_line() {
    let decoded = decode(["ş\n".as_bytes(), b"# caf\xE9\n"].concat()).unwrap();
    assert_eq!(
        (decoded.text.as_str(), decoded.notice),
        ("ş\n# café\n", not_utf_8(2))
    );
}

#[test]
fn files_joined_with_their_marks_read_as_without() {
    let joined = "\u{FEFF}cat\r\n\u{FEFF}\u{FEFF}dog\n\"\u{FEFF}\"";
    for bytes in [joined.into(), utf_16(joined, u16::to_le_bytes)] {
        assert_eq!(decode(bytes).unwrap().text, "cat\ndog\n\"\u{FEFF}\"");
    }
}

#[test]
fn a_few_zero_bytes_do_not_make_utf_16() {
    for (bytes, line) in [
        (&b"dog\0\ncat\n"[..], 1),
        (b"dog\nc\0a\0t\0\n\0", 2),
        (b"dog\n\xFF\xFEc\0a\0t\0\r\0\n\0", 2),
        (b"d\0o\0g\0\n\0cat\n", 1),
        (b"dog\ncat\n\0\0\0", 3),
    ] {
        let streamed = Blocks::new(bytes, 100).next_block().unwrap().unwrap();
        assert_eq!(streamed.text, "dog\ncat\n");
        let decoded = decode(bytes.to_vec()).unwrap();
        assert_eq!(decoded.text, "dog\ncat\n");
        assert_eq!(decoded.notice.unwrap().zero_bytes, Some(line));
    }
    // Each Gurmukhi letter holds the byte of a line end.
    for text in ["ਘਰ\nਪਾਣੀ\n", "дом\nвода\n", "a\nb\n"] {
        assert_eq!(decode(utf_16(text, u16::to_le_bytes)).unwrap().text, text);
    }
}

#[test]
fn what_is_not_text_is_named() {
    let refusal = |bytes: &[u8]| decode(bytes.to_vec()).unwrap_err().to_string();
    assert!(refusal(b"\x1F\x8B\x08").contains("load stack"));
    assert!(refusal(b"PK\x03\x04").contains("spreadsheet"));
    assert!(refusal(b"\x7FELF\0\0\0\0").contains("zero bytes"));
    assert!(refusal(b"regex a ;\nregex \0b ;\n").starts_with("line 2 holds zero bytes"));
}

#[test]
fn a_failed_save_leaves_the_earlier_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kept");
    atomic::save(&path, |out| out.write_all(b"earlier")).unwrap();
    let fail = |out: &mut dyn Write| {
        out.write_all(&[0; 1 << 17])
            .and(Err(io::Error::other("full")))
    };
    assert!(atomic::save(&path, fail).is_err());
    assert_eq!(std::fs::read(&path).unwrap(), b"earlier");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn saving_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    std::fs::write(&file, "earlier").unwrap();
    std::fs::set_permissions(&file, std::fs::Permissions::from_mode(0o640)).unwrap();
    symlink("file", &link).unwrap();
    atomic::save(&link, |out| out.write_all(b"later")).unwrap();
    assert!(link.is_symlink());
    assert_eq!(std::fs::read(&file).unwrap(), b"later");
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(unix)]
#[test]
fn saving_keeps_hard_links_and_owners() {
    use std::os::unix::fs::{MetadataExt, chown};
    let folder = tempfile::tempdir().unwrap();
    let (file, twin) = (folder.path().join("file"), folder.path().join("twin"));
    std::fs::write(&file, "earlier").unwrap();
    // Only root can give a file away. For others this checks that it stays their own.
    chown(&file, Some(1), Some(1)).ok();
    let owner = || {
        file.metadata()
            .map(|file| (file.uid(), file.gid()))
            .unwrap()
    };
    let before = owner();
    atomic::save(&file, |out| out.write_all(b"replaced")).unwrap();
    assert_eq!(owner(), before);
    std::fs::hard_link(&file, &twin).unwrap();
    for text in ["longer than it was", "short"] {
        atomic::save(&file, |out| out.write_all(text.as_bytes())).unwrap();
        assert_eq!(std::fs::read_to_string(&twin).unwrap(), text);
    }
}

#[cfg(unix)]
#[test]
fn a_writable_file_in_a_read_only_folder_is_written() {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("file");
    std::fs::write(&file, "earlier").unwrap();
    let set_mode = |mode| std::fs::set_permissions(&folder, PermissionsExt::from_mode(mode));
    set_mode(0o555).unwrap();
    let saved = atomic::save(&file, |out| out.write_all(b"later"));
    set_mode(0o755).unwrap();
    saved.unwrap();
    assert_eq!(std::fs::read(&file).unwrap(), b"later");
}

#[cfg(unix)]
#[test]
fn a_save_under_way_has_no_file_for_a_signal_to_leave() {
    let folder = tempfile::tempdir().unwrap();
    let count = || folder.path().read_dir().unwrap().count();
    let write = |out: &mut dyn Write| {
        out.write_all(&[0; 1 << 17])?;
        assert_eq!(count(), 0);
        io::Result::Ok(())
    };
    atomic::save(&folder.path().join("new"), write).unwrap();
    assert_eq!(count(), 1);
}
