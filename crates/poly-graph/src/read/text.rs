//! Bytes to text, however they were saved.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::syntax;
use crate::Error;

/// The encoding that an XML declaration names, if it is one that keeps ASCII as it is.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration =
        String::from_utf8_lossy(bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?);
    Encoding::for_label(declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?.as_bytes())
        .filter(|encoding| encoding.is_ascii_compatible())
}

/// UTF-16 without a byte-order mark shows by the zero bytes of its separators, all on one side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros =
        |side: usize| bytes.iter().take(4096).skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let least = bytes.len().min(4096) / 32;
    let sides = [(UTF_16BE, zeros(0), zeros(1)), (UTF_16LE, zeros(1), zeros(0))];
    sides
        .into_iter()
        .find(|&(_, own, other)| own > least + 4 * other && bytes.len().is_multiple_of(2))
        .map(|side| side.0)
}

/// What stands inside Markdown's code fence, on the same lines, if that is the whole text.
fn without_code_fence(text: &str) -> Option<String> {
    let fenced = text.trim_start();
    let (_, code) = fenced.strip_prefix("```")?.split_once('\n')?;
    let blank_lines = &text[..text.len() - fenced.len()];
    Some(format!("{blank_lines}\n{}", code.trim_end().strip_suffix("```")?))
}

/// The text, with `\n` for every line ending and no byte-order mark.
pub(super) fn decode(bytes: &[u8], notes: &mut Vec<String>) -> Result<String, Error> {
    let line_after = |text: &str| text.matches('\n').count() + 1;
    super::detect::refuse_binary(bytes)?;
    let marked =
        Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes).or_else(|| declared(bytes))?, 0)));
    let text = match (marked, str::from_utf8(bytes)) {
        (Some((encoding, mark)), _) => match encoding.decode_without_bom_handling(&bytes[mark..]) {
            (text, false) => text,
            (text, true) => {
                let before = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
                return Err(syntax(line_after(before), format!("the text is not valid {}", encoding.name())));
            }
        },
        (None, Ok(text)) => text.into(),
        (None, Err(error)) => {
            // One label in two encodings would silently become two vertices.
            if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
                let line = line_after(&String::from_utf8_lossy(&bytes[..error.valid_up_to()]));
                return Err(syntax(
                    line,
                    "this line is not UTF-8, but other parts of the file are; save it in one encoding",
                ));
            }
            notes.push("the text is not UTF-8, and is read as Windows-1252".into());
            WINDOWS_1252.decode_without_bom_handling(bytes).0
        }
    };
    let text = text.trim_end_matches('\u{1a}').replace("\r\r\n", "\n").replace("\r\n", "\n");
    let text = text
        .replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n")
        .replace(['\u{feff}', '\u{200b}'], "")
        .replace('\u{a0}', " ");
    let text = without_code_fence(&text).unwrap_or(text);
    match text.find(|character: char| character.is_control() && !character.is_whitespace()) {
        Some(at) => Err(syntax(
            line_after(&text[..at]),
            "there is a control character here; the file is binary, or in an encoding other than UTF-8, UTF-16 and Windows-1252",
        )),
        None => Ok(text),
    }
}
