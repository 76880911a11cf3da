//! What stands between tokens, besides white space: the comments and prompts of other systems.

/// What a session prints before a statement or its result. `#` stands for a number.
const PROMPTS: [&str; 14] = [
    "In[#]:=",
    "Out[#]=",
    "Out[#]//InputForm=",
    "(%i#)",
    "(%o#)",
    "%# =",
    "sage:",
    "julia>",
    "gp >",
    "?",
    ">>>",
    ">>",
    // FORM's ends of a module.
    ".sort",
    ".end",
];

/// What precedes the rest of the text.
#[derive(Clone, Copy)]
pub(super) struct Context {
    /// No token stands before it on its line.
    pub(super) starts_line: bool,
    /// The last token, if there is one, ends a statement.
    pub(super) starts_statement: bool,
    /// The `=#` that ends a comment of Julia is still to come.
    pub(super) has_block_end: bool,
}

/// A comment that has no end, with the mark that would end it.
pub(super) struct Unclosed(pub(super) &'static str);

/// The length of the comment or prompt with which `rest` begins, or 0.
pub(super) fn length(rest: &str, context: Context) -> Result<usize, Unclosed> {
    let line = || rest.find('\n').unwrap_or(rest.len());
    let stands_alone = context.starts_line && context.starts_statement;
    if context.starts_line
        && let Some(after) = PROMPTS.iter().find_map(|prompt| strip_prompt(rest, prompt))
    {
        return Ok(rest.len() - after.len());
    }
    Ok(match rest.as_bytes() {
        [b'(', b'*', ..] => nested_comment(rest)?,
        [b'/', b'*', ..] => rest[2..].find("*/").ok_or(Unclosed("*/"))? + 4,
        [b'#', b'=', next, ..] if *next != b'=' && context.has_block_end => {
            rest[2..].find("=#").map_or_else(line, |end| end + 4)
        }
        [b'#', ..] | [b'\\', b'\\', ..] => line(),
        // MATLAB's continuation takes the end of the line with it.
        [b'.', b'.', b'.', ..] => rest.len().min(line() + 1),
        [b'%', ..] if (context.starts_line || context.starts_statement) && is_remark(&rest[1..line()]) => {
            line()
        }
        // FORM's comment, and Maple's prompt.
        [b'*', ..] if stands_alone => line(),
        [b'>', ..] if stands_alone => 1,
        _ => 0,
    })
}

fn strip_prompt<'a>(text: &'a str, prompt: &str) -> Option<&'a str> {
    let Some((before, after)) = prompt.split_once('#') else { return text.strip_prefix(prompt) };
    text.strip_prefix(before)?
        .trim_start_matches(|character: char| character.is_ascii_digit())
        .strip_prefix(after)
}

/// Whether this, after a `%`, is a comment of MATLAB. Elsewhere `%` begins a constant such as `%pi`, stands for an
/// earlier result, or takes a remainder.
fn is_remark(line: &str) -> bool {
    let word = line.split(|character: char| !character.is_alphanumeric()).next().unwrap_or("");
    let text = line.trim_start();
    let is_rule = ["%", "--", "==", "***"].iter().any(|rule| text.starts_with(rule));
    let is_constant = matches!(word, "i" | "e" | "pi" | "phi" | "gamma");
    text.is_empty() || is_rule || text.starts_with(char::is_alphabetic) && !is_constant
}

/// The length of Mathematica's `(* … *)`, which may hold others.
fn nested_comment(text: &str) -> Result<usize, Unclosed> {
    let (mut depth, mut offset) = (1, 2);
    while depth > 0 {
        match text.as_bytes()[offset..] {
            [b'(', b'*', ..] => (depth, offset) = (depth + 1, offset + 2),
            [b'*', b')', ..] => (depth, offset) = (depth - 1, offset + 2),
            [] => return Err(Unclosed("*)")),
            _ => offset += 1,
        }
    }
    Ok(offset)
}
