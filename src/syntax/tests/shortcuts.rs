//! The shortcut for simple declarations, and parsing in batches, change neither the tree nor what is refused.

use super::*;
use crate::syntax::lower::Lowering;

const DECLARATIONS: &str = "\
type ( + ' a , _ ) t = A | B of ' a * ( int -> int ) list | C : int * ' a -> ( ' a , int ) t | D of { x : int } \
and u = M . N . t = { mutable f : l : int * int -> ?o: _ -> unit ; g : ( int , ' a ) M . t ; } [@@unboxed] \
exception E of string * int module A = B . C external ( + ) : int -> int = \"a\" \"b\" type v = int * int option \
module S : sig type t val x : t -> t end";

fn assert_same_reading(text: &str) {
    let scan = scanned(text);
    for is_signature in [false, true] {
        let [with, without] = [true, false].map(|takes_shortcuts| {
            let ids = NodeIds::default();
            let mut lowering = Lowering::new(scan.view(), scan.file().id, &ids);
            lowering.takes_shortcuts = takes_shortcuts;
            let all = 0..scan.tokens().len();
            match is_signature {
                true => lowering.whole_signature(all, Laziness::Eager).map(|tree| format!("{tree:?}")).ok(),
                false => lowering.whole_structure(all, Laziness::Eager).map(|tree| format!("{tree:?}")).ok(),
            }
        });
        assert!(with == without, "{text}");
    }
}

#[test]
fn the_sample_is_recognised() {
    let scan = scanned(DECLARATIONS);
    assert_eq!(shortcut::find(scan.view(), 0..scan.tokens().len(), true, |_| false).items.len(), 7);
}

#[test]
fn real_files_read_the_same() {
    assert_same_reading(include_str!("sample.ml"));
    assert_same_reading(include_str!("../../../stdlib/stdlib.mli"));
    assert_same_reading(include_str!("../../../stdlib/maco.ml"));
    assert_same_reading(include_str!("../../../stdlib/camlinternalFormatBasics.ml"));
}

#[test]
fn items_read_the_same_wherever_a_batch_ends() {
    let ends =
        ["let a = b;", "let a = b;;", ";; f x", "type t = < m : int >", "let a = b >", "let a = let b = c", "open M"];
    let starts = ["let c = d", "let c = d in e", "type u = int", "val v : t", "in f"];
    let long = format!("let long = [{}]", "1; ".repeat(96));
    for (end, start) in ends.iter().flat_map(|end| starts.map(|start| (end, start))) {
        assert_same_reading(&format!("{long} {end} {start} let z = 1"));
    }
}

#[test]
fn mutated_declarations_read_the_same() {
    let words: Vec<&str> = DECLARATIONS.split(' ').chain(["let y = 1", ";", ";;", "in"]).collect();
    let mut random = Random(5);
    for _ in 0..500 {
        let mut mutant: Vec<&str> = DECLARATIONS.split(' ').collect();
        mutant.truncate(mutant.len() - 13 * random.below(2));
        let (place, word) = (random.below(mutant.len()), words[random.below(words.len())]);
        match random.below(3) {
            0 => drop(mutant.remove(place)),
            1 => mutant.insert(place, word),
            _ => mutant[place] = word,
        }
        assert_same_reading(&mutant.join(" "));
    }
}
