open Ours

let () = Random.init 11
let pick choices = List.nth choices (Random.int (List.length choices))

(* Most choices are the same, so that comparisons go deep. *)
let seldom other usual = if Random.int 8 = 0 then other else usual

let rec item depth =
  match Random.int (if depth = 0 then 5 else 20) with
  | 0 -> Number (seldom (-1) 1)
  | 1 -> Nothing
  | 2 -> Real (pick [ 0.; -0.; 1.5; nan ])
  | 3 -> Text { text = pick [ "a"; "ab"; "b" ]; letter = seldom 'y' 'x' }
  | 4 -> Other
  | _ -> Table (List.init (seldom 2 1) (fun _ -> entry (depth - 1)))

and entry depth =
  {
    key = seldom None (Some (seldom 2 1));
    flags = seldom [| true |] [| false; seldom true false |];
    wide = (seldom Int64.min_int 1L, ());
    tag = seldom `A (`B (seldom 2 1));
    items = seldom (Node (seldom (Node (Leaf, Other, Leaf)) Leaf, item depth, Leaf)) Leaf;
    count = ref (seldom 2 1);
  }

(* Both modules declare the same types. *)
let theirs : item -> Theirs.item = Obj.magic

let () =
  let outcomes = Array.make 3 0 in
  for _ = 1 to 50_000 do
    let x, y = (item 2, item 2) in
    let order = Int.compare (compare_item x y) 0 in
    assert (order = Int.compare (Theirs.compare_item (theirs x) (theirs y)) 0);
    assert (equal_item x y = Theirs.equal_item (theirs x) (theirs y));
    assert (hash_item x >= 0 && (hash_item x = hash_item y || not (equal_item x y)));
    outcomes.(order + 1) <- outcomes.(order + 1) + 1
  done;
  if Array.for_all (fun count -> count > 1000) outcomes then print_endline "less, equal and greater"
