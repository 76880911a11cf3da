//! What stands between tokens, besides white space: the comments and prompts of other systems.

/// What a session prints before a statement or its result. `#` stands for a number.
const PROMPTS: [(&str, Option<Session>); 15] = [
    ("In[#]:=", None),
    ("Out[#]=", None),
    ("Out[#]//InputForm=", None),
    ("(%i#)", None),
    ("(%o#)/R/", None),
    ("(%o#)", None),
    ("%# =", None),
    ("sage:", Some(Session::Python)),
    (">>>", Some(Session::Python)),
    ("julia>", Some(Session::Other)),
    ("gp >", Some(Session::Other)),
    ("?", Some(Session::Other)),
    (">>", Some(Session::Other)),
    // FORM's ends of a module.
    (".sort", None),
    (".end", None),
];

/// A system in which the end of a line ends a statement.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Session {
    Python,
    Other,
}

/// The length of the prompt with which the rest of a line begins, and the session that it shows.
pub(super) fn prompt(rest: &str) -> Option<(usize, Option<Session>)> {
    PROMPTS
        .iter()
        .find_map(|&(prompt, session)| Some((rest.len() - strip_prompt(rest, prompt)?.len(), session)))
}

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

/// The length of the comment with which `rest` begins, or 0, or else what is wrong with it.
pub(super) fn comment(rest: &str, context: Context) -> Result<usize, &'static str> {
    let line = || rest.find('\n').unwrap_or(rest.len());
    let stands_alone = context.starts_line && context.starts_statement;
    Ok(match rest.as_bytes() {
        [b'(', b'*', ..] => nested_comment(rest)?,
        [b'/', b'*', ..] => rest[2..].find("*/").ok_or("this comment has no '*/' at its end")? + 4,
        [b'#', b'=', next, ..] if *next != b'=' && context.has_block_end => {
            // A second opening shows that the first was a comment of one line.
            let next_opening = rest[2..].find("#=").map_or(rest.len(), |start| start + 3);
            rest[2..next_opening].find("=#").map_or_else(line, |end| end + 4)
        }
        [b'#', ..] if matches!(rest[..line()].trim_end(), "#enddo" | "#endif" | "#endprocedure") => {
            return Err("FORM's preprocessor is not run; paste what FORM prints");
        }
        [b'#', ..] | [b'\\', b'\\', ..] => line(),
        // MATLAB's continuation takes the end of the line with it.
        [b'.', b'.', b'.', ..]
            if rest[3..line()].split('%').next().is_some_and(|after| after.trim().is_empty()) =>
        {
            rest.len().min(line() + 1)
        }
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
    let text = line.trim_start_matches('%');
    let is_rule = ["--", "==", "***"].iter().any(|rule| text.trim_start().starts_with(rule));
    text.trim().is_empty()
        || is_rule
        || text.starts_with(' ') && text.trim_start().starts_with(char::is_alphabetic)
}

/// The length of Mathematica's `(* … *)`, which may hold others.
fn nested_comment(text: &str) -> Result<usize, &'static str> {
    let (mut depth, mut offset) = (1, 2);
    while depth > 0 {
        match text.as_bytes()[offset..] {
            [b'(', b'*', ..] => (depth, offset) = (depth + 1, offset + 2),
            [b'*', b')', ..] => (depth, offset) = (depth - 1, offset + 2),
            [] => return Err("this comment has no '*)' at its end"),
            _ => offset += 1,
        }
    }
    Ok(offset)
}
