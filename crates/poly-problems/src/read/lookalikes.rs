//! Labels that are different vertices, but may be meant as one.

use unicode_normalization::UnicodeNormalization;

use crate::Graph;

/// A remark if two labels differ only in how Unicode spells them.
pub(super) fn note(graph: &Graph) -> Option<String> {
    let twin = |label: &String| {
        Some(label.nfkc().collect::<String>()).filter(|plain| plain != label && graph.vertex(plain).is_some())
    };
    let plain = graph.spelled_labels().iter().filter(|label| !label.is_ascii()).find_map(twin)?;
    Some(format!(
        "two labels look like {plain:?} but are encoded differently, and are read as different vertices"
    ))
}
