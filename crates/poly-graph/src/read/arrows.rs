//! Edges that are written with an arrow, as `a -> b`.

/// What may stand between the ends of an edge, the longest first.
pub(super) const ARROWS: [&str; 5] = ["<->", "--", "->", "<-", "→"];

pub(super) fn has_arrow(field: &str) -> bool {
    ARROWS.iter().any(|arrow| field.contains(arrow))
}

/// Takes the arrow out of `a -> b`, and tells whether it makes the edge an arc.
pub(super) fn remove_arrow(labels: &mut Vec<&str>, may_be_tight: bool) -> Option<bool> {
    if let ([joined], true) = (&labels[..], may_be_tight) {
        let split = |arrow: &&'static str| {
            joined.split_once(arrow).map(|(from, to)| vec![from.trim(), *arrow, to.trim()])
        };
        *labels =
            ARROWS.iter().find_map(split).filter(|parts| !has_arrow(parts[0]) && !has_arrow(parts[2]))?;
    }
    if labels.len() < 3 || !ARROWS.contains(&labels[1]) {
        return None;
    }
    let arrow = labels.remove(1);
    if arrow == "<-" {
        labels.swap(0, 1);
    }
    Some(!matches!(arrow, "--" | "<->"))
}
