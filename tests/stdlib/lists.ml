let show label f =
  print_endline (label ^ ": " ^ try f () with problem -> "raises " ^ Printexc.to_string problem)
let ints list = "[" ^ String.concat ";" (List.map string_of_int list) ^ "]"
let maybe = function None -> "None" | Some n -> "Some " ^ string_of_int n
let seed = ref 1
let draw bound = seed := (!seed * 1103515245 + 12345) land 0x3FFFFFFF; (!seed lsr 8) mod bound

let noisy f x = print_int x; print_char ' '; f x
let l = [ 3; 1; 4; 1; 5; 9; 2; 6 ]
let odd n = n land 1 = 1
let () =
  let open List in
  show "hd" (fun () -> hd []);
  show "tl" (fun () -> ints (tl []));
  iter (fun n -> show "nth" (fun () -> string_of_int (nth l n) ^ maybe (nth_opt l (n + 1)))) [ -1; 0; 7; 8 ];
  iter (fun n -> show "take" (fun () -> ints (take n l)); show "drop" (fun () -> ints (drop n l))) [ -1; 0; 3; 20 ];
  show "init" (fun () -> ints (init 4 (noisy succ)));
  show "init" (fun () -> ints (init (-1) succ));
  show "map" (fun () -> ints (map (noisy succ) l));
  show "mapi" (fun () -> ints (mapi (fun i -> noisy (( + ) i)) l));
  show "rev_map" (fun () -> ints (rev_map (noisy succ) l));
  show "filter" (fun () -> ints (filter (noisy odd) l @ filteri (fun i _ -> odd i) l));
  show "filter_map" (fun () -> ints (filter_map (noisy (fun n -> if odd n then Some (-n) else None)) l));
  show "concat" (fun () -> ints (concat [ l; []; [ 0 ] ] @ concat_map (fun n -> [ n; n ]) l));
  show "fold_right" (fun () -> ints (fold_right (noisy cons) l []));
  show "fold_left_map" (fun () -> let sum, sums = fold_left_map (fun a n -> (a + n, a)) 0 l in ints (sum :: sums));
  show "partition" (fun () -> let a, b = partition odd l in ints a ^ ints b);
  show "partition_map" (fun () ->
      let a, b = partition_map (fun n -> if odd n then Left n else Right (-n)) l in ints a ^ ints b);
  show "while" (fun () -> ints (take_while odd l) ^ ints (drop_while odd l));
  show "find" (fun () -> maybe (find_opt (( < ) 4) l) ^ maybe (find_index (( = ) 9) l) ^ string_of_int (find odd [ 2 ] + 0));
  show "find_index" (fun () -> maybe (find_index (( = ) 9) l) ^ maybe (find_mapi (fun i n -> if n > 4 then Some i else None) l));
  iter (fun other ->
      show "map2" (fun () -> ints (map2 (noisy ( + )) [ 1; 2; 3 ] other));
      show "iter2" (fun () -> iter2 (noisy (fun _ _ -> ())) [ 1; 2; 3 ] other; "");
      show "rev_map2" (fun () -> ints (rev_map2 ( + ) [ 1; 2; 3 ] other));
      show "fold_right2" (fun () -> ints (fold_right2 (fun a b r -> a :: b :: r) [ 1; 2; 3 ] other []));
      show "for_all2" (fun () -> string_of_bool (for_all2 ( < ) [ 1; 2; 3 ] other));
      show "combine" (fun () -> ints (snd (split (combine [ 1; 2; 3 ] other))));
      show "compare" (fun () -> ints [ compare Int.compare [ 4; 5; 6 ] other; compare_lengths l other; compare_length_with other 3 ]))
    [ [ 4 ]; [ 4; 5; 6 ]; [ 4; 5; 6; 7 ] ];
  let pairs = mapi (fun i n -> (n, i)) l in
  show "assoc" (fun () -> ints (assoc 1 pairs :: map snd (remove_assoc 1 pairs)) ^ maybe (assq_opt 7 pairs));
  show "merge" (fun () -> ints (merge Int.compare [ 1; 4; 6 ] [ 2; 4; 9 ]));
  show "long" (fun () -> let big = init 20_000 Fun.id in string_of_int (fold_left ( + ) 0 (map succ (big @ big))))

(* Sorts show which of equal elements come first, and a checksum of the comparisons made. *)
let () =
  List.iter (fun size ->
      let items = List.init size (fun i -> (draw 6, i)) and trace = ref 0 in
      let cmp (a, i) (b, j) = trace := ((!trace * 31) + (i * 100) + j) mod 1_000_003; compare a b in
      let report name sort = show name (fun () -> let sorted = sort () in ints (!trace :: List.map snd sorted)) in
      let on_array sort () = let a = Array.of_list items in sort cmp a; Array.to_list a in
      report "List.sort" (fun () -> List.sort cmp items);
      report "List.sort_uniq" (fun () -> List.sort_uniq cmp items);
      report "Array.sort" (on_array Array.sort);
      report "Array.stable_sort" (on_array Array.stable_sort))
    [ 0; 1; 2; 3; 3; 3; 3; 4; 5; 6; 7; 11; 24; 37 ]

let () =
  let a = Array.of_list l and all a = ints (Array.to_list a) in
  let open Array in
  show "init" (fun () -> all (init (-1) succ));
  show "make" (fun () -> all (make (-1) 0));
  show "sub" (fun () -> all (sub a 2 3) ^ all (append a (concat [ a; [||] ])));
  show "sub" (fun () -> all (sub a 7 2));
  show "get" (fun () -> string_of_int a.(8));
  show "blit" (fun () -> let b = copy a in blit b 0 b 2 5; fill b 0 2 7; all b);
  show "blit" (fun () -> blit a 0 a 5 5; "");
  show "fill" (fun () -> fill a (-1) 1 0; "");
  show "map" (fun () -> all (map (noisy succ) a));
  show "map2" (fun () -> all (map2 ( + ) a [||]));
  show "exists2" (fun () -> string_of_bool (exists2 ( = ) a [||]));
  show "matrix" (fun () -> all (concat (to_list (init_matrix 2 3 (fun i j -> (10 * i) + j)))));
  show "matrix" (fun () -> ignore (make_matrix 0 (-1) 0); "");
  show "shuffle" (fun () -> let b = copy a in shuffle ~rand:draw b; all b);
  show "shuffle" (fun () -> shuffle ~rand:Fun.id a; "");
  show "seq" (fun () -> all (of_seq (Seq.map (fun (i, n) -> i * n) (to_seqi a))));
  show "find" (fun () -> maybe (find_index (( = ) 5) a) ^ maybe (find_opt (( < ) 9) a));
  show "labels" (fun () -> all (ArrayLabels.sub a ~len:2 ~pos:1) ^ ints (StdLabels.List.map l ~f:succ))

let () =
  let open Float.Array in
  let a = init 5 (fun i -> float (i * 7 mod 5)) in
  sort compare a;
  show "floatarray" (fun () -> ints (List.map truncate (to_list (append a (sub a 1 2)))));
  show "floatarray" (fun () -> ignore (sub a 4 2); "")
