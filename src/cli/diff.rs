//! A source against its expansion.

use similar::ChangeTag;

/// A unified diff, empty when nothing differs.
pub fn unified(path: &str, source: &[u8], expansion: &[u8], colour: bool) -> Vec<u8> {
    let lines = |text| -> Vec<&[u8]> { <[u8]>::split_inclusive(text, |byte| *byte == b'\n').collect() };
    let (old, new) = (lines(source), lines(expansion));
    let coloured = colour.then(|| super::colour::colour(source));
    let context = lines(coloured.as_deref().unwrap_or(source));
    let mut out = Vec::new();
    let mut line = |style: &str, sign: &str, text: &[u8]| {
        let (start, end) =
            if colour && !style.is_empty() { (format!("\x1b[{style}m"), "\x1b[0m") } else { Default::default() };
        let body = text.strip_suffix(b"\n");
        out.extend([start.as_bytes(), sign.as_bytes(), body.unwrap_or(text), end.as_bytes(), b"\n"].concat());
        if body.is_none() {
            out.extend(b"\\ No newline at end of file\n");
        }
    };
    let changes = similar::capture_diff_slices(similar::Algorithm::Patience, &old, &new);
    for (index, hunk) in similar::group_diff_ops(changes, 3).iter().enumerate() {
        if index == 0 {
            line("1", "--- ", format!("{path}\n").as_bytes());
            line("1", "+++ ", format!("{path}\t(expanded)\n").as_bytes());
        }
        line("36", "", format!("{}\n", similar::udiff::UnifiedHunkHeader::new(hunk)).as_bytes());
        for change in hunk.iter().flat_map(|operation| operation.iter_changes(&old, &new)) {
            match change.tag() {
                ChangeTag::Equal => line("", " ", change.old_index().map_or(change.value(), |index| context[index])),
                ChangeTag::Delete => line("31", "-", change.value()),
                ChangeTag::Insert => line("32", "+", change.value()),
            }
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shows_changed_lines_and_nothing_for_equal_texts() {
        let expected =
            b"--- a.ml\n+++ a.ml\t(expanded)\n@@ -1,2 +1,2 @@\n \xe9\n-b\n+c\n\\ No newline at end of file\n";
        assert_eq!(unified("a.ml", b"\xe9\nb\n", b"\xe9\nc", false), expected);
        assert_eq!(unified("a.ml", b"a\n", b"a\n", true), b"");
    }
}
