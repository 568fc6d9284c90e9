//! Guesses at the name that was meant.

use crate::syntax::source::Name;

/// The number of insertions, deletions, replacements and swaps of neighbours that turn one word into the other.
fn edit_distance(left: &[u8], right: &[u8]) -> usize {
    let mut before: Vec<usize> = Vec::new();
    let mut previous: Vec<usize> = (0..=right.len()).collect();
    for (row, &own) in left.iter().enumerate() {
        let mut current = vec![row + 1];
        for (column, &other) in right.iter().enumerate() {
            let mut best =
                (previous[column] + usize::from(own != other)).min(previous[column + 1] + 1).min(current[column] + 1);
            if row > 0 && column > 0 && own == right[column - 1] && other == left[row - 1] {
                best = best.min(before[column - 1] + 1);
            }
            current.push(best);
        }
        before = std::mem::replace(&mut previous, current);
    }
    previous[right.len()]
}

pub fn spelling_hint(name: &str, candidates: &[Name]) -> Option<String> {
    let tolerance = match name.len() {
        0..=2 | 200.. => return None,
        3..=4 => 1,
        5..=6 => 2,
        _ => 3,
    };
    let mut close: Vec<(usize, &str)> = candidates
        .iter()
        .filter(|candidate| *candidate != name && candidate.len().abs_diff(name.len()) <= tolerance)
        .map(|candidate| (edit_distance(name.as_bytes(), candidate.as_bytes()), candidate.as_str()))
        .filter(|(distance, _)| *distance <= tolerance)
        .collect();
    close.sort();
    close.dedup();
    let least = close.first()?.0;
    let best: Vec<&str> =
        close.iter().take(5).filter(|(distance, _)| *distance == least).map(|(_, word)| *word).collect();
    Some(match best.split_last()? {
        (only, []) => format!("Did you mean {only}?"),
        (last, others) => format!("Did you mean {} or {last}?", others.join(", ")),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hints_name_the_closest_words_only() {
        let names: Vec<Name> = ["length", "lengths", "map", "mop"].map(Name::from).into();
        assert_eq!(spelling_hint("lenght", &names).as_deref(), Some("Did you mean length?"));
        assert_eq!(spelling_hint("mip", &names).as_deref(), Some("Did you mean map or mop?"));
        assert_eq!(spelling_hint("fold", &names), None);
    }
}
