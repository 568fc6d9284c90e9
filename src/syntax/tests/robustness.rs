use super::*;

#[test]
fn mutated_text_gives_a_tree_or_a_located_error() {
    let tokens = scanned(SAMPLE).tokens().to_vec();
    let mut random = Random(1);
    let mut refused = 0;
    for round in 0..1200 {
        let mut text = SAMPLE.as_bytes().to_vec();
        let place = tokens[random.below(tokens.len())].range();
        let other = &SAMPLE.as_bytes()[tokens[random.below(tokens.len())].range()];
        match round % 5 {
            0 => drop(text.drain(place)),
            1 => drop(text.splice(place, other.iter().copied())),
            2 => drop(text.splice(place.start..place.start, other.iter().copied())),
            3 => text[place.start + random.below(place.len())] = random.below(256) as u8,
            _ => text.truncate(place.start + random.below(place.len())),
        }
        let laziness = [Laziness::Eager, Laziness::ValuesAndMacros][round % 2];
        if let Err(error) = scanned(&text).parse_structure(&NodeIds::default(), laziness) {
            assert!(text.get(error.span.range()).is_some(), "{error:?}");
            refused += 1;
        }
    }
    assert!((600..1200).contains(&refused), "{refused}");
}

#[test]
fn tokens_of_random_bytes_are_in_order_and_inside_the_text() {
    let alphabet = b"<<>>$$~(){}[]|*\"'\\#%@.:;a A0\n\r\xC3\xA9\0";
    let mut random = Random(2);
    for _ in 0..20_000 {
        let text: Vec<u8> = (0..random.below(12)).map(|_| alphabet[random.below(alphabet.len())]).collect();
        let scan = scanned(&text);
        for staged in [false, true] {
            scan.set_staged(staged);
            let mut bounds: Vec<_> = scan.tokens().iter().flat_map(|token| [token.start, token.end]).collect();
            bounds.push(text.len() as u32);
            assert!(bounds.is_sorted(), "{text:?}");
        }
    }
}

#[test]
fn long_and_deep_code_parses() {
    with_large_stack(|| {
        for text in [
            format!("let l = << [{}] >>", "1;".repeat(100_000)),
            format!("let s = << {} () >>", "f x;".repeat(50_000)),
            format!("let d = {} x", "let x = 1 in ".repeat(50_000)),
            format!("{}{} let x = 1", "(*".repeat(1_000_000), "*)".repeat(1_000_000)),
        ] {
            assert_eq!(parsed(text).unwrap().len(), 1);
        }
    });
}

#[test]
fn nesting_past_the_limit_is_refused() {
    with_large_stack(|| {
        let text = format!("let x = {}1{}", "(".repeat(200_001), ")".repeat(200_001));
        assert!(parsed(text).unwrap_err().message.contains("limit of 200000 levels"));
    });
}
